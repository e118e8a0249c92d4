#include "support/trace.hpp"

#include "stream/intake.hpp"

namespace testing {

std::string trace::text(bool with_records) const {
    std::string out;
    for (sluice::error const& found : errors) {
        sluice::append_json(out, found);
        out += '\n';
    }
    for (auto const* side : {&valid, &invalid})
        for (std::string const& record : with_records ? *side : std::vector<std::string>{})
            out.append(side == &valid ? "valid " : "invalid ").append(record).append("\n");
    sluice::append_json(out, totals);
    return out;
}

trace run(sluice::schema const& rules, std::string_view input, sluice::options chosen, way const& how) {
    using namespace sluice::detail;
    chosen.engine = how.lane != nullptr ? sluice::engine::automatic : sluice::engine::events;
    chosen.threads = how.threads;
    trace found;
    kernel const* const usual_kernel =
        std::exchange(chosen_kernel(), how.lane != nullptr ? how.lane : chosen_kernel());
    std::size_t const usual_size =
        std::exchange(chosen_batch_size(), how.batch_size != 0 ? how.batch_size : chosen_batch_size());
    sluice::validator validator{rules, [&](sluice::error const& fault) { found.errors.push_back(fault); },
                                chosen};
    chosen_kernel() = usual_kernel;
    chosen_batch_size() = usual_size;
    if (how.routes) {
        validator.on_record([&](std::string_view text) { found.valid.emplace_back(text); });
        validator.on_invalid_record([&](std::string_view text) { found.invalid.emplace_back(text); });
    }
    for (std::size_t piece = 0; !input.empty(); ++piece) {
        std::size_t const size =
            how.pieces.empty() ? input.size() : how.pieces[std::min(piece, how.pieces.size() - 1)];
        std::string const own{
            input.substr(0, size)}; // So that a sanitizer sees any read past it, or after it.
        validator.write(own);
        input.remove_prefix(own.size());
        if (how.flushes)
            validator.flush();
    }
    found.totals = validator.finish();
    return found;
}

} // namespace testing
