#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sluice::app {

/// The reader of a pipe has gone, which is no cause for a message.
struct output_closed : std::exception {};

/// What tells one regular file from another.
struct file_identity {
    std::uint64_t device;
    std::uint64_t inode;

    /// Nothing for a pipe, a device or a missing file. `-` is the descriptor.
    static std::optional<file_identity> of(std::string const& path, int descriptor);
    friend bool operator==(file_identity const&, file_identity const&) = default;
};

/// Buffered output that blocks while its reader is slow. Its members throw if a write fails.
class output_file {
public:
    output_file(int descriptor, std::string name) : descriptor_{descriptor}, name_{std::move(name)} {}
    /// `-` is standard output. The file keeps what it holds until `truncate`.
    explicit output_file(std::string const& path);
    output_file(output_file const&) = delete;
    output_file& operator=(output_file const&) = delete;
    ~output_file();

    [[nodiscard]] std::optional<file_identity> identity() const {
        return file_identity::of("-", descriptor_);
    }
    [[nodiscard]] bool is_terminal() const;
    void truncate();

    /// Append a line's text here, then call `end_line`.
    std::string pending;
    void end_line();
    void write_lines(std::string_view lines);
    void flush();
    /// Some file systems report a failed write only here.
    void close();

private:
    [[noreturn]] void fail() const;
    void write_all(std::string_view bytes) const;

    int descriptor_;
    bool is_owned_ = false;
    std::string name_;
};

/// Whether text on the descriptor should be in colour.
bool wants_colour(int descriptor);

} // namespace sluice::app
