#pragma once
// The man page and the shell completions, made from the declarations that parse the command line.

#include <string>
#include <string_view>
#include <vector>

namespace sluice::app {

struct option_usage {
    std::string name;       ///< With its dashes.
    std::string value_name; ///< Empty for a switch. `a|b` are choices, and `FILE` and `DIR` are paths.
    std::string help;
    std::string group; ///< Empty for the first, which has no heading.
};

struct command_usage {
    std::string name;
    std::string help;
    std::vector<option_usage> options;
    bool takes_files = false;
};

struct program_usage {
    std::vector<option_usage> options;
    std::vector<command_usage> commands;
};

std::string bash_completion(program_usage const& program);
std::string zsh_completion(program_usage const& program);

/// A section of the man page for each command.
std::string manual_options(program_usage const& program);
/// Escapes plain text for the man page.
std::string manual_text(std::string_view text);

} // namespace sluice::app
