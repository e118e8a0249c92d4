#pragma once

#include <algorithm>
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

    /// Returns the name's number, and gives the next number to a name that is new.
    std::uint32_t add(std::string_view name);

    [[nodiscard]] std::size_t size() const { return names_.size(); }
    [[nodiscard]] std::string const& operator[](std::size_t number) const { return names_[number]; }
    [[nodiscard]] std::vector<std::string> const& names() const { return names_; }

    [[nodiscard]] std::uint32_t find(std::string_view name) const {
        return names_.empty() ? absent : find(name, word_pair::of(name));
    }

    /// `find` in an index that is not empty, where 16 bytes can be read at `name` whatever its size.
    [[nodiscard]] std::uint32_t find_padded(std::string_view name) const {
        return find(name, word_pair::of_padded(name));
    }

private:
    static constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15ULL;

    struct slot {
        word_pair words;
        std::uint32_t size = 0;
        std::uint32_t number = absent;
    };

    [[nodiscard]] std::size_t home_of(std::string_view name, word_pair words) const {
        std::uint64_t hash = (words.first + std::rotl(words.second, 29)) * multiplier;
        for (std::size_t at = 16; at < name.size(); at += 8) {
            std::uint64_t const word = load_word(name.data() + std::min(at, name.size() - 8));
            hash = (std::rotl(hash, 23) ^ word) * multiplier;
        }
        return hash >> shift_;
    }

    [[nodiscard]] std::uint32_t find(std::string_view name, word_pair words) const {
        for (slot const* probe = slots_.data() + home_of(name, words);; ++probe) {
            std::uint64_t const difference = (probe->words.first ^ words.first) |
                                             (probe->words.second ^ words.second) |
                                             (probe->size ^ name.size());
            if ((difference == 0 && (name.size() <= 16 || names_[probe->number] == name)) ||
                probe->number == absent)
                return probe->number;
        }
    }

    void place(std::uint32_t number);
    void rebuild();

    std::vector<std::string> names_;
    std::vector<slot> slots_; ///< Probing never wraps: the last slot is always free.
    unsigned shift_ = 63;
};

} // namespace sluice::detail
