// The guide's commands print what it says they do.

#include <sstream>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace testing;

namespace {

struct shown_command {
    std::string line;
    std::string printed = {};
};

std::vector<shown_command> commands_shown_in(std::string const& page) {
    std::vector<shown_command> shown;
    std::istringstream lines{page};
    bool is_in_block = false;
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("```"))
            is_in_block = line == "```console";
        else if (is_in_block && line.starts_with("$ "))
            shown.push_back({line.substr(2)});
        else if (is_in_block)
            shown.at(shown.size() - 1).printed += line + "\n";
    }
    return shown;
}

} // namespace

TEST_CASE("the guide's commands print what it shows") {
    scratch const home;
    std::filesystem::copy(SLUICE_SOURCE_DIR "/datasets", home.path(),
                          std::filesystem::copy_options::recursive);
    std::vector<shown_command> const shown = commands_shown_in(read_file(SLUICE_SOURCE_DIR "/docs/guide.md"));
    REQUIRE(shown.size() >= 5);
    for (auto const& [line, printed] : shown) {
        INFO(line);
        CHECK(home.run("exec 2>&1; " + line).out == printed);
    }
}
