#include <cstdint>

#include "fuzz/fuzz.hpp"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max);

extern "C" int LLVMFuzzerTestOneInput(std::uint8_t const* data, std::size_t size) {
    testing::fuzz_target::named().fuzz({reinterpret_cast<char const*>(data), size});
    return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max,
                                               unsigned seed) {
    return seed % 16 == 0
               ? testing::fuzz_target::named().fresh_input(seed).copy(reinterpret_cast<char*>(data), max)
               : LLVMFuzzerMutate(data, size, max);
}
// NOLINTEND(readability-identifier-naming)
