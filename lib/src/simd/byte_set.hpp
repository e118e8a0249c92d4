#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "simd/kernel.hpp"
#include "simd/words.hpp"

namespace sluice::detail {

/// A set of bytes that can pass over a run of its members many at a time. It reads only the text.
class byte_set {
public:
    constexpr void add(unsigned char byte) {
        members_[byte] = true;
        std::int8_t& row = rows_[(byte & 0x0FU) + (byte < 0x80 ? 0 : 16)];
        row = static_cast<std::int8_t>(row | 1 << (byte / 16 % 8));
    }
    [[nodiscard]] constexpr byte_set with(std::string_view bytes) const {
        byte_set more = *this;
        for (char const byte : bytes)
            more.add(byte_of(byte));
        return more;
    }
    [[nodiscard]] constexpr bool contains(char byte) const { return members_[byte_of(byte)]; }
    /// For each value of a byte's low four bits, a bit for each value of the next three. There are 16 rows
    /// for ASCII, and then 16 for the other bytes.
    [[nodiscard]] std::int8_t const* rows() const { return rows_.data(); }

    /// The offset of the first byte from `from` on that is no member, or the text's size.
    [[nodiscard]] std::size_t end_of_run(std::string_view text, std::size_t from) const {
        if (text.size() >= 16)
            return default_kernel().end_of_run(*this, text, from);
        while (from < text.size() && contains(text[from]))
            ++from;
        return from;
    }

private:
    std::array<bool, 256> members_{};
    alignas(16) std::array<std::int8_t, 32> rows_{};
};

inline constexpr byte_set alphanumeric_bytes =
    byte_set{}.with("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");

} // namespace sluice::detail
