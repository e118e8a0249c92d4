#include "patterns/syntax.hpp"

#include <algorithm>
#include <map>
#include <string>

#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using form = term::form;

constexpr int deepest_group = 200;

term set_term(code_points set) {
    return {.is = form::set, .set = std::move(set)};
}

class parser {
public:
    explicit parser(std::string_view source) : rest_{source} {}

    term parse() {
        term whole = choice(0);
        if (!rest_.empty())
            throw pattern_error{"')' closes no group"};
        resolve_references(whole);
        return whole;
    }

private:
    bool take(std::string_view text) {
        bool const found = rest_.starts_with(text);
        rest_.remove_prefix(found ? text.size() : 0);
        return found;
    }

    char32_t take_point() {
        if (rest_.empty())
            throw pattern_error{"it ends too early"};
        char const* at = rest_.data();
        char32_t const point = take_code_point(at);
        rest_.remove_prefix(static_cast<std::size_t>(at - rest_.data()));
        return point;
    }

    std::string_view take_until(char end) {
        auto const size = rest_.find(end);
        if (size == std::string_view::npos)
            throw pattern_error{std::string{"'"} + end + "' is missing"};
        std::string_view const text = rest_.substr(0, size);
        rest_.remove_prefix(size + 1);
        return text;
    }

    std::optional<std::uint32_t> take_count() {
        std::optional<std::uint32_t> count;
        for (; !rest_.empty() && is_digit(rest_.front()); rest_.remove_prefix(1))
            count =
                std::min(count.value_or(0), 100'000'000U) * 10 + static_cast<unsigned>(rest_.front() - '0');
        return count;
    }

    term choice(int depth) {
        if (depth > deepest_group)
            throw pattern_error{"its groups nest too deeply"};
        term options{form::choice};
        do {
            term& sequence = options.parts.emplace_back();
            while (!rest_.empty() && !is_one_of(rest_.front(), "|)"))
                sequence.parts.push_back(quantified(depth));
        } while (take("|"));
        return options.parts.size() == 1 ? std::move(options.parts.front()) : std::move(options);
    }

    term quantified(int depth) {
        if (quantifier())
            throw pattern_error{"a quantifier has nothing to repeat"};
        if (take("^"))
            return {form::text_start};
        if (take("$"))
            return {form::text_end};
        if (bool const negated = take("\\B"); negated || take("\\b"))
            return {.is = form::word_boundary, .negated = negated};
        term repeated = atom(depth);
        std::optional<term> repeat = repeated.is == form::lookbehind ? std::nullopt : quantifier();
        if (!repeat)
            return repeated;
        repeat->parts.push_back(std::move(repeated));
        return std::move(*repeat);
    }

    std::optional<term> quantifier() {
        term repeat{.is = form::repeat, .most = term::endless};
        if (take("+"))
            repeat.least = 1;
        else if (take("?"))
            repeat.most = 1;
        else if (!take("*") && !counted_quantifier(repeat))
            return std::nullopt;
        repeat.lazy = take("?");
        return repeat;
    }

    /// A brace that starts no quantifier stands for itself.
    bool counted_quantifier(term& repeat) {
        std::string_view const before = rest_;
        if (auto const least = take("{") ? take_count() : std::nullopt) {
            repeat.least = *least;
            repeat.most = take(",") ? take_count().value_or(term::endless) : *least;
            if (take("}")) {
                if (repeat.most < repeat.least)
                    throw pattern_error{"a quantifier's numbers are out of order"};
                return true;
            }
        }
        rest_ = before;
        return false;
    }

    term atom(int depth) {
        if (take("(")) {
            term opened = group_start();
            opened.parts.push_back(choice(depth + 1));
            if (!take(")"))
                throw pattern_error{"')' is missing"};
            return opened;
        }
        if (take("["))
            return set_term(character_class());
        if (take("."))
            return set_term(code_points::of_class('.'));
        if (take("\\k<"))
            return reference(std::string{take_until('>')});
        if (!take("\\"))
            return set_term(code_points::of(take_point()));
        if (!rest_.starts_with('0'))
            if (auto const number = take_count())
                return reference(std::to_string(*number));
        auto set = class_escape();
        return set_term(set ? std::move(*set) : code_points::of(character_escape()));
    }

    term group_start() {
        if (take("?:"))
            return {form::sequence};
        if (bool const negated = take("?!"); negated || take("?="))
            return {.is = form::lookahead, .negated = negated};
        if (bool const negated = take("?<!"); negated || take("?<="))
            return {.is = form::lookbehind, .negated = negated};
        ++group_count_;
        groups_[std::to_string(group_count_)] = group_count_;
        if (take("?<"))
            name_group(take_until('>'));
        else if (take("?"))
            throw pattern_error{"'(?' starts no kind of group that ECMA-262 has"};
        return {form::capture};
    }

