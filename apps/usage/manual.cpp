#include <algorithm>

#include <boost/algorithm/string/case_conv.hpp>

#include "usage/usage.hpp"

namespace sluice::app {
namespace {

std::string manual_entry(option_usage const& option) {
    std::string const value =
        option.value_name.empty() ? "" : " \\fI" + manual_text(option.value_name) + "\\fR";
    return ".TP\n\\fB" + manual_text(option.name) + "\\fR" + value + "\n" + manual_text(option.help) + "\n";
}

} // namespace

std::string manual_text(std::string_view text) {
    std::string out;
    for (char const c : text) {
        if (c == '.' && (out.empty() || out.back() == '\n')) // It would start a request.
            out += "\\&";
        out += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\'' ? "\\(aq" : std::string{c};
    }
    return out;
}

std::string manual_options(program_usage const& program) {
    std::string out;
    for (command_usage const& command : program.commands) {
        out += ".SH OPTIONS OF " + boost::algorithm::to_upper_copy(command.name) + "\n";
        std::vector<std::string> groups{""};
        for (option_usage const& option : command.options)
            if (std::ranges::count(groups, option.group) == 0)
                groups.push_back(option.group);
        for (std::string const& group : groups) {
            out += group.empty() ? "" : ".SS " + manual_text(group) + "\n";
            for (option_usage const& option : command.options)
                out += option.group == group ? manual_entry(option) : "";
        }
    }
    return out;
}

} // namespace sluice::app
