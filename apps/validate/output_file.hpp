#pragma once

#include <cerrno>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "validate/compressor.hpp"

namespace sluice::app {

/// The reader of a pipe has gone, which is no cause for a message.
struct output_closed : std::exception {};

/// Throws a `std::system_error` that names the output.
[[noreturn]] void fail_to_write(std::string const& name, int cause = errno);

/// What tells one regular file from another.
struct file_identity {
    std::uint64_t device;
    std::uint64_t inode;

    /// Nothing for a pipe, a device or a missing file. `-` is the descriptor.
    static std::optional<file_identity> of(std::string const& path, int descriptor = -1);
    friend bool operator==(file_identity const&, file_identity const&) = default;
};

/// Buffered output that blocks while its reader is slow. Its members throw if a write fails.
class output_file {
public:
    /// The descriptor stays its owner's. Without a compressor, the text is written as it is.
    output_file(int descriptor, std::string name, std::unique_ptr<compressor> packer = nullptr)
        : descriptor_{descriptor}, name_{std::move(name)}, compressor_{std::move(packer)} {}

    [[nodiscard]] bool is_terminal() const;

    /// Append a line's text here, then call `end_line`.
    std::string pending;
    void end_line();
    void write_lines(std::string_view lines);
    /// A reader can then see all the lines so far.
    void flush();
    /// Writes the rest. It throws also if an earlier write has failed.
    void finish();

private:
    void write_pending(compressor::flush how);
    void write_text(std::string_view text, compressor::flush how);
    void write_all(std::string_view bytes);
    void throw_if_failed() const;

    int descriptor_;
    std::string name_;
    std::unique_ptr<compressor> compressor_;
    std::string compressed_;
    bool has_unflushed_ = false; ///< In the compressor.
    int failure_ = 0;            ///< The `errno` of a write.
};

/// Whether text on the descriptor should be in colour.
bool wants_colour(int descriptor);

} // namespace sluice::app
