#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "value/bytes.hpp"

namespace sluice::detail {

/// A set of bytes that can pass over a run of its members many at a time. It reads only the text.
class byte_set {
public:
    constexpr byte_set() = default;

    constexpr void add(unsigned char byte) {
        members_[byte] = 1;
        by_low_half_[(byte & 0x0FU) + (byte < 0x80 ? 0 : 16)] |=
            static_cast<std::uint8_t>(1U << (byte / 16U % 8));
    }
    [[nodiscard]] constexpr byte_set with(std::string_view bytes) const {
        byte_set more = *this;
        for (char const byte : bytes)
            more.add(byte_of(byte));
        return more;
    }
    [[nodiscard]] constexpr bool contains(char byte) const { return members_[byte_of(byte)] != 0; }

    /// The offset of the first byte from `from` on that is no member, or the text's size.
    [[nodiscard]] std::size_t end_of_run(std::string_view text, std::size_t from) const;
    /// The same, as CPUs without AVX2 find it.
    [[nodiscard]] std::size_t portable_end_of_run(std::string_view text, std::size_t from) const;

private:
    std::array<std::uint8_t, 256> members_{};
    /// For a byte's low four bits, a bit for each value of the next three. ASCII first, then the rest.
    std::array<std::uint8_t, 32> by_low_half_{};
};

inline constexpr byte_set alphanumeric_bytes =
    byte_set{}.with("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");

} // namespace sluice::detail
