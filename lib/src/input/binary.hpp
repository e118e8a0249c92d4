#pragma once
// Reading binary records from bytes that may be cut anywhere.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "value/bytes.hpp"

namespace sluice::detail {

inline std::uint64_t little_endian(std::string_view bytes, std::size_t at, std::size_t size) {
    std::uint64_t value = 0;
    for (std::size_t i = size; i-- > 0;)
        value = value << 8U | byte_of(bytes[at + i]);
    return value;
}

/// Removes up to `max` bytes from the front, and returns them.
inline std::string_view take_front(std::string_view& bytes, std::uint64_t max) {
    std::string_view const front = bytes.substr(0, std::min<std::uint64_t>(max, bytes.size()));
    bytes.remove_prefix(front.size());
    return front;
}

/// Moves bytes into `record` until it has `size` bytes. Returns whether it is complete.
inline bool fill_record(std::string& record, std::size_t size, std::string_view& bytes) {
    if (record.size() < size)
        record += take_front(bytes, size - record.size());
    return record.size() >= size;
}

inline bool is_all_zeros(std::string_view bytes) {
    return bytes.find_first_not_of('\0') == std::string_view::npos;
}

/// A size that the libraries which count in 32 bits can take.
inline std::uint32_t clamped_size(std::size_t size) {
    return static_cast<std::uint32_t>(std::min<std::size_t>(size, 1U << 30U));
}

} // namespace sluice::detail
