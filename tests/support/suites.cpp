#include "support/suites.hpp"

#include <cstdlib>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "syntax/tree.hpp"

namespace testing {

std::filesystem::path suites() {
    char const* const folder = std::getenv("SLUICE_SUITES");
    if (folder == nullptr)
        FAIL("skipped: SLUICE_SUITES is not set");
    return folder;
}

std::filesystem::path published(std::string const& set) {
    return suites() / "domains" / set;
}

sluice::schema published_schema(std::filesystem::path const& folder, sluice::compile_options options) {
    sluice::detail::tree const set = sluice::detail::parse_tree(read_file(folder / "set.json"));
    auto const& words = set.find("args")->children;
    for (std::size_t at = 0; at + 1 < words.size(); at += 2) {
        REQUIRE(words[at].text == "--ref");
        std::string const& mapping = words[at + 1].text;
        options.ref_directories.emplace_back(mapping.substr(0, mapping.find('=')),
                                             folder / mapping.substr(mapping.find('=') + 1));
    }
    return sluice::compile_file(folder / words.back().text, options);
}

} // namespace testing
