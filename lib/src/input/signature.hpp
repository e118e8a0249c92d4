#pragma once
// Tells what a stream is from its first bytes.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "input/file_names.hpp"

namespace sluice::detail {

inline constexpr std::size_t signature_size = 512;

enum class stream_format {
    text,
    gzip,
    bzip2,
    xz,
    zstd_or_lz4,
    zip,
    tar,
    zeros,  ///< An empty tar, or a text that starts with a hole. Only what follows can tell.
    unread, ///< It is no text, and nothing that Sluice can unpack.
};

struct stream_start {
    stream_format format = stream_format::text;
    std::string_view encoding = {}; ///< Of a text that shows its own.
    std::size_t mark_size = 0;      ///< Of UTF-8's byte-order mark.
    std::string refusal = {};       ///< For `unread`: what it is, and what to do.
};

/// From the first `signature_size` bytes of a stream, or all of a shorter one.
stream_start identify(std::string_view start, named_content named = named_content::anything);

/// From fewer bytes. Empty if they do not settle it.
std::optional<stream_start> identify_early(std::string_view start, named_content named);

/// The encoding to convert a text from, or nothing for UTF-8. `named` is the user's choice, if any.
std::string_view source_encoding(stream_start const& text, std::string_view named);

/// From a file's first `signature_size` bytes (or all of it): how many bytes to skip (a byte-order mark)
/// if it is plain UTF-8 that needs no decoder.
std::optional<std::size_t> plain_text_start(std::string_view start, std::string const& encoding,
                                            std::string_view file_name = {});

} // namespace sluice::detail
