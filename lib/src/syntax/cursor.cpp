#include "syntax/cursor.hpp"

#include <fmt/format.h>

#include "value/bytes.hpp"

namespace sluice::detail {

void cursor::begin(position start) {
    where_ = start;
    parsed_ = start.offset;
    closers_.clear();
    next_ = expecting::value;
    in_string_ = false;
    is_broken_ = false;
    needs_fresh_parser_ = true;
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

std::string_view cursor::context_text() const {
    if (closers_.empty())
        return {};
    if (next_ == expecting::comma)
        return closer() == ']' ? R"(["")" : R"({"":"")";
    return closer() == ']' ? "[" : "{";
}

bool cursor::fail_at_limit(position where, std::string message, bool starts_value) {
    failure_ = {read_failure::cause::limit, where, std::move(message), starts_value};
    outcome_ = read_status::failed;
    return false;
}

bool cursor::fail_too_deep() {
    return fail_at_limit(where_, fmt::format("nesting is deeper than {} levels (--max-depth)", limits_.depth),
                         true);
}

bool cursor::fail_long_number() {
    return fail_at_limit(
        where_, fmt::format("number is longer than {} bytes (--max-number-size)", limits_.number_size), true);
}

bool cursor::fail_long_string() {
    where_.offset = string_start_.offset + 1 + limits_.string_size; // However far the input reached.
    return fail_at_limit(
        string_start_,
        fmt::format("string is longer than the {} bytes that may be held (--max-string-size)",
                    limits_.string_size),
        false);
}

bool cursor::fail_huge_exponent() {
    return fail_at_limit(where_, "number has an exponent beyond ±2147483647", true);
}

bool cursor::stands_at_long_number() const {
    std::string_view const rest = input_.from(where_.offset);
    return expects_value() && rest.size() > limits_.number_size && (is_digit(rest[0]) || rest[0] == '-') &&
           word_size(rest.substr(0, limits_.number_size + 1)) > limits_.number_size;
}

read_status cursor::diagnose(bool is_last) {
    std::string_view const rest = input_.from(where_.offset);
    bool const after_comma = next_ == expecting::name || (next_ == expecting::value && closer() == ']');
    if (!in_string_ && after_comma && rest.starts_with(closer())) {
        failure_ = {read_failure::cause::malformed, comma_,
                    fmt::format("trailing comma before '{}'", closer())};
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
