// The shell completions and the man page that the build makes.

#include <regex>
#include <sstream>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace testing;

namespace {

std::string const generated_folder = SLUICE_BINARY_DIR "/apps";

/// Types each line into a real shell on a terminal, where `sluice` only notes its arguments.
void check_completion(std::string const& shell_command, std::string const& setup) {
    std::vector<std::pair<std::string, std::string>> const lines{
        {"val\t", "validate"},
        {"--vers\t", "--version"},
        {"validate --unique-b\t", "validate,--unique-by"},
        {"validate --input nd\t", "validate,--input,ndjson"},
        {"validate --output=nd\t", "validate,--output=ndjson"},
        {"validate --dialect 2019\t--each", "validate,--dialect,2019-09,--each"},
        {"validate --each my\t", "validate,--each,my file.json"},
        {"validate s.json fol\tin\t", "validate,s.json,folder/inner.json"},
        {"validate --valid-out my\t", "validate,--valid-out,my file.json"},
        {"validate --ref=my\t", "validate,--ref=my file.json"},
        {"validate --temp-dir=fo\tx", "validate,--temp-dir=folder/x"},
        {"validate --threads my\t", "validate,--threads,my"},
        {"validate --list\t", "validate,--list"},
        {"validate -- --eac\t", "validate,--,--eac"},
        {"serve --list\t", "serve,--listen"},
        {"serve --schemas fo\tx", "serve,--schemas,folder/x"},
        {"serve my\t", "serve,my"}};
    scratch const home;
    for (char const* const name : {"my file.json", "folder/inner.json", "foil.json"})
        home.write(name, "");
    home.write(".setup", setup + "\nsluice() { local IFS=,; echo \"$*\" >> .typed; }\n");
    std::string keys = "source ./.setup\n";
    std::string expected;
    for (auto const& [typed, completed] : lines) {
        keys += "sluice " + typed + "\n";
        expected += completed + "\n";
    }
    home.write(".keys", keys + "exit\n");
    command_result const done = home.run("HOME=$PWD INPUTRC=/dev/null TERM=xterm script -qec '" +
                                         shell_command + "' /dev/null < .keys");
    CAPTURE(done.out, done.err);
    CHECK(home.read(".typed") == expected);
}

} // namespace

TEST_CASE("usage: bash completes commands, options, choices, files and folders") {
    check_completion("bash --norc -i", "source '" + generated_folder + "/completions/sluice'");
}

TEST_CASE("usage: zsh completes commands, options, choices, files and folders") {
    check_completion("zsh -f -i", "fpath=('" + generated_folder +
                                      "/completions' $fpath); autoload -U compinit; compinit -u -D");
}

TEST_CASE("usage: the man page and the completions have every option of the help") {
    std::string const manual = read_file(generated_folder + "/sluice.1");
    std::string const plain_manual = std::regex_replace(manual, std::regex{R"(\\-)"}, "-");
    std::string const bash = read_file(generated_folder + "/completions/sluice");
    std::string const zsh = read_file(generated_folder + "/completions/_sluice");
    std::istringstream names{
        scratch{}.run("(sluice validate --help; sluice serve --help) | grep -oe '--[a-z-]*' | sort -u").out};
    std::size_t count = 0;
    for (std::string name; names >> name; ++count) {
        CHECK_THAT(plain_manual, has(".TP\n\\fB" + name + "\\fR"));
        CHECK_THAT(bash, has(name + " ") || has(name + "'"));
        CHECK_THAT(zsh, has(name + "[") || has(name + "=["));
    }
    CHECK(count > 30);
    CHECK_THAT(manual, has(".SH OPTIONS OF SERVE\n") && has(".SS Limits\n") &&
                           has("\\fB\\-\\-valid\\-out\\fR \\fIFILE\\fR\nWrite the valid records") &&
                           has(".nf\n  sluice validate order") && !has("generate") && !has("@"));
}
