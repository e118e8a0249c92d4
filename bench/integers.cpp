// sluice-integers COUNT EVERY
// Writes an array of scattered, distinct integers, except that each item whose index is a multiple of EVERY
// repeats the one at index / 2 + 1. With EVERY at 1, all are the same.

#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

int main(int argc, char** argv) {
    std::uint64_t const count = argc == 3 ? std::strtoull(argv[1], nullptr, 10) : 0;
    std::uint64_t const every = argc == 3 ? std::strtoull(argv[2], nullptr, 10) : 0;
    if (count == 0 || every == 0)
        return EXIT_FAILURE;
    constexpr std::ptrdiff_t longest_item = 32;
    std::vector<char> buffer(256U << 10U);
    char* const end = buffer.data() + buffer.size();
    char* at = buffer.data();
    for (std::uint64_t index = 0; index < count; ++index) {
        std::uint64_t const source = every == 1                         ? 1
                                     : index % every == 0 && index != 0 ? index / 2 + 1
                                                                        : index;
        *at++ = index == 0 ? '[' : ',';
        // An odd multiplier permutes the residues of a power of two.
        at = std::to_chars(at, end, source * 0x9E3779B97F4A7C15ULL % (std::uint64_t{1} << 48U)).ptr;
        if (index + 1 == count)
            *at++ = ']';
        if (end - at < longest_item || index + 1 == count) {
            if (std::fwrite(buffer.data(), static_cast<std::size_t>(at - buffer.data()), 1, stdout) != 1)
                return EXIT_FAILURE;
            at = buffer.data();
        }
    }
    return EXIT_SUCCESS;
}
