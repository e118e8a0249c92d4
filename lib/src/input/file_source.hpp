#pragma once

#include <algorithm>
#include <chrono>
#include <string>

#include "input/folder.hpp"
#include "input/text_source.hpp"

namespace sluice::detail {

/// A time by the clock that stamps files.
using file_time = std::chrono::nanoseconds;
file_time file_time_now();

/// An open file, or standard input. Only a regular file can be read at an offset. That uses `pread`, because
/// a mapped file that is cut short kills the process.
class file_source final : public text_source {
public:
    /// `-` is standard input.
    explicit file_source(std::string const& path);
    ~file_source() override;

    /// The `errno` of opening the file, or 0.
    [[nodiscard]] int failure() const { return failure_; }
    [[nodiscard]] bool is_regular() const { return is_regular_; }
    /// The size at the time when the file was opened.
    [[nodiscard]] std::uint64_t size() const { return size_ - std::min(start_, size_); }
    /// Whether the file was cut short after the run began and before it was opened.
    [[nodiscard]] bool has_shrunk_since(input_file const& listed, file_time run_start) const;

    read_result read(std::uint64_t offset, std::span<char> into) const override;
    /// Moves offset 0 forward, as past a byte-order mark.
    void skip(std::uint64_t bytes) { start_ += bytes; }
    /// Leaves standard input at the offset, as plain reads would have.
    void leave_at(std::uint64_t offset) const;

    // These two also work on pipes and devices.

    /// Whether `read_some` would return at once, or does within the time.
    [[nodiscard]] bool becomes_ready(int milliseconds) const;
    /// A size of 0 without a failure is the end.
    read_result read_some(std::span<char> into) const;

private:
    /// The `errno` for a read that found no bytes at offset `end`, or 0 if the file truly ends there.
    [[nodiscard]] int failure_at_end(std::uint64_t end) const;

    int descriptor_;
    bool is_owned_;
    bool is_regular_ = false;
    int failure_ = 0;
    std::uint64_t start_ = 0;
    std::uint64_t size_ = 0;
    std::uint64_t inode_ = 0;
    file_time changed_{};
};

} // namespace sluice::detail
