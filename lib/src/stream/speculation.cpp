#include "stream/speculation.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t most_misses_in_a_row = 4096;
constexpr std::size_t npos = std::string_view::npos;

/// The first place after `from` where an item might start.
std::size_t next_guess(std::string_view text, std::size_t from, separator between) {
    for (;;) {
        from = text.find(between == separator::comma ? ',' : '\n', from);
        if (from++ == npos)
            return npos;
        // Between pretty-printed values, an indented line is inside one.
        if (between != separator::space || !text.substr(from).starts_with(' '))
            return text.find_first_not_of(between == separator::space ? " \t\r\n\x1E" : " \t\r\n", from);
    }
}

} // namespace

void speculation::clear() {
    found.clear();
    run_ends.clear();
}

void speculation::run(kernel const& lane, std::string_view text) {
    std::size_t misses = 0;
    for (std::size_t at = next_guess(text, 0, job.between); at != npos && misses < most_misses_in_a_row;) {
        std::size_t const before = found.items.size();
        std::size_t resume = lane.check_items(job, text, at, text.size(), found);
        if (found.items.size() == before) {
            ++misses;
        } else {
            misses = 0;
            run_ends.push_back(found.items.size());
            if (resume >= text.size() || job.between != separator::comma) {
                resume = found.items.back().end;
            } else if (is_one_of(text[resume],
                                 "[{\"")) { // Skipping the refused item whole keeps the guesses in step.
                extent_scan scan;
                std::size_t const size = lane.find_end(scan, text.substr(resume));
                resume = size == npos ? npos : resume + size;
            }
        }
        at = next_guess(text, resume, job.between);
    }
}

} // namespace sluice::detail
