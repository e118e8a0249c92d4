#include "query/json_path.hpp"

#include <algorithm>
#include <stdexcept>

#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

class path_parser {
public:
    explicit path_parser(std::string_view text) : text_{text}, rest_{text} {}

    std::vector<path_segment> parse() {
        if (!is_utf8(text_) || !take("$"))
            refuse("a path starts with $, as in $.data[*]");
        std::vector<path_segment> segments;
        for (skip_space(); !rest_.empty(); skip_space()) {
            if (take(".."))
                refuse("a descendant segment (..) is not supported; name each step");
            else if (take("."))
                segments.push_back(dotted());
            else if (take("["))
                segments.push_back(bracketed());
            else
                refuse("expected . or [ at " + in_quotes(rest_) +
                       "; other names need quotes, as in $['a-b']");
        }
        return segments;
    }

private:
    [[noreturn]] void refuse(std::string const& cause) const {
        throw std::invalid_argument{"--records " + in_quotes(text_) + ": " + cause};
    }

    bool take(std::string_view start) {
        bool const found = rest_.starts_with(start);
        rest_.remove_prefix(found ? start.size() : 0);
        return found;
    }

    void skip_space() { rest_ = without_leading_space(rest_); }

    path_segment dotted() {
        if (take("*"))
            return {kind::container};
        auto const is_name_byte = [](char c) { return is_alphanumeric(c) || c == '_' || byte_of(c) > 0x7F; };
        std::string name{rest_.begin(), std::ranges::find_if_not(rest_, is_name_byte)};
        if (name.empty() || is_digit(name.front()))
            refuse("a name or * must follow the dot; other names need quotes, as in $['2024']");
        rest_.remove_prefix(name.size());
        return {kind::none, {std::move(name)}};
    }

    path_segment bracketed() {
        path_segment segment;
        do {
            skip_space();
            if (take("*"))
                segment.all_children_of = kind::container;
            else if (rest_.starts_with('\'') || rest_.starts_with('"'))
                segment.names.push_back(quoted());
            else
                refuse_selector();
            skip_space();
        } while (take(","));
        if (!take("]"))
            refuse("']' is missing");
        return segment;
    }

    [[noreturn]] void refuse_selector() const {
        std::string_view const selector = rest_.substr(0, rest_.find_first_of(",]"));
        if (selector.starts_with('?'))
            refuse("a filter selector is not supported; only names and * are");
        if (is_one_of(':', selector))
            refuse("a slice selector is not supported; only names and * are");
        if (!selector.empty() && (is_digit(selector.front()) || selector.front() == '-'))
            refuse("an index selector is not supported; only names and * are, but --at takes an index");
        refuse("expected * or a name in quotes, as in $['data']");
    }

    std::string quoted() {
        std::string const quote{rest_.front()};
        std::string name;
        for (take(quote); !take(quote);) {
            if (rest_.empty())
                refuse("a closing quote is missing");
            if (take("\\'")) {
                name += '\'';
            } else if (rest_.front() != '\\') {
                name += rest_.front();
                rest_.remove_prefix(1);
            } else if (escape const found = read_escape(rest_); found.size != 0) {
                append_code_point(name, found.point);
                rest_.remove_prefix(found.size);
            } else {
                refuse("an escape is malformed");
            }
        }
        return name;
    }

    std::string_view text_;
    std::string_view rest_;
};

} // namespace

std::vector<path_segment> parse_json_path(std::string_view text) {
    return path_parser{text}.parse();
}

} // namespace sluice::detail
