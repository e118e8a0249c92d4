#pragma once

#include <filesystem>
#include <string>

namespace testing {

std::string read_file(std::filesystem::path const& file);

struct command_result {
    int status = 0; ///< 128 and the signal's number, if one ended it.
    std::string out;
    std::string err;
};

/// A folder that lasts as long as the object.
class scratch {
public:
    scratch();
    scratch(scratch const&) = delete;
    scratch& operator=(scratch const&) = delete;
    ~scratch();

    [[nodiscard]] std::filesystem::path const& path() const { return path_; }
    std::filesystem::path write(std::string const& name, std::string_view bytes) const;
    [[nodiscard]] std::string read(std::string const& name) const { return read_file(path_ / name); }

    /// Runs a bash script here, with the built `sluice` on the path and nothing on standard input.
    command_result run(std::string const& script) const;

private:
    std::filesystem::path path_;
};

} // namespace testing
