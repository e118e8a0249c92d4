#include "formats/format.hpp"
#include "support/catch.hpp"

namespace {

/// Empty for a text of the format.
std::string format_complaint(std::string_view name, std::string const& text) {
    CAPTURE(name, text);
    sluice::detail::string_format const* const format = sluice::detail::find_format(name);
    REQUIRE(format != nullptr);
    std::string reason = format->explain(text);
    CHECK(format->matches(text) == reason.empty());
    return reason;
}

} // namespace

TEST_CASE("formats say what is wrong") {
    struct example {
        std::string name;
        std::string text;
        std::string reason;
    };
    for (auto const& [name, text, reason] : std::vector<example>{
             {"date-time", "2024-01-02T03:04:05", "no time zone"},
             {"date-time", "2024-01-02T03:04:05.123", "no time zone"},
             {"date-time", "2024-01-02 03:04:05Z", "a space in place of the T"},
             {"date-time", "2024-01-02", "no time"},
             {"date-time", "2024-01-02T03:04:05+0100", "+hh:mm"},
             {"date", "2024-04-31", "no such day"},
             {"date", "1900-02-29", "no February 29"},
             {"date", "2024-00-01", "no such month"},
             {"date", "1/2/2024", "YYYY-MM-DD"},
             {"time", "24:00:00Z", "hour"},
             {"time", "23:59:60+01:00", "leap second"},
             {"duration", "PT1.5S", "fraction"},
             {"duration", "P1H", "need a T"},
             {"uri", "example.com/a", "no scheme"},
             {"uri", "https://example.com/a b", "a space"},
             {"uri", "https://example.com/é", R"("é", which must be percent-encoded)"},
             {"uri", "https://example.com/100%", "two hexadecimal digits"},
             {"uri", "https://example.com:x/", "port"},
             {"uri-reference", "1:b", "not a scheme"},
             {"iri", "https://[::g]/", "IPv6"},
             {"uri-template", "/a/{b", "not closed"},
             {"uri-template", "/a\uFFFF", "percent-encoded"},
             {"email", "ann.example.com", "no @"},
             {"email", "ann@b@example.com", "more than one @"},
             {"email", "ann@exa_mple.com", R"("_")"},
             {"email", "a..n@example.com", "two in a row"},
             {"hostname", "example-.com", "hyphen"},
             {"hostname", "a\nb", R"("\n")"},
             {"hostname", std::string(64, 'a'), "longer than 63"},
             {"idn-hostname", "\u0300a", "combining mark"},
             {"ipv4", "1.2.3.04", "leading zero"},
             {"ipv4", "1.2.3", "four numbers"},
             {"ipv6", "fe80::1%eth0", "zone"},
             {"ipv6", "1::2::3", "more than once"},
             {"uuid", "123e4567-e89b-12d3-a456-4266141740é", R"("é")"},
             {"uuid", "123e4567e89b12d3a456426614174000", "8, 4, 4, 4 and 12"},
             {"json-pointer", "a", "start with /"},
             {"relative-json-pointer", "01", "leading zero"},
             {"regex", "(?i)a", "(?i) is not part of ECMA-262"},
         })
        CHECK_THAT(format_complaint(name, text), has(reason));
}

TEST_CASE("formats notice a stray character at every place") {
    std::vector<std::pair<std::string, std::string>> sound{{"uuid", "123e4567-E89B-12d3-a456-426614174000"},
                                                           {"date-time", "2000-02-29T23:59:59.5-01:30"},
                                                           {"ipv4", "1.2.3.4"},
                                                           {"ipv4", "255.249.199.100"}};
    for (std::size_t size = 1; size < 64; size += 3) {
        std::string const word(size, 'k');
        sound.insert(
            sound.end(),
            {{"hostname", word + ".se"}, {"email", "a+b@" + word}, {"uri", "ftp://u@h:1/%41?" + word}});
    }
    for (auto const& [name, text] : sound) {
        CHECK(format_complaint(name, text).empty());
        for (std::size_t at = 0; at < text.size(); ++at)
            for (char const stray : {' ', '\0', '\\'})
                CHECK_FALSE(format_complaint(name, std::string{text}.replace(at, 1, 1, stray)).empty());
    }
}

TEST_CASE("formats bound each number of an IPv4 address") {
    for (int number = 0; number < 1100; ++number)
        for (std::string const& text :
             {std::to_string(number) + ".0.0.9", "9.25.2." + std::to_string(number)})
            CHECK(format_complaint("ipv4", text).empty() == (number < 256));
}
