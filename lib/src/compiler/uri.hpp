#pragma once
// URI references (RFC 3986). Boost.URL's resolution and normalisation differ between its versions, and a
// difference here would pick another schema.

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace sluice::detail {

/// The base of a schema that has none. Users never see it.
inline constexpr std::string_view default_base_uri = "sluice://schema/";

struct resolved_uri {
    std::string document; ///< Normalised, so equivalent URIs are equal strings.
    std::string fragment; ///< Decoded.

    friend auto operator<=>(resolved_uri const&, resolved_uri const&) = default;
};

/// `base` is absolute and normalised. Characters that the reference should have escaped are accepted.
/// Gives nothing if it is beyond repair.
std::optional<resolved_uri> resolve_uri(std::string_view base, std::string_view reference);

std::string percent_decoded(std::string_view text);

/// A URI's path as a file's. Gives nothing if a segment holds what no file name can, such as `%2F`.
std::optional<std::filesystem::path> decoded_path(std::string_view path);

/// The file's URI. Links among its folders are followed before `..` applies, as the system does.
std::string file_uri(std::filesystem::path const& file);
/// The file's URI by the text of its path alone.
std::string lexical_file_uri(std::filesystem::path const& file);
std::optional<std::filesystem::path> file_of(std::string_view uri);

/// The URI without `default_base_uri`.
std::string display_uri(std::string_view uri);

/// How many bytes of a URI a message shows.
inline constexpr std::size_t max_shown_uri_size = 400;
/// `display_uri`, shortened and quoted.
std::string quoted_uri(std::string_view uri);

} // namespace sluice::detail
