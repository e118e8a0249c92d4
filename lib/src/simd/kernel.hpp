#pragma once
// The one seam for code that depends on the CPU. A kernel is a table of functions, compiled once for each
// instruction set from one source; the files in `kernels` do that. All kernels give the same answers.

#include <cstdint>
#include <span>
#include <string_view>

namespace sluice::detail {

class byte_set;
struct lane_scan;

/// A padded text ends in a NUL, after which this many bytes can be read. The NUL stops every scan, so a
/// kernel needs no bounds checks.
inline constexpr std::size_t text_padding = 128;

/// The state of a search for the end of a string or a container, by quotes and brackets alone.
struct extent_scan {
    std::uint64_t depth = 0;
    bool in_string = false;
    bool is_escaped = false;
};

struct kernel {
    std::string_view name;

    /// The size of the value that the padded text starts with, or `npos` if it goes on in the next text.
    std::size_t (*find_end)(extent_scan& scan, std::string_view text);
    /// The text is padded.
    std::uint64_t (*count_newlines)(std::string_view text);
    /// See `byte_set::end_of_run`. The text has at least 16 bytes, and needs no padding.
    std::size_t (*end_of_run)(byte_set const& set, std::string_view text, std::size_t from);
    /// The fast lane; see lane/lane.hpp.
    void (*scan_values)(lane_scan& scan);
};

extern kernel const portable_kernel, avx2_kernel, avx512_kernel, neon_kernel;

/// The kernels that this CPU can run, the fastest first.
std::span<kernel const* const> available_kernels();

/// The fastest kernel. The definition is weak, so that a benchmark can link another in its place.
kernel const& default_kernel();

} // namespace sluice::detail