    void name_group(std::string_view name) {
        auto const fits = [](char c) {
            return is_alphanumeric(c) || is_one_of(c, "_$") || byte_of(c) > 0x7F;
        };
        if (name.empty() || is_digit(name.front()) || !std::ranges::all_of(name, fits) ||
            !groups_.emplace(name, group_count_).second)
            throw pattern_error{"the group name " + in_quotes(name) + " is malformed or repeated"};
    }

    /// A reference may precede its group, so it holds an index into `references_` until the end.
    term reference(std::string name) {
        references_.push_back(std::move(name));
        return {.is = form::backreference, .group = static_cast<std::uint32_t>(references_.size() - 1)};
    }

    void resolve_references(term& part) const {
        if (part.is == form::backreference) {
            std::string_view const name = references_[part.group];
            auto const found = groups_.find(name);
            if (found == groups_.end())
                throw pattern_error{"there is no group " + in_quotes(name) + " to refer to"};
            part.group = found->second;
        }
        for (term& inner : part.parts)
            resolve_references(inner);
    }

    code_points character_class() {
        bool const negated = take("^");
        code_points set;
        while (!take("]")) {
            if (rest_.empty())
                throw pattern_error{"']' is missing"};
            auto const first = class_atom(set);
            if (!first || rest_.starts_with("-]") || !take("-"))
                continue;
            // Beside a class, as in `[a-\d]`, a hyphen stands for itself.
            auto const last = class_atom(set);
            if (last && *last < *first)
                throw pattern_error{"a character range is out of order"};
            set.ranges.push_back(last ? code_points::range{*first, *last} : code_points::range{'-', '-'});
        }
        return negated ? set.merged().complement() : set.merged();
    }

    /// Adds the next character or class to `set`, and returns it if it is a character.
    std::optional<char32_t> class_atom(code_points& set) {
        char32_t point = '\b';
        if (!take("\\")) {
            point = take_point();
        } else if (auto const escaped = class_escape()) {
            set.add(*escaped);
            return std::nullopt;
        } else if (!take("b")) {
            point = character_escape();
        }
        set.add(code_points::of(point));
        return point;
    }

    std::optional<code_points> class_escape() {
        if (rest_.empty() || !is_one_of(to_lower(rest_.front()), "dwsp"))
            return std::nullopt;
        auto const letter = static_cast<char>(take_point());
        std::optional<code_points> set;
        if (to_lower(letter) != 'p')
            set = code_points::of_class(to_lower(letter));
        else if (take("{"))
            set = code_points::of_property(take_until('}'));
        if (!set)
            throw pattern_error{"\\p needs a known Unicode property in braces"};
        return letter == to_lower(letter) ? *set : set->complement();
    }

    char32_t character_escape() {
        char32_t const point = take_point();
        switch (point) {
        case 'f': return '\f';
        case 'n': return '\n';
        case 'r': return '\r';
        case 't': return '\t';
        case 'v': return '\v';
        case 'x': return take_hex(2);
        case 'u': return unicode_escape();
        default: break;
        }
        if (point == 'c' && !rest_.empty() && is_letter(rest_.front()))
            return take_point() % 32;
        if (point == '0' && (rest_.empty() || !is_digit(rest_.front())))
            return 0;
        if (point < 0x80 && is_alphanumeric(static_cast<char>(point)))
            throw pattern_error{std::string{"\\"} + static_cast<char>(point) +
                                " is not an escape in ECMA-262"};
        return point;
    }

    char32_t unicode_escape() {
        if (take("{")) {
            char32_t const point = take_hex(rest_.find('}'));
            take("}");
            return point;
        }
        char32_t const unit = take_hex(4);
        auto const next = static_cast<char32_t>(read_code_unit(rest_));
        if (!is_high_surrogate(unit) || !is_low_surrogate(next))
            return unit;
        rest_.remove_prefix(6);
        return join_surrogates(unit, next);
    }

    char32_t take_hex(std::size_t digits) {
        bool is_sound = digits != 0 && digits <= rest_.size();
        char32_t point = 0;
        for (std::size_t i = 0; is_sound && i < digits; ++i) {
            point = point * 16 + static_cast<char32_t>(hex_value(rest_[i]));
            is_sound = hex_value(rest_[i]) >= 0 && point <= last_code_point;
        }
        if (!is_sound)
            throw pattern_error{"a hexadecimal escape is malformed"};
        rest_.remove_prefix(digits);
        return point;
    }

    std::string_view rest_;
    std::uint32_t group_count_ = 0;
    std::map<std::string, std::uint32_t, std::less<>> groups_; ///< By name and by number.
    std::vector<std::string> references_;
};

} // namespace

term parse_pattern(std::string_view source, pattern_syntax) {
    return parser{source}.parse();
}

std::string_view foreign_spelling(std::string_view) {
    return {};
}

} // namespace sluice::detail
