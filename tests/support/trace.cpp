#include "support/trace.hpp"

#include "schedule/lookahead.hpp"
#include "support/files.hpp"

#include "events/demands.hpp"

namespace testing {
namespace {

/// Gives a variable another value for as long as it lives.
template <class Value>
class replaced {
public:
    replaced(Value& variable, Value value) : variable_{variable}, usual_{std::exchange(variable, value)} {}
    replaced(replaced const&) = delete;
    replaced& operator=(replaced const&) = delete;
    ~replaced() { variable_ = usual_; }

private:
    Value& variable_;
    Value usual_;
};

} // namespace

short_ordered_values::short_ordered_values(std::uint64_t size)
    : usual_{std::exchange(sluice::detail::longest_ordered_value(), size)} {}

short_ordered_values::~short_ordered_values() {
    sluice::detail::longest_ordered_value() = usual_;
}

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

trace run_fed(sluice::schema const& rules, sluice::options chosen, way const& how,
              std::function<void(sluice::validator&)> const& feed) {
    using namespace sluice::detail;
    chosen.engine = how.lane != nullptr ? sluice::engine::automatic : sluice::engine::events;
    chosen.threads = how.threads;
    trace found;
    replaced const lane{chosen_kernel(), how.lane != nullptr ? how.lane : chosen_kernel()};
    replaced const batch_size{chosen_batch_size(),
                              how.batch_size != 0 ? how.batch_size : chosen_batch_size()};
    auto const keep = [&](sluice::error const& fault) {
        found.errors.push_back(fault);
        return found.errors.size() == how.most_errors ? sluice::flow::stop : sluice::flow::proceed;
    };
    auto const split_into = [](std::vector<std::string>& side) {
        return [&side](std::string_view lines) {
            for (; !lines.empty(); lines.remove_prefix(side.back().size() + 1))
                side.emplace_back(lines.substr(0, lines.find('\n')));
        };
    };
    sluice::validator validator{rules, keep, chosen};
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

trace run(sluice::schema const& rules, std::string_view input, sluice::options chosen, way const& how) {
    trace found = run_fed(rules, std::move(chosen), how, [&](sluice::validator& validator) {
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
    for (sluice::error& fault : found.errors)
        fault.file.clear();
    return found;
}

} // namespace testing
