#pragma once

#include <cerrno>
#include <cstdint>
#include <span>

#include "runtime/interface.hpp"

namespace sluice::detail {

/// The `errno` that stands for a file that has been cut short during the run.
inline constexpr int file_has_shrunk = ENODATA;

/// A text that any thread can read at any offset.
class text_source : public interface {
public:
    struct read_result {
        std::size_t size = 0; ///< Less than was asked for only if there is no more, for now.
        int failure = 0;      ///< An `errno`.
    };
    virtual read_result read(std::uint64_t offset, std::span<char> into) const = 0;
};

} // namespace sluice::detail
