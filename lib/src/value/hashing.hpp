#pragma once
// The canonical hash: values get one digest exactly when JSON Schema calls them equal, but for collisions.
//
// Each kind of thing is hashed under its own random secret, which is its tag. An array chains its items'
// digests. An object hashes the sum of name × value over its members, so order does not count but swapping
// two values does. The secrets are drawn once per process, so compiled schemas can hold digests.

#include <array>
#include <bit>
#include <cstddef>
#include <string_view>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "value/digest.hpp"
#include "value/scalar.hpp"

namespace sluice::detail {

class hasher {
public:
    /// The process's hasher.
    static hasher const& instance();

    [[nodiscard]] digest of_string(std::string_view value) const {
        return hash(strings, value.data(), value.size());
    }
    /// Were names hashed as strings are, {"a":"b"} would equal {"b":"a"}.
    /// It is odd, so a product loses no bits.
    [[nodiscard]] digest of_name(std::string_view name) const {
        digest const found = hash(names, name.data(), name.size());
        return {found.low | 1U, found.high};
    }
    /// A number of at most 19 significant digits, by the fields of its `decimal`.
    [[nodiscard]] digest of_number(std::uint64_t head, std::int64_t magnitude, bool negative) const {
        std::array const words{head, static_cast<std::uint64_t>(magnitude) * 2 + (negative ? 1 : 0)};
        return hash(numbers, words.data(), sizeof words);
    }
    [[nodiscard]] digest of_number(decimal const& value) const;
    /// `true`, `false` or `null`, by its first letter.
    [[nodiscard]] digest of_literal(char first) const { return hash(literals, &first, 1); }
    [[nodiscard]] digest of_absent() const { return of_literal('\0'); }
    [[nodiscard]] digest of(scalar const& value) const;

    /// An array's digest starts as that of the empty one, and takes its items in turn.
    [[nodiscard]] digest of_empty_array() const { return empty_array_; }
    [[nodiscard]] digest with_item(digest array, digest item) const { return of_pair(arrays, array, item); }

    /// The sum starts from zero and takes an object's members in any order.
    [[nodiscard]] static digest with_member(digest sum, digest name, digest value) {
        __extension__ using wide = unsigned __int128;
        return std::bit_cast<digest>(std::bit_cast<wide>(sum) +
                                     std::bit_cast<wide>(name) * std::bit_cast<wide>(value));
    }
    /// Without this step, the products of nested objects would commute.
    [[nodiscard]] digest of_object(digest sum) const { return hash(objects, &sum, sizeof sum); }

private:
    friend class string_hasher;
    enum purpose : std::size_t { strings, names, numbers, long_numbers, literals, arrays, objects, purposes };
    using secret = std::array<unsigned char, XXH3_SECRET_DEFAULT_SIZE>;

    hasher();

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
    string_hasher();
    void add(std::string_view piece);
    [[nodiscard]] digest result() const;

private:
    XXH3_state_t state_{};
};

} // namespace sluice::detail
