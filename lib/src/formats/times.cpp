#include "formats/times.hpp"

#include <algorithm>
#include <chrono>

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t date_size = 10;
constexpr int minutes_per_day = 24 * 60;

/// The two digits at `at`, or a value that is out of every range.
int two_digits(std::string_view text, std::size_t at) {
    return is_digit(text[at]) && is_digit(text[at + 1]) ? (text[at] - '0') * 10 + (text[at + 1] - '0') : 100;
}

/// The minute of the day that `HH:MM` names, or -1.
int minute_of(std::string_view text) {
    bool const is_sound =
        text.size() == 5 && text[2] == ':' && two_digits(text, 0) < 24 && two_digits(text, 3) < 60;
    return is_sound ? two_digits(text, 0) * 60 + two_digits(text, 3) : -1;
}

std::size_t leading_digits(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
}

/// Whether `text` is one or more counts whose units are neighbours in `units`.
bool has_adjacent_units(std::string_view text, std::string_view units) {
    std::size_t expected = std::string_view::npos;
    do {
        std::size_t const digits = leading_digits(text);
        if (digits == 0 || digits == text.size())
            return false;
        std::size_t const unit = units.find(text[digits]);
        if (unit == std::string_view::npos || (expected != std::string_view::npos && unit != expected))
            return false;
        expected = unit + 1;
        text.remove_prefix(digits + 1);
    } while (!text.empty());
    return true;
}

} // namespace

bool is_date(std::string_view text) {
    if (text.size() != date_size || text[4] != '-' || text[7] != '-' || two_digits(text, 0) > 99 ||
        two_digits(text, 2) > 99)
        return false;
    std::chrono::year const year{two_digits(text, 0) * 100 + two_digits(text, 2)};
    return (year / two_digits(text, 5) / two_digits(text, 8)).ok();
}

bool is_time(std::string_view text) {
    if (text.size() < 9 || text[5] != ':')
        return false;
    int const minute = minute_of(text.substr(0, 5));
    int const second = two_digits(text, 6);
    std::string_view zone = text.substr(8);
    if (zone.front() == '.') {
        std::size_t const digits = leading_digits(zone.substr(1));
        if (digits == 0 || digits + 1 == zone.size())
            return false;
        zone.remove_prefix(digits + 1);
    }
    bool const is_utc = zone == "Z" || zone == "z";
    int const shift = is_utc ? 0 : is_one_of(zone.front(), "+-") ? minute_of(zone.substr(1)) : -1;
    if (minute < 0 || shift < 0 || second != 60)
        return minute >= 0 && shift >= 0 && second < 60;
    // A leap second ends the last minute of a UTC day.
    return (minute + 1 + (zone.front() == '-' ? shift : -shift)) % minutes_per_day == 0;
}

bool is_date_time(std::string_view text) {
    return text.size() > date_size && to_lower(text[date_size]) == 't' &&
           is_date(text.substr(0, date_size)) && is_time(text.substr(date_size + 1));
}

bool is_duration(std::string_view text) {
    if (!text.starts_with('P'))
        return false;
    text.remove_prefix(1);
    auto const time = text.find('T');
    if (time == std::string_view::npos)
        return has_adjacent_units(text, "W") || has_adjacent_units(text, "YMD");
    return (time == 0 || has_adjacent_units(text.substr(0, time), "YMD")) &&
           has_adjacent_units(text.substr(time + 1), "HMS");
}

} // namespace sluice::detail
