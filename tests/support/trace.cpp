#include "support/trace.hpp"

#include "api/access.hpp"
#include "support/files.hpp"
#include "validation/pipeline.hpp"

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
    if (totals.complete)
        for (std::string const& warning : totals.warnings)
            out.append("warning ").append(warning).append("\n");
    sluice::append_json(out, totals);
    return out;
}

trace run_fed(sluice::schema const& rules, sluice::options options, way const& how,
              std::function<void(sluice::validator&)> const& feed) {
    using namespace sluice::detail;
    options.engine = how.lane != nullptr ? sluice::engine::automatic : sluice::engine::events;
    options.threads = how.threads;
    trace found;
    tuning tuned{.max_ordered_size = how.max_ordered_size};
    tuned.kernel = how.lane != nullptr ? how.lane : tuned.kernel;
    tuned.batch_size = how.batch_size != 0 ? how.batch_size : tuned.batch_size;
    auto const keep = [&](sluice::error const& error, auto const& /*scope*/) {
        found.errors.push_back(error);
        return found.errors.size() != how.max_errors;
    };
    auto const split_into = [](std::vector<std::string>& side) {
        return [&side](std::string_view lines) {
            for (; !lines.empty(); lines.remove_prefix(side.back().size() + 1))
                side.emplace_back(lines.substr(0, lines.find('\n')));
        };
    };
    sluice::validator validator = sluice::detail::access::make_validator(rules, options, tuned);
    sluice::detail::access::inside(validator).handlers().on_error = keep;
    if (how.routes && how.routes_lines) {
        validator.on_valid_lines(split_into(found.valid));
        validator.on_invalid_lines(split_into(found.invalid));
    } else if (how.routes) {
        validator.on_record([&](std::string_view text) { found.valid.emplace_back(text); });
        validator.on_invalid_record([&](std::string_view text) { found.invalid.emplace_back(text); });
    }
    feed(validator);
    found.totals = validator.finish();
    return found;
}

trace run(sluice::schema const& rules, std::string_view input, sluice::options options, way const& how) {
    trace found = run_fed(rules, std::move(options), how, [&](sluice::validator& validator) {
        if (how.reads_file) {
            static scratch const folder;
            return validator.read(sluice::input_files{{folder.write("input", input)}});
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
    });
    for (sluice::error& error : found.errors)
        error.file.clear();
    return found;
}

} // namespace testing
