// In place of libFuzzer: runs a target on some fresh inputs, and on those in a folder, which once failed.

#include <filesystem>

#include "fuzz/fuzz.hpp"
#include "support/files.hpp"

int main(int argc, char** argv) try {
    for (unsigned seed = 0; seed < 300; ++seed) {
        std::cout << testing::fuzz_target::named().fresh_input(seed) << std::endl;
        testing::fuzz_target::named().fuzz(testing::fuzz_target::named().fresh_input(seed));
    }
    if (argc == 2 && std::filesystem::exists(argv[1])) {
        for (std::filesystem::path const& file : std::filesystem::directory_iterator{argv[1]}) {
            std::cout << file << std::endl;
            testing::fuzz_target::named().fuzz(testing::read_file(file));
        }
    }
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
