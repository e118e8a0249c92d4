#pragma once

#include <string>
#include <unordered_map>

#include <sluice/error.hpp>

namespace sluice::app {

/// Counts errors by kind: their code, and their path with the indices taken out.
class ranking {
public:
    void add(error const& found);
    /// A line for each of the commonest kinds.
    [[nodiscard]] std::string text(bool names_files) const;

private:
    struct kind {
        std::uint64_t count = 0;
        std::size_t order = 0;
        std::string path;
        std::string code;
        std::string first_file;
        std::uint64_t first_line = 0;
    };

    std::unordered_map<std::string, kind> kinds_;
    std::string key_;
};

} // namespace sluice::app
