#pragma once

#include <algorithm>
#include <string>

#include "input/text_source.hpp"

namespace sluice::detail {

/// An open file, or standard input. As a text source it must be regular. It is read with `pread`, because a
/// mapped file that is cut short kills the process.
class file_source final : public text_source {
public:
    /// `-` is standard input.
    explicit file_source(std::string const& path);
    file_source(file_source const&) = delete;
    file_source& operator=(file_source const&) = delete;
    ~file_source() override;

    /// The `errno` of opening it, or 0.
    [[nodiscard]] int failure() const { return failure_; }
    [[nodiscard]] bool is_regular() const { return is_regular_; }
    /// As it was when the file was opened.
    [[nodiscard]] std::uint64_t size() const { return size_ - std::min(start_, size_); }

    read_result read(std::uint64_t offset, std::span<char> into) const override;
    /// Offsets count from that many bytes further on.
    void skip(std::uint64_t bytes) { start_ += bytes; }
    /// Leaves standard input at the offset, as plain reads would have.
    void leave_at(std::uint64_t offset) const;

    // For any file.

    /// Whether `read_some` would return at once, or does within the time.
    [[nodiscard]] bool becomes_ready(int milliseconds) const;
    /// A size of 0 without a failure is the end.
    read_result read_some(std::span<char> into) const;

private:
    int descriptor_;
    bool is_owned_;
    bool is_regular_ = false;
    int failure_ = 0;
    std::uint64_t start_ = 0;
    std::uint64_t size_ = 0;
};

} // namespace sluice::detail
