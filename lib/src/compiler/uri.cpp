#include "compiler/uri.hpp"

#include <algorithm>

#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::string_view unreserved_marks = "-._~";
constexpr std::string_view path_marks = "-._~!$&'()*+,;=:@/";

char escaped_byte(std::string_view escape) {
    return static_cast<char>(hex_value(escape[1]) * 16 + hex_value(escape[2]));
}

void append_encoded(std::string& out, char c, std::string_view kept_marks) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    if (is_alphanumeric(c) || is_one_of(c, kept_marks))
        out += c;
    else
        out += {'%', digits[byte_of(c) / 16U], digits[byte_of(c) % 16U]};
}

/// Escapes what must be, unescapes what need not be, and leaves escaped delimiters escaped.
std::string with_normal_escapes(std::string_view text, std::string_view more_marks = {}) {
    std::string result;
    while (!text.empty()) {
        bool const is_escape = is_percent_escape(text, 0);
        if (is_escape)
            append_encoded(result, escaped_byte(text), unreserved_marks);
        else
            append_encoded(result, text[0], is_one_of(text[0], more_marks) ? more_marks : path_marks);
        text.remove_prefix(is_escape ? 3 : 1);
    }
    return result;
}

/// Lower-cases all but the percent escapes.
std::string lower_cased(std::string text) {
    for (std::size_t at = 0; at < text.size(); at += text[at] == '%' ? 3U : 1U)
        text[at] = to_lower(text[at]);
    return text;
}

struct uri_parts {
    std::string scheme;
    std::optional<std::string> authority;
    std::string path;
    std::optional<std::string> query;
};

/// Removes and returns what stands before the first of `ends`.
std::string_view take_until(std::string_view& text, std::string_view ends) {
    std::string_view const taken = text.substr(0, text.find_first_of(ends));
    text.remove_prefix(taken.size());
    return taken;
}

std::optional<uri_parts> split_uri(std::string_view text) {
    uri_parts parts;
    if (std::size_t const end = text.find_first_of(":/?"); end < text.size() && text[end] == ':') {
        std::string_view const scheme = text.substr(0, end);
        if (!is_letter(text.front()) ||
            !std::ranges::all_of(scheme, [](char c) { return is_alphanumeric(c) || is_one_of(c, "+-."); }))
            return std::nullopt;
        parts.scheme = lower_cased(std::string{scheme});
        text.remove_prefix(end + 1);
    }
    if (text.starts_with("//")) {
        text.remove_prefix(2);
        parts.authority = with_normal_escapes(take_until(text, "/?"), "[]");
    }
    parts.path = with_normal_escapes(take_until(text, "?"));
    if (!text.empty())
        parts.query = with_normal_escapes(text.substr(1), "?");
    return parts;
}

/// Removes `.` and `..`, by section 5.2.4.
std::string without_dot_segments(std::string_view path) {
    std::string result;
    while (!path.empty()) {
        std::string_view const segment = path.substr(0, path.find('/', 1));
        path.remove_prefix(segment.size());
        if (segment == "." || segment == "..") {
            path.remove_prefix(path.empty() ? 0 : 1);
        } else if (segment == "/." || segment == "/..") {
            if (std::size_t const last = result.rfind('/'); segment == "/..")
                result.erase(last == std::string::npos ? 0 : last);
            path = path.empty() ? "/" : path;
        } else {
            result += segment;
        }
    }
    return result;
}

/// Resolves the target against the base by section 5.2.2, but leaves the dot segments.
uri_parts joined(uri_parts const& base, uri_parts target) {
    if (!target.scheme.empty())
        return target;
    target.scheme = base.scheme;
    if (target.authority)
        return target;
    target.authority = base.authority;
    if (target.path.empty()) {
        target.path = base.path;
        target.query = target.query ? target.query : base.query;
    } else if (!target.path.starts_with('/')) {
        target.path.insert(
            0, base.authority && base.path.empty() ? "/" : base.path.substr(0, base.path.rfind('/') + 1));
    }
    return target;
}

