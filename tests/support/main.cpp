#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"

#include <iostream>

int main(int argc, char** argv) try {
    return Catch::Session{}.run(argc, argv);
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
