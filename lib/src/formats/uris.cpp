// Boost.URL 1.81 cannot check URIs: it accepts a port that is not a number, and an authority with two `@`.

#include <cstring>

#include "formats/checks.hpp"
#include "patterns/pattern.hpp"
#include "simd/byte_set.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

constexpr byte_set scheme_bytes = alphanumeric_bytes.with("+-.");
constexpr byte_set host_bytes = alphanumeric_bytes.with("-._~!$&'()*+,;=");
constexpr byte_set user_bytes = host_bytes.with(":");
/// A path and its query are read as one run of these, and a fragment as another.
constexpr byte_set path_bytes = host_bytes.with(":@/?");

/// RFC 3987's `ucschar`.
bool is_iri_character(char32_t point) {
    if (point > 0xFFFF)
        return (point & 0xFFFFU) <= 0xFFFD && (point < 0xE0000 || (point >= 0xE1000 && point < 0xF0000));
    return (point >= 0xA0 && point <= 0xD7FF) || (point >= 0xF900 && point <= 0xFDCF) ||
           (point >= 0xFDF0 && point <= 0xFFEF);
}

bool is_private_use(char32_t point) {
    return (point >= 0xE000 && point <= 0xF8FF) || (point >= 0xF0000 && (point & 0xFFFFU) <= 0xFFFD);
}

format_error unescaped_error(char const* at) {
    return {*at == '%' ? "it has a % without two hexadecimal digits after it"
                       : "it has {}, which must be percent-encoded there",
            at};
}

template <bool International>
class reference_reader {
public:
    explicit reference_reader(std::string_view text) : text_{text} {}

    format_error read(bool may_be_relative) {
        if (!take_scheme()) {
            if (!may_be_relative)
                return {"it has no scheme, such as https:"};
            if (auto const mark = text_.find_first_of(":/?#");
                mark != std::string_view::npos && text_[mark] == ':')
                return {"what stands before its first colon is not a scheme"};
        }
        if (take("//"))
            if (format_error const found = read_authority())
                return found;
        pass(path_bytes);
        if (International && !is_done() && text_.find('?') < at_)
            pass(path_bytes, true);
        if (take("#"))
            pass(path_bytes);
        return is_done() ? format_error{} : unescaped_error(&text_[at_]);
    }

private:
    [[nodiscard]] bool is_done() const { return at_ == text_.size(); }
    [[nodiscard]] bool ends_authority() const {
        return is_done() || text_[at_] == '/' || text_[at_] == '?' || text_[at_] == '#';
    }

    [[gnu::always_inline]] bool take(std::string_view mark) {
        bool const found =
            text_.size() - at_ >= mark.size() && std::memcmp(&text_[at_], mark.data(), mark.size()) == 0;
        at_ += found ? mark.size() : 0;
        return found;
    }

    bool take_scheme() {
        if (take("https:")) // The usual scheme needs no loop.
            return true;
        if (text_.empty() || !is_letter(text_.front()))
            return false;
        while (!is_done() && scheme_bytes.contains(text_[at_]))
            ++at_;
        if (take(":"))
            return true;
        at_ = 0;
        return false;
    }

    /// Moves past `plain` bytes, percent escapes and an IRI's further characters.
    [[gnu::always_inline]] void pass(byte_set const& plain, bool is_query = false) {
        while (!is_done() && (at_ = plain.end_of_run(text_, at_)) != text_.size()) {
            std::size_t const stop = at_;
            while (is_percent_escape(text_, at_))
                at_ += 3;
            while (International && !is_done() && byte_of(text_[at_]) >= 0x80) {
                char const* after = &text_[at_];
                if (char32_t const point = take_code_point(after);
                    !is_iri_character(point) && !(is_query && is_private_use(point)))
                    return;
                at_ = static_cast<std::size_t>(after - text_.data());
            }
            if (at_ == stop)
                return;
        }
    }

    format_error read_authority() {
        std::size_t const start = at_;
        pass(host_bytes);
        if (ends_authority())
            return {};
        pass(user_bytes);
        if (!take("@"))
            at_ = start;
        if (!take("["))
            pass(host_bytes);
        else if (format_error const found = read_ip_literal())
            return found;
        if (!take(":"))
            return ends_authority() ? format_error{} : unescaped_error(&text_[at_]);
        at_ += leading_digits(text_.substr(at_));
        return error_unless(ends_authority(), "its port is not a number");
    }

    format_error read_ip_literal() {
        auto const end = text_.find(']', at_);
        if (end == std::string_view::npos)
            return {"the ] after its IPv6 address is missing"};
        std::string_view const literal = text_.substr(at_, end - at_);
        at_ = end + 1;
        static pattern const future_address{R"(^[vV][0-9A-Fa-f]+\.[\w.~!$&'()*+,;=:\-]+$)"};
        return error_unless(!ipv6_error(literal) || future_address.finds(literal) == verdict::passed,
                            "what stands in its brackets is not an IPv6 address");
    }

    std::string_view text_;
    std::size_t at_ = 0;
};

bool is_template_expression(std::string_view inside) {
    static pattern const grammar{[] {
        std::string const letter = "(?:\\w|%[0-9A-Fa-f]{2})";
        std::string const variable = letter + "(?:\\.?" + letter + ")*(?::[1-9]\\d{0,3}|\\*)?";
        return "^[+#./;?&=,!@|]?" + variable + "(?:," + variable + ")*$";
    }()};
    return grammar.finds(inside) == verdict::passed;
}

} // namespace

format_error uri_error(std::string_view text) {
    return reference_reader<false>{text}.read(false);
}
format_error uri_reference_error(std::string_view text) {
    return reference_reader<false>{text}.read(true);
}
format_error iri_error(std::string_view text) {
    return reference_reader<true>{text}.read(false);
}
format_error iri_reference_error(std::string_view text) {
    return reference_reader<true>{text}.read(true);
}

format_error uri_template_error(std::string_view text) {
    static constexpr byte_set literals = path_bytes.with("#[]");
    for (std::size_t at = 0; (at = literals.end_of_run(text, at)) < text.size();) {
        char const* after = &text[at];
        if (text[at] == '{') {
            auto const end = text.find('}', at);
            if (end == std::string_view::npos)
                return {"a { is not closed"};
            if (!is_template_expression(text.substr(at + 1, end - at - 1)))
                return {"what stands in its braces is not a list of variables"};
            at = end + 1;
        } else if (char32_t const point = take_code_point(after);
                   is_iri_character(point) || is_private_use(point) || is_percent_escape(text, at)) {
            at = static_cast<std::size_t>(after - text.data());
        } else {
            return unescaped_error(&text[at]);
        }
    }
    return {};
}

} // namespace sluice::detail
