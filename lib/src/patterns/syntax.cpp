#include "patterns/syntax.hpp"

#include <algorithm>
#include <string>

#include "patterns/group_table.hpp"
#include "runtime/work_scope.hpp"
#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using form = term::form;

constexpr int max_group_depth = 200;

term set_term(code_points set) {
    return {.is = form::set, .set = std::move(set)};
}

/// Under `(?m)`: no character but a line feed stands on that side.
term line_edge(form side) {
    return {.is = side, .parts = {set_term(code_points::of('\n').complement())}, .negated = true};
}

struct inline_flags {
    bool ignores_case = false;
    bool is_multiline = false;
    bool dot_takes_all = false;
};

class parser {
public:
    /// A tree takes a hundred times the memory of its text, so a mere check drops terms as it reads them.
    parser(std::string_view source, pattern_syntax syntax, bool builds_tree = true)
        : rest_{source}, size_{source.size()}, syntax_{syntax}, builds_tree_{builds_tree} {}

    [[nodiscard]] std::string_view first_foreign_lexeme() const { return foreign_; }

    term parse() {
        term whole = choice(0);
        if (!rest_.empty())
            throw pattern_error{"')' closes no group"};
        groups_.resolve(whole);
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

    /// Like `take`, for a lexeme that only the lenient syntax has.
    bool take_foreign(std::string_view lexeme) {
        if (!take(lexeme))
            return false;
        if (syntax_ == pattern_syntax::strict)
            throw pattern_error{std::string{lexeme} + " is not part of ECMA-262"};
        if (foreign_.empty())
            foreign_ = text_between(rest_.data() - lexeme.size(), rest_.data());
        return true;
    }

    std::optional<std::uint64_t> take_count() {
        constexpr std::uint64_t max_count = 1'000'000'000'000'000'000;
        std::optional<std::uint64_t> count;
        for (; !rest_.empty() && is_digit(rest_.front()); rest_.remove_prefix(1))
            count = std::min(count.value_or(0) * 10 + static_cast<unsigned>(rest_.front() - '0'), max_count);
        return count;
    }

    /// Called between the parts of a choice, a sequence or a class, where a mere check can drop them.
    template <class Parts>
    void end_part(Parts& so_far) {
        if (builds_tree_)
            return;
        so_far.clear();
        meter_.reach(size_ - rest_.size());
    }

    term choice(int depth) {
        if (depth > max_group_depth)
            throw pattern_error{"its groups nest too deeply"};
        term alternatives{form::choice};
        groups_.begin_choice();
        do {
            groups_.begin_alternative();
            end_part(alternatives.parts);
            term& sequence = alternatives.parts.emplace_back();
            while (!rest_.empty() && !is_one_of(rest_.front(), "|)")) {
                end_part(sequence.parts);
                if (!take_flags(')'))
                    sequence.parts.push_back(quantified(depth));
            }
        } while (take("|"));
        groups_.end_choice();
        return alternatives.parts.size() == 1 ? std::move(alternatives.parts.front())
                                              : std::move(alternatives);
    }

    /// Reads flags that end with `last`, as in `(?i)` or `(?i-s:`. The flags hold to the end of the group.
    bool take_flags(char last) {
        if (!rest_.starts_with("(?"))
            return false;
        std::size_t end = 2;
        while (end < rest_.size() && (is_letter(rest_[end]) || rest_[end] == '-'))
            ++end;
        if (end == 2 || end == rest_.size() || rest_[end] != last)
            return false;
        std::string_view const lexeme = rest_.substr(0, end + 1);
        take_foreign(lexeme);
        bool is_on = true;
        for (char const letter : lexeme.substr(2, end - 2)) {
            if (letter == 'i')
                flags_.ignores_case = is_on;
            else if (letter == 'm')
                flags_.is_multiline = is_on;
            else if (letter == 's')
                flags_.dot_takes_all = is_on;
            else if (letter == '-' && is_on && lexeme[end - 1] != '-')
                is_on = false;
            else
                throw pattern_error{in_quotes(lexeme) + " may only set or clear the flags i, m and s"};
        }
        return true;
    }

    term quantified(int depth) {
        if (quantifier())
            throw pattern_error{"a quantifier has nothing to repeat"};
        if (take("^"))
            return flags_.is_multiline ? line_edge(form::lookbehind) : term{form::text_start};
        if (take("$"))
            return flags_.is_multiline ? line_edge(form::lookahead) : term{form::text_end};
        if (take_foreign("\\A"))
            return {form::text_start};
        if (take_foreign("\\Z") || take_foreign("\\z"))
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
        term repeat{.is = form::repeat, .max = term::endless};
        if (take("+"))
            repeat.min = 1;
        else if (take("?"))
            repeat.max = 1;
        else if (!take("*") && !counted_quantifier(repeat))
            return std::nullopt;
        repeat.lazy = take("?");
        return repeat;
    }

    /// A brace that starts no quantifier stands for itself.
    bool counted_quantifier(term& repeat) {
        std::string_view const before = rest_;
        if (auto const min = take("{") ? take_count() : std::nullopt) {
            auto const max = take(",") ? take_count() : min;
            if (take("}")) {
                if (max && *max < *min)
                    throw pattern_error{"a quantifier's numbers are out of order"};
                repeat.min = static_cast<std::uint32_t>(std::min<std::uint64_t>(*min, term::endless - 1));
                if (max && *max < term::endless)
                    repeat.max = static_cast<std::uint32_t>(*max);
                return true;
            }
        }
        rest_ = before;
        return false;
    }

    [[nodiscard]] code_points in_flagged_cases(code_points set) const {
        return flags_.ignores_case ? set.in_all_cases() : std::move(set);
    }

    term atom(int depth) {
        if (take_foreign("(?P=")) {
            term python = reference(take_name(')'));
            python.is_pythons = true;
            return python;
        }
        if (rest_.starts_with('('))
            return group(depth);
        if (take("["))
            return set_term(character_class());
        if (take("."))
            return set_term(flags_.dot_takes_all ? code_points{}.complement() : code_points::of_class('.'));
        if (take("\\k<"))
            return reference(take_name('>'));
        if (!take("\\"))
            return set_term(in_flagged_cases(code_points::of(take_point())));
        if (!rest_.starts_with('0'))
            if (auto const number = take_count())
                return reference(std::to_string(*number));
        auto set = class_escape();
        return set_term(set ? std::move(*set) : in_flagged_cases(code_points::of(character_escape())));
    }

    term group(int depth) {
        inline_flags const outer = flags_;
        term opened = group_start();
        opened.parts.push_back(choice(depth + 1));
        if (!take(")"))
            throw pattern_error{"')' is missing"};
        flags_ = outer;
        return opened;
    }

    term group_start() {
        if (take("(?:") || take_flags(':'))
            return {form::sequence};
        if (bool const negated = take("(?!"); negated || take("(?="))
            return {.is = form::lookahead, .negated = negated};
        if (bool const negated = take("(?<!"); negated || take("(?<="))
            return {.is = form::lookbehind, .negated = negated};
        std::uint32_t const number = groups_.add_group();
        if (take("(?<") || take_foreign("(?P<"))
            groups_.name_last_group(take_name('>'));
        else if (take("(") && take("?"))
            throw pattern_error{"'(?' starts no kind of group that ECMA-262 has"};
        return {.is = form::capture, .group = number};
    }

    std::string take_name(char end) {
        std::string_view const lexeme = take_until(end);
        parser letters{lexeme, syntax_};
        std::string name;
        do {
            char32_t const point = lexeme.empty()        ? 0
                                   : letters.take("\\u") ? letters.unicode_escape()
                                                         : letters.take_point();
            if (!fits_identifier(point, name.empty()))
                throw pattern_error{"the group name " + in_quotes(lexeme) + " is malformed"};
            append_code_point(name, point);
        } while (!letters.rest_.empty());
        return name;
    }

    term reference(std::string const& name) {
        std::uint32_t const group = groups_.add_reference(name);
        return {.is = form::backreference, .group = group, .ignores_case = flags_.ignores_case};
    }

    code_points character_class() {
        bool const negated = take("^");
        code_points set;
        while (!take("]")) {
            if (rest_.empty())
                throw pattern_error{"']' is missing"};
            end_part(set.ranges);
            auto const first = class_atom(set);
            if (!first || rest_.starts_with("-]") || !take("-"))
                continue;
            // Beside a class, as in `[a-\d]`, a hyphen stands for itself.
            auto const last = class_atom(set);
            if (last && *last < *first)
                throw pattern_error{"a character range is out of order"};
            set.add(last ? in_flagged_cases({{{*first, *last}}}) : code_points::of('-'));
        }
        return negated ? set.merged().complement() : set.merged();
    }

    /// Adds the next character or class to `set`, and returns it if it is a character.
    std::optional<char32_t> class_atom(code_points& set) {
        if (std::optional<code_points> const named = posix_class()) {
            set.add(*named);
            return std::nullopt;
        }
        char32_t point = '\b';
        if (!take("\\")) {
            point = take_point();
        } else if (auto const escaped = class_escape()) {
            set.add(*escaped);
            return std::nullopt;
        } else if (!take("b")) {
            point = character_escape();
        }
        set.add(in_flagged_cases(code_points::of(point)));
        return point;
    }

    /// `[:digit:]` or `[:^digit:]`, inside a class. To ECMA-262 these are just characters.
    std::optional<code_points> posix_class() {
        constexpr std::size_t max_size = std::string_view{"[:^xdigit:]"}.size();
        std::size_t const end = rest_.starts_with("[:") ? rest_.substr(0, max_size).find(":]", 2) : 0;
        if (syntax_ == pattern_syntax::strict || end == 0 || end == std::string_view::npos)
            return std::nullopt;
        std::size_t const name_start = rest_[2] == '^' ? 3 : 2;
        auto set = code_points::of_posix_class(rest_.substr(name_start, end - name_start));
        if (!set)
            return std::nullopt;
        take_foreign(rest_.substr(0, end + 2));
        set = in_flagged_cases(std::move(*set));
        return name_start == 2 ? *set : set->complement();
    }

    [[nodiscard]] std::optional<code_points> property(std::string_view expression) const {
        if (builds_tree_)
            return code_points::of_property(expression);
        return is_unicode_property(expression) ? std::optional{code_points{}} : std::nullopt;
    }

    std::optional<code_points> class_escape() {
        if (rest_.empty() || !is_one_of(to_lower(rest_.front()), "dwsp"))
            return std::nullopt;
        auto const letter = static_cast<char>(take_point());
        std::optional<code_points> set;
        if (to_lower(letter) != 'p')
            set = code_points::of_class(to_lower(letter));
        else if (take("{"))
            set = property(take_until('}'));
        if (!set)
            throw pattern_error{"\\p needs a known Unicode property in braces"};
        if (to_lower(letter) == 'p')
            set = in_flagged_cases(std::move(*set));
        return letter == to_lower(letter) ? *set : set->complement();
    }

    char32_t character_escape() {
        char32_t const point = take_point();
        if (auto const at = std::u32string_view{U"fnrtv"}.find(point); at != std::u32string_view::npos)
            return U"\f\n\r\t\v"[at];
        if (point == 'x')
            return take_hex(2);
        if (point == 'u')
            return unicode_escape();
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
        bool is_valid = digits != 0 && digits <= rest_.size();
        char32_t point = 0;
        for (std::size_t i = 0; is_valid && i < digits; ++i) {
            point = point * 16 + static_cast<char32_t>(hex_value(rest_[i]));
            is_valid = hex_value(rest_[i]) >= 0 && point <= last_code_point;
        }
        if (!is_valid)
            throw pattern_error{"a hexadecimal escape is malformed"};
        rest_.remove_prefix(digits);
        return point;
    }

    std::string_view rest_;
    std::size_t size_;
    pattern_syntax syntax_;
    bool builds_tree_;
    step_meter meter_;
    std::string_view foreign_;
    inline_flags flags_;
    group_table groups_;
};

} // namespace

term parse_pattern(std::string_view source, pattern_syntax syntax) {
    return parser{source, syntax}.parse();
}

std::string_view check_pattern(std::string_view source, pattern_syntax syntax) {
    parser reader{source, syntax, /*builds_tree=*/false};
    reader.parse();
    return reader.first_foreign_lexeme();
}

} // namespace sluice::detail
