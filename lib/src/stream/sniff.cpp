#include "stream/sniff.hpp"

#include "syntax/reader.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t longest_look = 1U << 20U;
/// Once there are several values, this much of them is enough.
constexpr std::size_t usual_look = 64U << 10U;
constexpr std::size_t lines_weighed = 64;

struct deaf_sink {
    static bool open(kind_set /*container*/, position const& /*start*/) { return true; }
    static bool close(std::uint64_t /*end*/) { return true; }
    static void name(std::string_view /*text*/, position const& /*start*/) {}
    static string_needs begin_string(position const& /*start*/) { return {0}; }
    static bool end_string(scalar const& /*value*/, std::uint64_t /*end*/) { return true; }
    static bool whole_scalar(auto const&... /*event*/) { return true; }
    static bool skips_number(auto... /*size*/) { return true; }
};

/// What reading a text as a sequence of values finds.
struct trial_reading {
    std::size_t begun = 0;
    std::size_t ended = 0;
    bool is_one_per_line = true; ///< So far as they have ended.
    bool has_only_one_line_values = true;
    bool is_broken = false;

    trial_reading(std::string_view text, bool is_all) {
        deaf_sink sink;
        reader<deaf_sink> source{sink, {unbounded, unbounded, unbounded}};
        position at;
        while (ended == begun && (ended < 2 || at.offset < usual_look)) {
            std::uint64_t const last_line = at.line;
            at.advance(text.substr(at.offset, gap_size(text.substr(at.offset))));
            if (at.offset == text.size())
                break;
            ++begun;
            source.begin(at);
            read_status const status = source.read({text.data(), 0, text.size()}, is_all);
            is_broken = status == read_status::failed;
            if (status != read_status::finished)
                break;
            has_only_one_line_values = has_only_one_line_values && source.where().line == at.line;
            is_one_per_line =
                is_one_per_line && has_only_one_line_values && (ended == 0 || at.line != last_line);
            at = source.where();
            ++ended;
        }
    }

    static std::size_t gap_size(std::string_view text) {
        std::string_view rest = without_leading_space(text);
        while (rest.starts_with(byte_order_mark))
            rest = without_leading_space(rest.substr(byte_order_mark.size()));
        return text.size() - rest.size();
    }
};

bool is_one_value(std::string_view line) {
    trial_reading const found{line, true};
    return !found.is_broken && found.ended == 1;
}

/// Whether at least half of the first lines are values, or look like objects. A pretty-printed text's
/// whole values are indented.
bool has_mostly_values(std::string_view text) {
    std::size_t lines = 0;
    std::size_t values = 0;
    while (!text.empty() && lines < lines_weighed) {
        std::string_view const line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        lines += without_leading_space(line).empty() ? 0 : 1;
        bool const is_braced = line.starts_with('{') && (line.ends_with('}') || line.ends_with("}\r"));
        values += is_braced || (!line.empty() && !is_space(line.front()) && is_one_value(line)) ? 1 : 0;
    }
    return values * 2 >= lines;
}

bool is_named_for_lines(std::string_view name) {
    for (std::string_view const packed : {".gz", ".zst"})
        name.remove_suffix(name.ends_with(packed) ? packed.size() : 0);
    return name.ends_with(".ndjson") || name.ends_with(".jsonl");
}

bool has_broken_lines(std::string_view text, trial_reading const& found, bool is_hinted, supply more) {
    std::string_view const first_line = text.substr(0, text.find('\n'));
    std::string_view const later_lines = without_leading_space(text.substr(first_line.size()));
    bool const is_bare_bracket =
        is_one_of(text.front(), "[{") && without_leading_space(first_line.substr(1)).empty();
    if ((is_bare_bracket && !(text.front() == '{' && has_mostly_values(text))) || text.front() == '<')
        return false;
    bool const may_be_growing =
        more == supply::paused && later_lines.empty() && first_line.size() < text.size();
    return is_hinted || may_be_growing || has_mostly_values(text) ||
           (found.is_one_per_line && is_one_value(first_line));
}

} // namespace

std::optional<framing> sniff(std::string_view start, supply more, std::string_view file_name) {
    if (start.front() == record_separator)
        return framing::sequence;
    if (more == supply::flowing && start.size() <= longest_look)
        return std::nullopt;
    std::string_view const text = start.substr(0, longest_look);
    trial_reading const found{text, more == supply::ended && start.size() <= longest_look};
    bool const is_hinted = is_named_for_lines(file_name);
    // Two records on a line are what `cat` makes of a file that lacks its last newline.
    if (is_hinted && found.ended > 1 && found.has_only_one_line_values)
        return framing::lines;
    if (found.is_broken && has_broken_lines(text, found, is_hinted, more))
        return framing::lines;
    if (found.is_broken)
        return found.ended > 1       ? framing::sequence
               : text.front() == '[' ? framing::document
                                     : framing::undecided;
    if (found.begun > 1)
        return found.is_one_per_line && (found.ended > 1 || is_one_of('\n', text)) ? framing::lines
                                                                                   : framing::sequence;
    if (is_hinted && (found.ended == 1 ? found.is_one_per_line : !is_one_of('\n', text)))
        return framing::lines;
    if (text.front() == '[')
        return framing::document;
    return found.ended == 1 && found.is_one_per_line && is_one_of('\n', text) ? framing::lines
                                                                              : framing::undecided;
}

} // namespace sluice::detail
