#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "value/bytes.hpp"

namespace sluice::detail {

/// Numbers a schema's strings 0, 1, 2… and finds them again. Up to 16 bytes are compared as two words.
class name_index {
public:
    static constexpr std::uint32_t absent = UINT32_MAX;

    /// The name's number, which is new if the name is.
    std::uint32_t add(std::string_view name);

    [[nodiscard]] std::size_t size() const { return names_.size(); }
    [[nodiscard]] std::string const& operator[](std::size_t number) const { return names_[number]; }
    [[nodiscard]] std::vector<std::string> const& names() const { return names_; }

    [[nodiscard]] std::uint32_t find(std::string_view name) const {
        return names_.empty() ? absent : find(name, start_of(name));
    }

    /// `find` in an index that is not empty, where 16 bytes can be read at `name` whatever its size.
    [[nodiscard]] std::uint32_t find_padded(std::string_view name) const {
        char const* const keep = keep_masks.data() + 16 - std::min<std::size_t>(name.size(), 16);
        return find(name, {load_word(name.data()) & load_word(keep),
                           load_word(name.data() + 8) & load_word(keep + 8)});
    }

private:
    /// The first 16 bytes, padded with zeros.
    struct start {
        std::uint64_t first = 0;
        std::uint64_t second = 0;
    };
    struct slot {
        start words;
        std::uint32_t size = 0;
        std::uint32_t number = absent;
    };

    static constexpr auto keep_masks = [] {
        std::array<char, 32> masks{};
        std::fill_n(masks.begin(), 16, '\xFF');
        return masks;
    }();

    static std::uint64_t load_partial_word(char const* bytes, std::size_t size) {
        if (size >= 4) {
            std::uint32_t low = 0;
            std::uint32_t high = 0;
            std::memcpy(&low, bytes, 4);
            std::memcpy(&high, bytes + size - 4, 4);
            return low | (std::uint64_t{high} << (8 * (size - 4)));
        }
        std::uint64_t word = 0;
        for (std::size_t i = 0; i < size; ++i)
            word |= std::uint64_t{byte_of(bytes[i])} << (8 * i);
        return word;
    }

    static start start_of(std::string_view name) {
        if (name.size() <= 8)
            return {load_partial_word(name.data(), name.size()), 0};
        return {load_word(name.data()),
                load_partial_word(name.data() + 8, std::min<std::size_t>(name.size() - 8, 8))};
    }

    [[nodiscard]] std::size_t home_of(std::string_view name, start words) const {
        std::uint64_t hash = (words.first + std::rotl(words.second, 29)) * multiplier_;
        for (std::size_t at = 16; at < name.size(); at += 8)
            hash =
                (std::rotl(hash, 23) ^ load_word(name.data() + std::min(at, name.size() - 8))) * multiplier_;
        return hash >> shift_;
    }

    [[nodiscard]] std::uint32_t find(std::string_view name, start words) const {
        for (slot const* probe = slots_.data() + home_of(name, words);; ++probe) {
            std::uint64_t const difference = (probe->words.first ^ words.first) |
                                             (probe->words.second ^ words.second) |
                                             (probe->size ^ name.size());
            if ((difference == 0 && (name.size() <= 16 || names_[probe->number] == name)) ||
                probe->number == absent)
                return probe->number;
        }
    }

    /// Returns whether the name got its home slot.
    bool place(std::uint32_t number);
    void rebuild();

    std::vector<std::string> names_;
    std::vector<slot> slots_; ///< Probing never wraps: the last slot is always free.
    std::uint64_t multiplier_ = 0x9E3779B97F4A7C15ULL;
    unsigned shift_ = 63;
};

} // namespace sluice::detail
