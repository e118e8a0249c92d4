#include "support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include <sys/wait.h>

namespace testing {

std::string read_file(std::filesystem::path const& file) {
    std::ifstream const stream{file, std::ios::binary};
    if (!stream)
        throw std::runtime_error{"cannot read " + file.string()};
    std::ostringstream bytes;
    bytes << stream.rdbuf();
    return bytes.str();
}

scratch::scratch() {
    std::string name = std::filesystem::temp_directory_path() / "sluice-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        throw std::runtime_error{"cannot make a temporary folder"};
    path_ = name;
}

scratch::~scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path scratch::write(std::string const& name, std::string_view bytes) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::ofstream{path_ / name, std::ios::binary} << bytes;
    return path_ / name;
}

command_result scratch::run(std::string const& script) const {
    write(".script", script);
    std::string const command = "cd '" + path_.string() +
                                "' && PATH='" SLUICE_PROGRAMS_DIR
                                "':$PATH timeout 300 bash .script </dev/null >.out 2>.err";
    int const status = std::system(command.c_str());
    return {WEXITSTATUS(status), read(".out"), read(".err")};
}

} // namespace testing
