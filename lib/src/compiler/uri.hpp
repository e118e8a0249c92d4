#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace sluice::detail {

/// The base of a schema that has none. Users never see it.
inline constexpr std::string_view nowhere = "sluice://schema/";

struct resolved_uri {
    std::string document;
    std::string fragment; ///< Decoded.
};

/// Characters that a URI should have escaped are accepted. Gives nothing if the reference is beyond repair.
std::optional<resolved_uri> resolve_uri(std::string_view base, std::string_view reference);

std::string percent_decoded(std::string_view text);
std::string file_uri(std::filesystem::path const& file);
std::optional<std::filesystem::path> file_of(std::string_view uri);

/// The URI without `nowhere`.
std::string shown(std::string_view uri);

} // namespace sluice::detail
