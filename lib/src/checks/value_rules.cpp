#include "checks/value_rules.hpp"

namespace sluice::detail {

safe_range number_rule::safe_integers() const {
    auto const size = static_cast<std::int64_t>(
        std::min<std::uint64_t>(value.whole_part().value_or(unbounded), safe_range::widest + 1));
    std::int64_t const nearest = value.negative ? -size : size;
    std::int64_t const step_inside = allows(decimal::parse(std::to_string(nearest))) ? 0 : 1;
    if (word == keyword::minimum || word == keyword::exclusive_minimum)
        return {.lowest = nearest + step_inside};
    return {.highest = nearest - step_inside};
}

bool number_rule::allows(decimal const& number) const {
    switch (word) {
    case keyword::minimum: return number >= value;
    case keyword::exclusive_minimum: return number > value;
    case keyword::maximum: return number <= value;
    case keyword::exclusive_maximum: return number < value;
    default: return number.is_multiple_of(value);
    }
}

safe_numbers value_rules::safe() const {
    kind_set allowed = sets.empty() ? kinds : kind::none;
    safe_range range;
    for (number_rule const& rule : numbers) {
        if (rule.word == keyword::multiple_of)
            allowed &= decimal::parse("1").is_multiple_of(rule.value) ? kind::integer : kind::none;
        else
            range.narrow(rule.safe_integers());
    }
    return {(allowed & kind::plain_integer) != 0 ? range : safe_range::none(),
            without(kind::number, allowed) == 0 ? range : safe_range::none()};
}

std::uint64_t length_of(scalar const& string) {
    return count_code_points(string.text) + (string.dropped != nullptr ? string.dropped->code_points : 0);
}

keyword_set value_rules::broken_by_string(scalar const& value) const {
    keyword_set broken = 0;
    // A code point takes one to four bytes, so the size often settles the length.
    if (length.is_too_many(value.text.size()) || length.is_too_few((value.text.size() + 3) / 4) ||
        value.dropped != nullptr) {
        std::uint64_t const count = length_of(value);
        broken |= length.is_too_few(count) ? bit_of(keyword::min_length) : 0;
        broken |= length.is_too_many(count) ? bit_of(keyword::max_length) : 0;
    }
    if (verdict const found = regex ? regex->finds(value.text) : verdict::passed; found != verdict::passed)
        broken |= found == verdict::failed ? bit_of(keyword::pattern) : runaway_pattern;
    if (format != nullptr && !format->matches(value.text))
        broken |= bit_of(keyword::format);
    return broken;
}

kind_set value_rules::possible_kinds() const {
    kind_set possible = kinds;
    for (set_rule const& rule : sets)
        possible &= rule.values.kinds();
    return possible;
}

std::uint64_t value_rules::needed_bytes() const {
    std::uint64_t needed = regex || format != nullptr ? unbounded : 0;
    for (set_rule const& rule : sets) // A message shows a string a little past where it differs.
        needed = std::max<std::uint64_t>(needed, rule.values.max_string_size() + readable_size);
    return needed;
}

} // namespace sluice::detail
