#include "framing/sniff.hpp"

#include "syntax/reader.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

/// Once several values have been seen, sniffing stops after this many bytes.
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
struct test_reading {
    std::size_t begun = 0;
    std::size_t ended = 0;
    bool is_one_per_line = true; ///< Each value that has ended has a line to itself.
    bool has_only_one_line_values = true;
    bool is_broken = false;

    test_reading(std::string_view text, bool is_all) {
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
            read_status const status = read_value(source, {text.data(), 0, text.size()}, is_all);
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

    /// Errors that leave the structure plain, such as NaN or a trailing comma, say nothing of the framing.
    static read_status read_value(reader<deaf_sink>& source, excerpt text, bool is_all) {
        read_status status = source.read(text, is_all);
        for (; status == read_status::failed && source.failure().skippable_size != 0;
             status = source.read(text, is_all)) {
            source.skip_bad_token();
            if (source.depth() == 0 && !source.is_in_string())
                return read_status::finished;
        }
        return status;
    }
};

bool is_one_value(std::string_view line) {
    test_reading const found{line, true};
    return !found.is_broken && found.ended == 1;
}

std::string_view take_line(std::string_view& text) {
    std::string_view const line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

/// Whether at least half of the first lines are values, or look like objects. In pretty-printed text, a line
/// can be a whole value only if it is indented and a closing bracket follows.
bool has_mostly_values(std::string_view text) {
    std::size_t lines = 0;
    std::size_t values = 0;
    while (!text.empty() && lines < lines_weighed) {
        std::string_view const indented = take_line(text);
        std::string_view const line = without_leading_space(indented);
        if (line.empty())
            continue;
        ++lines;
        std::string_view const next = without_leading_space(text);
        if (line.size() != indented.size() && !next.empty() && is_one_of(next.front(), "]},"))
            continue;
        bool const is_braced = line.starts_with('{') && (line.ends_with('}') || line.ends_with("}\r"));
        values += is_braced || is_one_value(line) ? 1 : 0;
    }
    return values * 2 >= lines;
}

/// The usual cases, told by brackets alone. Whether the values are well formed would not change the answer.
std::optional<framing> sniff_by_brackets(std::string_view text, bool is_hinted, input_state more,
                                         kernel const& by) {
    auto const size_of_value = [&](std::string_view from) {
        extent_scan scan;
        return by.find_end(scan, from);
    };
    std::string_view rest = text;
    std::size_t objects = 0;
    while (rest.starts_with('{') && text.size() - rest.size() < usual_look) {
        std::size_t const end = rest.find('\n');
        if (end == std::string_view::npos ||
            size_of_value(rest.substr(0, end)) != end - (rest[end - 1] == '\r' ? 1 : 0))
            break;
        rest.remove_prefix(end + 1);
        ++objects;
    }
    if (objects != 0 && (rest.empty() || (objects > 1 && text.size() - rest.size() >= usual_look)))
        return framing::lines;
    if (is_hinted || more == input_state::paused || !is_one_of(text.front(), "[{"))
        return std::nullopt;
    std::string_view const value = text.substr(0, size_of_value(text));
    if (!without_leading_space(text.substr(value.size())).empty())
        return std::nullopt;
    rest = value;
    bool const is_bare_bracket = without_leading_space(take_line(rest).substr(1)).empty();
    if (text.front() == '[' && (is_bare_bracket || !is_one_of('\n', value)))
        return framing::document;
    bool const is_pretty =
        is_bare_bracket && without_leading_space(rest).starts_with('"') && !has_mostly_values(text);
    return is_pretty ? std::optional{framing::undecided} : std::nullopt;
}

bool has_broken_lines(std::string_view text, test_reading const& found, bool is_hinted, input_state more) {
    std::string_view const first_line = text.substr(0, text.find('\n'));
    std::string_view const later_lines = without_leading_space(text.substr(first_line.size()));
    bool const is_bare_bracket =
        is_one_of(text.front(), "[{") && without_leading_space(first_line.substr(1)).empty();
    if ((is_bare_bracket && !(text.front() == '{' && has_mostly_values(text))) || text.front() == '<')
        return false;
    bool const may_be_growing =
        more == input_state::paused && later_lines.empty() && first_line.size() < text.size();
    return is_hinted || may_be_growing || has_mostly_values(text) ||
           (found.is_one_per_line && is_one_value(first_line));
}

} // namespace

std::optional<framing> framing_of(options const& options) {
    if (options.input == input_format::ndjson || options.input == input_format::seq)
        return options.input == input_format::ndjson ? framing::lines : framing::sequence;
    if (options.input == input_format::json || options.at || !options.also_at.empty())
        return framing::document;
    return std::nullopt;
}

std::size_t gap_size(std::string_view text) {
    std::string_view rest = without_leading_space(text);
    while (rest.starts_with(byte_order_mark))
        rest = without_leading_space(rest.substr(byte_order_mark.size()));
    return text.size() - rest.size();
}

std::optional<framing> sniff(std::string_view start, input_state more, bool is_hinted, kernel const& by) {
    if (start.front() == record_separator)
        return framing::sequence;
    // A log that was emptied under its writer starts with a hole, which may be longer than any look.
    if (start.front() == '\0')
        return framing::lines;
    if (more == input_state::flowing && start.size() <= max_sniff_size)
        return std::nullopt;
    std::string_view const text = start.substr(0, max_sniff_size);
    if (auto const plain = sniff_by_brackets(text, is_hinted, more, by))
        return plain;
    test_reading const found{text, more == input_state::ended && start.size() <= max_sniff_size};
    // The start of an RFC 7464 stream may have been cut off.
    if (found.is_broken && found.ended <= 1 &&
        text.find(std::string{'\n', record_separator}) != std::string_view::npos)
        return framing::sequence;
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
