#pragma once
// The canonical hash: values get one digest exactly when JSON Schema calls them equal, but for collisions.
//
// Short strings and numbers cannot collide among themselves: they are only permuted, under a secret.
// Each kind of thing is hashed under its own random secret, which is its tag. An array chains its items'
// digests. An object hashes the sum of name × value over its members, so order does not count but swapping
// two values does. The secrets are drawn once per process, so compiled schemas can hold digests.
// Shards on several machines share a key instead, and compile the schema under it.

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "value/bytes.hpp"
#include "value/digest.hpp"
#include "value/scalar.hpp"

namespace sluice::detail {

class hasher {
public:
    /// The hasher of every schema but those that are compiled for shards.
    static hasher const& of_process();

    static std::string random_key();
    /// Throws `std::invalid_argument` unless the key is from `random_key`.
    explicit hasher(std::string_view key);

    [[nodiscard]] digest of_string(std::string_view value) const {
        return is_short(value) ? of_short_string(word_pair::of(value), value.size()) : of_long_string(value);
    }
    /// `of_string` where 16 bytes can be read from the value's start, which spares branches on its size.
    [[nodiscard, gnu::always_inline]] digest of_padded_string(std::string_view value) const {
        return is_short(value) ? of_short_string(word_pair::of_padded(value), value.size())
                               : of_long_string(value);
    }
    /// Names have their own secret, or {"a":"b"} would equal {"b":"a"}. The digest is odd, so multiplying by
    /// it loses no bits.
    [[nodiscard]] digest of_name(std::string_view name) const {
        digest const found = hash(names, name.data(), name.size());
        return {found.low | 1U, found.high};
    }
    /// A number of at most 19 significant digits, by the fields of its `decimal`.
    [[nodiscard, gnu::always_inline]] digest of_number(std::uint64_t head, std::int64_t magnitude,
                                                       bool negative) const {
        // Most numbers leave the head's last two digits free, and the other fields fit there.
        std::uint64_t const scale = static_cast<std::uint64_t>(magnitude + 24) * 2 + (negative ? 1 : 0);
        if (head % 100 != 0 || scale >= 100) [[unlikely]]
            return permuted(numbers, head, scale);
        // Each operation can be undone, so distinct numbers give distinct words.
        std::uint64_t word = ((head + scale) ^ key_word(numbers, 4)) * 0xBF58476D1CE4E5B9U;
        word = ((word ^ word >> 32U) + key_word(numbers, 5)) * 0x94D049BB133111EBU;
        word = ((word ^ word >> 29U) + key_word(numbers, 6)) * 0xD6E8FEB86659FD93U;
        return digest::from_word(word ^ word >> 32U);
    }
    [[nodiscard]] digest of_number(decimal const& value) const;
    /// `true`, `false` or `null`, by its first letter.
    [[nodiscard]] digest of_literal(char first) const {
        std::size_t const which = byte_of(first) % 12U; // The remainders of `t`, `f`, `n` and `[` differ.
        return {key_word(literals, 2 * which), key_word(literals, 2 * which + 1)};
    }
    [[nodiscard]] digest of(scalar const& value) const;

    /// Stands for a value that is absent from a key.
    static constexpr digest absent = digest::from_word(1);
    /// Adds a part to a compound key. The parts are hashed under secrets already, so this needs none.
    [[nodiscard]] static digest with_part(digest earlier, digest part) {
        std::array const words{earlier.low, earlier.high, part.low, part.high};
        XXH128_hash_t const result = XXH3_128bits(words.data(), sizeof words);
        return {result.low64, result.high64};
    }

    /// An array's digest starts as that of the empty one, and takes its items in turn.
    [[nodiscard]] digest of_empty_array() const { return empty_array_; }
    [[nodiscard]] digest with_item(digest array, digest item) const { return of_pair(arrays, array, item); }

    /// Adds a member to an object's sum, which starts from zero and takes the members in any order.
    [[nodiscard]] static digest with_member(digest sum, digest name, digest value) {
        __extension__ using wide = unsigned __int128;
        auto const joined = [](digest words) { return wide{words.high} << 64U | words.low; };
        wide const total = joined(sum) + joined(name) * joined(value);
        return {static_cast<std::uint64_t>(total), static_cast<std::uint64_t>(total >> 64U)};
    }
    /// Turns the sum into the object's digest. Otherwise the products of nested objects would commute.
    [[nodiscard]] digest of_object(digest sum) const { return permuted(objects, sum.low, sum.high); }

private:
    friend class string_hasher;
    enum purpose : std::size_t {
        strings,
        short_strings,
        names,
        numbers,
        long_numbers,
        literals,
        arrays,
        objects,
        purposes
    };
    using secret = std::array<unsigned char, XXH3_SECRET_DEFAULT_SIZE>;

    [[nodiscard]] std::uint64_t key_word(purpose use, std::size_t which) const {
        return load_word(reinterpret_cast<char const*>(secrets_[use].data()) + 8 * which);
    }
    /// A Feistel network, so distinct words give distinct digests.
    [[nodiscard, gnu::always_inline]] digest permuted(purpose use, std::uint64_t low,
                                                      std::uint64_t high) const {
        high ^= folded_product(low ^ key_word(use, 0));
        low ^= folded_product(high ^ key_word(use, 1));
        high ^= folded_product(low ^ key_word(use, 2));
        return {low ^ folded_product(high ^ key_word(use, 3)), high};
    }
    /// A short string leaves the last of 16 bytes free for its size.
    static bool is_short(std::string_view value) { return value.size() < sizeof(digest); }
    [[nodiscard]] digest of_short_string(word_pair words, std::uint64_t size) const {
        return permuted(short_strings, words.first, words.second | size << 56U);
    }
    [[nodiscard, gnu::noinline, gnu::flatten]] digest of_long_string(std::string_view value) const {
        return hash(strings, value.data(), value.size());
    }

    [[nodiscard, gnu::always_inline]] digest hash(purpose use, void const* data, std::size_t size) const {
        unsigned char const* const key = secrets_[use].data();
        // XXH3's own first step, taken here so that it is inlined.
        XXH128_hash_t const result =
            size <= 16 ? XXH3_len_0to16_128b(static_cast<unsigned char const*>(data), size, key, 0)
                       : XXH3_128bits_withSecret(data, size, key, sizeof(secret));
        return {result.low64, result.high64};
    }
    [[nodiscard, gnu::flatten]] digest of_pair(purpose use, digest first, digest second) const {
        std::array const words{first.low, first.high, second.low, second.high};
        return hash(use, words.data(), sizeof words);
    }

    alignas(64) std::array<secret, purposes> secrets_{};
    digest empty_array_;
};

/// Gives `hasher::of_string` of a string that arrives in pieces.
class string_hasher {
public:
    explicit string_hasher(hasher const& hashes);
    void add(std::string_view piece);
    [[nodiscard]] digest result() const;

private:
    hasher const& hashes_;
    XXH3_state_t state_{};
    std::string start_; ///< The first 16 bytes, which are all of a short string.
};

} // namespace sluice::detail
