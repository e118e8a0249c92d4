#include <iostream>

#include <sluice/asio.hpp>
#include <sluice/sluice.hpp>

int main() try {
    sluice::schema const rules = sluice::compile(sluice::array(sluice::string().min_len(1)).unique());
    std::string found;
    for (sluice::error const& error : sluice::validate(rules, R"(["a","a",""])").errors)
        found += error.path + " " + error.code + ";";
    std::cout << found << '\n';
    return found == " unique;[2] min_length;" ? 0 : 1;
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
