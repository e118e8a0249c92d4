#pragma once
// Tells what a stream is from its first bytes.

#include <optional>
#include <string>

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
    unread, ///< Neither text nor anything that Sluice can unpack.
};

struct stream_start {
    stream_format format = stream_format::text;
    std::string_view encoding = {}; ///< Set if the text's first bytes show it.
    std::size_t mark_size = 0;      ///< The size of a UTF-8 byte-order mark, if there is one.
    std::string refusal = {};       ///< For `unread`: what it is, and what to do.
};

/// Identifies a stream by the first `signature_size` bytes, or by all if it is shorter.
stream_start identify(std::string_view start, named_content named = named_content::anything);

/// Identifies a stream by fewer bytes, for a slow pipe. Empty if more could change the answer.
std::optional<stream_start> identify_early(std::string_view start, named_content named);

/// The encoding to convert a text from, or nothing for UTF-8. `named` is the user's choice, if any.
std::string_view source_encoding(stream_start const& text, std::string_view named);

/// Where the text starts, past any byte-order mark, if a file with these first `signature_size` bytes is
/// plain UTF-8 that needs no decoder.
std::optional<std::size_t> plain_text_start(std::string_view start, std::string const& encoding,
                                            std::string_view file_name = {});

} // namespace sluice::detail
