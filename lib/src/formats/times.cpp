#include <array>
#include <chrono>

#include "formats/checks.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t date_size = 10;
constexpr std::size_t clock_size = 8;
constexpr std::size_t offset_size = 6;
constexpr unsigned minutes_per_day = 24 * 60;

/// Checks eight bytes at once against a layout, in which `0` stands for any digit and `?` for any byte.
/// Read by "00:00:00", the text "12:34:56" gives the bytes 1 2 0 3 4 0 5 6. Adding `headroom_` then sets the
/// top bit of any byte that is over 9 in a digit's place, or over 0 elsewhere.
class digit_layout {
public:
    constexpr explicit digit_layout(std::string_view layout) {
        for (std::size_t i = 0; i < 8; ++i) {
            expected_ |= std::uint64_t{byte_of(layout[i])} << (8 * i);
            checked_ |= std::uint64_t{layout[i] == '?' ? 0U : 0xFFU} << (8 * i);
            headroom_ |= std::uint64_t{layout[i] == '0' ? 0x7FU - 9 : 0x7FU} << (8 * i);
        }
    }

    /// A digit becomes its value, and a byte that is as expected becomes 0.
    [[nodiscard]] std::uint64_t read(char const* bytes) const {
        return (load_word(bytes) ^ expected_) & checked_;
    }
    [[nodiscard]] bool fits(std::uint64_t values) const {
        return (((values + headroom_) | values) & top_bits) == 0;
    }

private:
    std::uint64_t expected_ = 0;
    std::uint64_t checked_ = 0;
    std::uint64_t headroom_ = 0;
};

/// The two-digit number at byte `at` of what a `digit_layout` has read.
unsigned pair_at(std::uint64_t values, unsigned at) {
    return static_cast<unsigned>(((values * 10 + (values >> 8U)) >> (8 * at)) & 0xFFU);
}

/// Checks the date that the text starts with, and ignores what follows.
[[gnu::always_inline]] inline format_error leading_date_error(std::string_view text) {
    constexpr char const* malformed = "the date is not written as YYYY-MM-DD";
    if (text.size() < date_size)
        return {malformed};
    constexpr digit_layout head{"0000-00-"};
    constexpr digit_layout tail{"00-00-00"};
    std::uint64_t const year = head.read(text.data());
    std::uint64_t const rest = tail.read(text.data() + 2);
    if (!head.fits(year) || !tail.fits(rest))
        return {malformed};
    static constexpr std::array<std::uint8_t, 12> days{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    unsigned const month = pair_at(rest, 3);
    unsigned const day = pair_at(rest, 6);
    if (month - 1 >= days.size())
        return {"there is no such month"};
    if (day - 1 < days[month - 1])
        return {};
    if (month != 2 || day != 29)
        return {"that month has no such day"};
    std::chrono::year const whole_year{static_cast<int>(pair_at(year, 0) * 100 + pair_at(year, 2))};
    return error_unless(whole_year.is_leap(), "that year has no February 29");
}

[[gnu::always_inline]] inline format_error zoned_time_error(std::string_view text) {
    constexpr digit_layout clock{"00:00:00"};
    if (text.size() < clock_size || !clock.fits(clock.read(text.data())))
        return {"the time is not written as hh:mm:ss"};
    std::uint64_t const time = clock.read(text.data());
    if (pair_at(time, 0) > 23)
        return {"the hour is past 23"};
    if (pair_at(time, 3) > 59)
        return {"the minute is past 59"};
    std::string_view zone = text;
    zone.remove_prefix(clock_size);
    if (zone.starts_with('.')) {
        zone.remove_prefix(1);
        std::size_t const digits = leading_digits(zone);
        if (digits == 0)
            return {"no digit follows the decimal point"};
        zone.remove_prefix(digits);
    }
    if (zone.empty())
        return {"it has no time zone, such as Z or +01:00"};
    unsigned shift = 0;
    if (zone.size() != 1 || (zone.front() != 'Z' && zone.front() != 'z')) {
        constexpr digit_layout layout{"???00:00"};
        std::uint64_t const offset = layout.read(text.data() + text.size() - 8);
        if (zone.size() != offset_size || (zone.front() != '+' && zone.front() != '-') ||
            !layout.fits(offset))
            return {zone.front() == ',' ? "it has a comma in place of the decimal point"
                                        : "the time zone is not written as Z, +hh:mm or -hh:mm"};
        if (pair_at(offset, 3) > 23 || pair_at(offset, 6) > 59)
            return {"the time zone's offset is out of range"};
        shift = pair_at(offset, 3) * 60 + pair_at(offset, 6);
    }
    if (pair_at(time, 6) != 60)
        return error_unless(pair_at(time, 6) < 60, "the second is past 59");
    unsigned const next_minute = pair_at(time, 0) * 60 + pair_at(time, 3) + 1;
    unsigned const in_utc = next_minute + (zone.front() == '-' ? shift : minutes_per_day - shift);
    return error_unless(in_utc % minutes_per_day == 0, "a leap second comes only at 23:59:60 UTC");
}

/// `text` should be one or more counts whose units are neighbours in `units`.
format_error counts_error(std::string_view text, std::string_view units) {
    if (text.empty())
        return {"a count and its unit are missing, as in P1D or PT1H"};
    for (std::size_t last = std::string_view::npos; !text.empty();) {
        std::size_t const digits = leading_digits(text);
        if (digits == 0)
            return {"it has {} in place of a count", text.data()};
        if (digits == text.size())
            return {"its last count has no unit"};
        std::size_t const unit = units.find(text[digits]);
        if (unit == std::string_view::npos)
            return {is_one_of(text[digits], ".,")   ? "a count has a fraction"
                    : text[digits] == 'W'           ? "weeks cannot be combined with other units"
                    : is_one_of(text[digits], "HS") ? "hours, minutes and seconds need a T before them"
                                                    : "{} is not a unit there",
                    &text[digits]};
        if (last != std::string_view::npos && unit != last + 1)
            return {unit <= last ? "its units are repeated or out of order"
                                 : "it skips a unit between two others, which needs a count of 0"};
        last = unit;
        text.remove_prefix(digits + 1);
    }
    return {};
}

} // namespace

format_error date_error(std::string_view text) {
    format_error const found = leading_date_error(text);
    return found ? found : error_unless(text.size() == date_size, "more follows the date");
}

format_error time_error(std::string_view text) {
    return zoned_time_error(text);
}

format_error date_time_error(std::string_view text) {
    if (format_error const found = leading_date_error(text))
        return found;
    if (text.size() == date_size)
        return {"it has a date but no time"};
    if (text[date_size] != 'T' && text[date_size] != 't')
        return {"it has {} in place of the T between date and time", &text[date_size]};
    text.remove_prefix(date_size + 1);
    return zoned_time_error(text);
}

format_error duration_error(std::string_view text) {
    if (!text.starts_with('P'))
        return {"it does not start with P, as in P1DT12H"};
    text.remove_prefix(1);
    auto const time = text.find('T');
    if (time == std::string_view::npos)
        return counts_error(text, text.substr(leading_digits(text)) == "W" ? "W" : "YMD");
    format_error const found = time == 0 ? format_error{} : counts_error(text.substr(0, time), "YMD");
    return found ? found : counts_error(text.substr(time + 1), "HMS");
}

} // namespace sluice::detail
