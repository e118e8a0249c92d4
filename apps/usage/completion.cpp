#include <algorithm>
#include <cctype>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "usage/usage.hpp"

namespace sluice::app {
namespace {

enum class value_kind : std::uint8_t { none, file, folder, choice, other };

value_kind kind_of(option_usage const& option) {
    std::string const& name = option.value_name;
    if (name.empty())
        return value_kind::none;
    if (name.find("FILE") != std::string::npos)
        return value_kind::file;
    if (name.find("DIR") != std::string::npos)
        return value_kind::folder;
    bool const has_placeholder =
        std::ranges::any_of(name, [](unsigned char c) { return std::isupper(c) != 0; });
    return has_placeholder ? value_kind::other : value_kind::choice;
}

std::string choices_of(option_usage const& option) {
    return boost::algorithm::replace_all_copy(option.value_name, "|", " ");
}

std::string names_of(std::vector<option_usage> const& options) {
    std::string names;
    for (option_usage const& option : options)
        names += (names.empty() ? "" : " ") + option.name;
    return names;
}

std::string shell_quoted(std::string const& text) {
    return "'" + boost::algorithm::replace_all_copy(text, "'", R"('\'')") + "'";
}

std::string bash_value_case(command_usage const& command, option_usage const& option) {
    value_kind const kind = kind_of(option);
    if (kind == value_kind::none)
        return "";
    return fmt::format("    {}:{}) {} ;;\n", command.name, option.name,
                       kind == value_kind::file     ? "compopt -o default"
                       : kind == value_kind::folder ? "compopt -o dirnames"
                       : kind == value_kind::choice ? "words=" + shell_quoted(choices_of(option))
                                                    : "return");
}

/// Takes away the meaning that the characters have in a specification of `_arguments`.
std::string zsh_escaped(std::string_view text) {
    std::string out;
    for (char const c : text)
        out.append(std::string_view{"\\[]:"}.find(c) != std::string_view::npos ? "\\" : "").push_back(c);
    return out;
}

std::string zsh_specification(option_usage const& option) {
    value_kind const kind = kind_of(option);
    if (kind == value_kind::none)
        return fmt::format("{}[{}]", option.name, zsh_escaped(option.help));
    return fmt::format("*{}=[{}]:{}:{}", option.name, zsh_escaped(option.help),
                       zsh_escaped(option.value_name),
                       kind == value_kind::file     ? "_files"
                       : kind == value_kind::folder ? "_files -/"
                       : kind == value_kind::choice ? "(" + choices_of(option) + ")"
                                                    : " ");
}

std::string zsh_specifications(std::vector<option_usage> const& options) {
    std::string out;
    for (option_usage const& option : options)
        out += " \\\n        " + shell_quoted(zsh_specification(option));
    return out;
}

} // namespace

std::string bash_completion(program_usage const& program) {
    std::string first_words = names_of(program.options);
    std::string cases;
    for (command_usage const& command : program.commands) {
        first_words += " " + command.name;
        for (option_usage const& option : command.options)
            cases += bash_value_case(command, option);
        cases += fmt::format("    {}:*)\n        words={}\n", command.name,
                             shell_quoted(names_of(command.options)));
        if (command.takes_files)
            cases += R"(        if [[ $current != -* || " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' -- '* ]]; then
            words=
            compopt -o default
        fi
)";
        cases += "        ;;\n";
    }
    return R"(# bash completion for sluice

_sluice() {
    local IFS=$' \t\n' command= current=$2 previous=$3 words=
    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
    # bash splits --name=value into three words.
    [[ $current == = ]] && current=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    case $command:$previous in
    :*) words=)" +
           shell_quoted(first_words) + " ;;\n" + cases + R"(    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _sluice sluice
)";
}

std::string zsh_completion(program_usage const& program) {
    std::string commands;
    std::string cases;
    for (command_usage const& command : program.commands) {
        commands += "\n    " + shell_quoted(command.name + ":" + command.help);
        cases += fmt::format("{})\n    _arguments -S{}{} && result=0\n    ;;\n", command.name,
                             zsh_specifications(command.options),
                             command.takes_files ? " \\\n        '*:file:_files'" : "");
    }
    return fmt::format(R"(#compdef sluice

local curcontext=$curcontext state state_descr line result=1
local -A opt_args
local -a subcommands=({}
)

_arguments -C{} \
        '1:command:{{_describe command subcommands}}' '*::argument:->arguments' && result=0
[[ $state == arguments ]] || return result

curcontext=${{curcontext%:*:*}}:sluice-$words[1]:
case $words[1] in
{}esac
return result
)",
                       commands, zsh_specifications(program.options), cases);
}

} // namespace sluice::app
