#pragma once

#include <sluice/error.hpp>
#include <sluice/schema.hpp>

namespace sluice::detail {

/// The limit on one schema document, after decompression.
inline constexpr std::size_t max_schema_size = std::size_t{256} << 20U;

/// The bytes of a schema file or pipe. Throws `schema_error`.
std::string read_schema_file(std::filesystem::path const& file, std::size_t max_size = max_schema_size);

/// The bytes as UTF-8, however they were compressed or encoded. Throws `decode_error`.
std::string decode_schema(std::string_view bytes, std::size_t max_size);

/// The regular files at any depth, in name order, each once whatever links there are. Names that start with a
/// dot are left out. Throws `schema_error`.
std::vector<std::filesystem::path> files_under(std::filesystem::path const& folder);

} // namespace sluice::detail
