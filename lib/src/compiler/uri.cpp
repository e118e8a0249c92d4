#include "compiler/uri.hpp"

#include <boost/url/parse.hpp>
#include <boost/url/url.hpp>
#include <fmt/format.h>

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

bool starts_escape(std::string_view text) {
    return text.size() >= 3 && text[0] == '%' && hex_value(text[1]) >= 0 && hex_value(text[2]) >= 0;
}

std::string percent_encoded(std::string_view text, std::string_view kept_marks, bool keeps_escapes) {
    std::string result;
    for (std::size_t at = 0; at < text.size(); ++at) {
        char const c = text[at];
        if (is_alphanumeric(c) || is_one_of(c, kept_marks) ||
            (keeps_escapes && starts_escape(text.substr(at))))
            result += c;
        else
            result += fmt::format("%{:02X}", byte_of(c));
    }
    return result;
}

std::string repaired(std::string_view uri) {
    return percent_encoded(uri, "-._~:/?[]@!$&'()*+,;=", true);
}

} // namespace

std::optional<resolved_uri> resolve_uri(std::string_view base, std::string_view reference) {
    std::size_t const hash = std::min(reference.find('#'), reference.size());
    resolved_uri result{std::string{base},
                        percent_decoded(reference.substr(std::min(hash + 1, reference.size())))};
    if (hash == 0)
        return result;
    std::string const target_text = repaired(reference.substr(0, hash));
    auto const from = boost::urls::parse_uri(base);
    auto const target = boost::urls::parse_uri_reference(target_text);
    boost::urls::url joined;
    if (!from || !target || !boost::urls::resolve(*from, *target, joined))
        return std::nullopt;
    result.document = joined.normalize_scheme().normalize_authority().buffer();
    return result;
}

std::string percent_decoded(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        bool const is_escape = starts_escape(text);
        result += is_escape ? static_cast<char>(hex_value(text[1]) * 16 + hex_value(text[2])) : text.front();
        text.remove_prefix(is_escape ? 3 : 1);
    }
    return result;
}

std::string file_uri(std::filesystem::path const& file) {
    return "file://" +
           percent_encoded(std::filesystem::absolute(file).lexically_normal().string(), "-._~/", false);
}

std::optional<std::filesystem::path> file_of(std::string_view uri) {
    for (std::string_view const start : {"file://localhost/", "file:///"})
        if (uri.starts_with(start))
            return percent_decoded(uri.substr(start.size() - 1));
    return std::nullopt;
}

std::string shown(std::string_view uri) {
    return std::string{uri.substr(uri.starts_with(nowhere) ? nowhere.size() : 0)};
}

} // namespace sluice::detail
