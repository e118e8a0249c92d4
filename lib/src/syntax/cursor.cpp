#include "syntax/cursor.hpp"

#include <fmt/format.h>

#include "syntax/number.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

void cursor::begin(position start, std::uint64_t outer_depth) {
    where_ = start;
    outer_depth_ = outer_depth;
    closers_.clear();
    next_ = expecting::value;
    in_string_ = false;
    collector_.release();
}

std::optional<bool> cursor::move_to_item(excerpt input) {
    input_ = input;
    bool const is_at_string = move_over_gap();
    if (where_.offset == input_.end)
        return std::nullopt;
    return is_at_string || (expects_value() && starts_value(*input_.at(where_.offset)));
}

void cursor::skip_to(position where, bool is_at_item) {
    where_ = where;
    next_ = !is_at_item ? expecting::comma : closer() == ']' ? expecting::value : expecting::name;
}

void cursor::skip_bad_token() {
    if (in_string_) {
        char const bad = *input_.at(where_.offset);
        collector_.add(byte_of(bad) < ' ' ? std::string_view{&bad, 1} : "\uFFFD");
    } else {
        next_ = expecting::comma;
    }
    if (in_string_ || failure_.starts_value) // A trailing comma lies behind the cursor already.
        where_.offset += failure_.skippable_size;
}

void cursor::move_over_spaced_gap() {
    for (char const* at = input_.at(where_.offset); *at <= ' ' || *at == ',' || *at == ':'; ++at) {
        ++where_.offset;
        if (*at == '\n') {
            ++where_.line;
            where_.line_start = where_.offset;
        }
    }
}

bool cursor::move_over_gap() {
    for (char const c : input_.from(where_.offset)) {
        if (c == ',' && next_ == expecting::comma) {
            comma_ = where_;
            next_ = closer() == ']' ? expecting::value : expecting::name;
        } else if (c == ':' && next_ == expecting::colon) {
            next_ = expecting::value;
        } else if (!is_space(c)) {
            return c == '"' && (expects_value() || expects_name());
        }
        where_.advance({&c, 1});
    }
    return false;
}

std::optional<scalar> cursor::read_string(bool is_last) {
    std::string_view const rest = input_.from(where_.offset);
    std::string_view const well_formed = rest.substr(0, well_formed_prefix(rest));
    where_.offset += well_formed.size();
    if (where_.offset - string_start_.offset - 1 > limits_.string_size && collector_.keeps_all()) {
        where_.offset = string_start_.offset + 1 + limits_.string_size; // Wherever the input was cut.
        fail_long_string("string is", limits_.string_size);
        return std::nullopt;
    }
    std::string_view const piece = unescaped(well_formed, unescaped_);
    if (!rest.substr(well_formed.size()).starts_with('"')) {
        collector_.add(piece);
        outcome_ = diagnose(is_last);
        return std::nullopt;
    }
    ++where_.offset;
    in_string_ = false;
    return collector_.finish(piece);
}

std::string_view cursor::find_number(bool is_last) {
    std::string_view const rest = input_.from(where_.offset);
    if (expects_value() && !rest.empty() && (is_digit(rest.front()) || rest.front() == '-')) {
        std::string_view const word = rest.substr(0, word_size(rest));
        if (word.size() > limits_.number_size) {
            fail_long_number();
            return {};
        }
        if (word.size() == rest.size() && !is_last) { // Only the whole word tells a limit from a typo.
            outcome_ = read_status::needs_input;
            return {};
        }
        // Only at the top level does the end of input end a number; elsewhere it has cut one.
        if (number_size(word) == word.size() && (word.size() < rest.size() || closers_.empty()))
            return word;
    }
    outcome_ = diagnose(is_last);
    return {};
}

std::string_view cursor::context_text() const {
    if (closers_.empty())
        return {};
    switch (next_) {
    case expecting::first_item: return "[";
    case expecting::first_name: return "{";
    case expecting::name: return R"({"":"",)";
    case expecting::colon: return R"({"")";
    case expecting::value: return closer() == ']' ? R"(["",)" : R"({"":)";
    case expecting::comma: break;
    }
    return closer() == ']' ? R"(["")" : R"({"":"")";
}

void cursor::fail_long_string(std::string_view subject, std::uint64_t max_size) {
    failure_ = {
        read_failure::cause::limit, string_start_,
        fmt::format("{} longer than the {} bytes that may be held (--max-string-size)", subject, max_size)};
    outcome_ = read_status::failed;
}

bool cursor::may_hold_names(std::uint64_t size) {
    std::uint64_t const max_size = std::max(limits_.string_size, min_names_limit);
    if (size > max_size)
        fail_long_string("the names of the open objects are together", max_size);
    return size <= max_size;
}

bool cursor::fail_at_value(std::string message) {
    failure_ = {read_failure::cause::limit, where_, std::move(message), true};
    outcome_ = read_status::failed;
    return false;
}

bool cursor::fail_too_deep() {
    return fail_at_value(fmt::format("nesting is deeper than {} levels (--max-depth)", limits_.depth));
}

bool cursor::fail_long_number() {
    return fail_at_value(
        fmt::format("number is longer than {} bytes (--max-number-size)", limits_.number_size));
}

bool cursor::fail_huge_exponent() {
    return fail_at_value("number has an exponent beyond ±2147483647");
}

read_status cursor::diagnose(bool is_last) {
    std::string_view const rest = input_.from(where_.offset);
    bool const after_comma = next_ == expecting::name || (next_ == expecting::value && closer() == ']');
    if (!in_string_ && after_comma && rest.starts_with(closer())) {
        failure_ = {read_failure::cause::malformed, comma_,
                    fmt::format("trailing comma before '{}'", closer()), false, 1};
        return read_status::failed;
    }
    auto found =
        in_string_ ? diagnose_in_string(rest, is_last) : diagnose_token(rest, is_last, next_, closer());
    if (!found)
        return read_status::needs_input;
    failure_ = std::move(*found);
    failure_.where = where_;
    failure_.starts_value = !in_string_ && expects_value() && !rest.empty();
    if (failure_.why == read_failure::cause::cut_short)
        failure_.where.offset = input_.end;
    return read_status::failed;
}

} // namespace sluice::detail
