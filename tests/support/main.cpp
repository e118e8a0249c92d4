#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"

#include <iostream>

int main(int argc, char** argv) try {
    Catch::Session session;
    session.configData().filenamesAsTags = true; // CTest's labels come from these tags.
    return session.run(argc, argv);
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
