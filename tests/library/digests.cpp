#include <set>

#include "sequences/digest_table.hpp"
#include "support/catch.hpp"
#include "value/hashing.hpp"

namespace digests {

using sluice::detail::digest;
using sluice::detail::hasher;

TEST_CASE("digests: a big table finds each key's index, however it packs them") {
    sluice::detail::run_resources const resources{std::make_shared<sluice::memory_pool>(1U << 30U)};
    sluice::detail::digest_table table{resources};
    constexpr std::uint64_t count = 420'000; // Its index is rebuilt once it is partitioned.
    // Long stretches have only numbers, whose high words are implied. Each other key has a number's low word.
    auto const key_of = [](std::uint64_t n) {
        bool const is_other = n / 100'000 % 2 == 1 && n % 1000 == 999;
        digest const number = hasher::of_process().of_number((n - (is_other ? 1 : 0)) * 100, 7, false);
        return digest{number.low, number.high ^ (is_other ? 1 : 0)};
    };
    auto const index_of = [](std::uint64_t n) { return n < 300'000 ? n * 101 : ~(n * n); };
    std::uint64_t right = 0;
    for (std::uint64_t n = 0; n < count; ++n)
        right += !table.find(key_of(n)) && table.try_insert(key_of(n), index_of(n)) ? 1 : 0;
    for (std::uint64_t n = 0; n < count; ++n)
        right += table.find(key_of(n)) == index_of(n) ? 1 : 0;
    CHECK(right == 2 * count);
}

TEST_CASE("digests: a string has one, however it is read") {
    hasher const& hashes = hasher::of_process();
    std::string const letters = "abcdefghijklmnopqrstuvwxyz0123456789";
    std::set<digest> all;
    for (std::size_t size = 1; size <= 20; ++size) {
        std::string_view const text{letters.data(), size};
        sluice::detail::string_hasher pieces{hashes};
        pieces.add(text.substr(0, size / 2));
        pieces.add(text.substr(size / 2));
        CHECK((hashes.of_string(text) == hashes.of_padded_string(text) &&
               hashes.of_string(text) == pieces.result()));
        all.insert({hashes.of_string(text), hashes.of_string(std::string(size - 1, '\0'))});
        for (std::size_t at = 0; at < size; ++at)
            all.insert(hashes.of_string(std::string{text}.replace(at, 1, "!")));
    }
    CHECK(all.size() == 2 * 20 + 20 * 21 / 2);
}

TEST_CASE("digests: numbers and literals differ, also where a number no longer fits in a word") {
    hasher const& hashes = hasher::of_process();
    std::set<digest> all{hashes.of_literal('t'), hashes.of_literal('f'), hashes.of_literal('n'),
                         hasher::absent, hashes.of_empty_array()};
    for (std::uint64_t const head :
         {1'000'000'000'000'000'000U, 1'000'000'000'000'000'001U, 1'000'000'000'000'000'100U})
        for (std::int64_t magnitude = -60; magnitude < 60; ++magnitude)
            all.insert({hashes.of_number(head, magnitude, false), hashes.of_number(head, magnitude, true)});
    CHECK(all.size() == 5 + 3 * 120 * 2);
}

} // namespace digests