/// Normalises by sections 6.2.2.1 and 6.2.3. Gives nothing if the port is not a number.
std::optional<std::string> normal_authority(std::string const& authority, std::string_view scheme) {
    std::size_t const host = authority.rfind('@') + 1;
    std::size_t const bracket = authority.rfind(']');
    std::size_t const colon = std::min(
        authority.find(':', bracket == std::string::npos ? host : std::max(host, bracket)), authority.size());
    std::string const port = authority.substr(std::min(colon + 1, authority.size()));
    if (!std::ranges::all_of(port, is_digit))
        return std::nullopt;
    bool const is_default =
        port.empty() || (scheme == "http" && port == "80") || (scheme == "https" && port == "443");
    std::string const result = authority.substr(0, host) + lower_cased(authority.substr(host, colon - host)) +
                               (is_default ? "" : ":" + port);
    return scheme == "file" && result == "localhost" ? "" : result;
}

std::optional<std::string> normal_text(uri_parts parts) {
    parts.path = without_dot_segments(parts.path);
    // RFC 8089 gives `file:/a` and `file:///a` one meaning.
    if (!parts.authority && parts.scheme == "file" && parts.path.starts_with('/'))
        parts.authority.emplace();
    std::string text = parts.scheme + ":";
    if (parts.authority) {
        auto const authority = normal_authority(*parts.authority, parts.scheme);
        if (!authority)
            return std::nullopt;
        text += "//" + *authority;
        if (parts.path.empty() && (parts.scheme == "http" || parts.scheme == "https"))
            text += '/';
    } else if (parts.path.starts_with("//")) {
        text += "/."; // Or the path would read as an authority.
    }
    return text + parts.path + (parts.query ? "?" + *parts.query : "");
}

} // namespace

std::optional<resolved_uri> resolve_uri(std::string_view base, std::string_view reference) {
    std::string_view const document = take_until(reference, "#");
    std::string fragment = percent_decoded(reference.substr(reference.empty() ? 0 : 1));
    if (document.empty())
        return resolved_uri{std::string{base}, std::move(fragment)};
    auto const from = split_uri(base);
    auto const target = split_uri(document);
    auto const text = from && target ? normal_text(joined(*from, *target)) : std::nullopt;
    return text ? std::optional{resolved_uri{*text, std::move(fragment)}} : std::nullopt;
}

std::string percent_decoded(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        bool const is_escape = is_percent_escape(text, 0);
        result += is_escape ? escaped_byte(text) : text.front();
        text.remove_prefix(is_escape ? 3 : 1);
    }
    return result;
}

std::optional<std::filesystem::path> decoded_path(std::string_view path) {
    std::string decoded = percent_decoded(path);
    if (is_one_of('\0', decoded) || std::ranges::count(decoded, '/') != std::ranges::count(path, '/'))
        return std::nullopt;
    return decoded;
}

std::string file_uri(std::filesystem::path const& file) {
    std::error_code unreadable;
    auto const folder = std::filesystem::canonical(std::filesystem::absolute(file).parent_path(), unreadable);
    return lexical_file_uri(unreadable ? file : folder / file.filename());
}

std::string lexical_file_uri(std::filesystem::path const& file) {
    std::string uri = "file://";
    for (char const c : std::filesystem::absolute(file).lexically_normal().string())
        append_encoded(uri, c, path_marks);
    return uri;
}

std::optional<std::filesystem::path> file_of(std::string_view uri) {
    constexpr std::string_view start = "file:///";
    return uri.starts_with(start) ? decoded_path(uri.substr(start.size() - 1)) : std::nullopt;
}

std::string quoted_uri(std::string_view uri) {
    return in_quotes(display_uri(uri), max_shown_uri_size);
}

std::string display_uri(std::string_view uri) {
    return std::string{uri.substr(uri.starts_with(default_base_uri) ? default_base_uri.size() : 0)};
}

} // namespace sluice::detail
