#pragma once

#include <string>
#include <vector>

#include <sluice/options.hpp>

namespace sluice::detail {

/// What becomes of a file in a folder or an archive.
enum class file_choice : std::uint8_t {
    data,
    other,       ///< Passed over, and counted in a warning.
    hidden_data, ///< Like `_User.json`. Passed over and counted too.
    hidden,      ///< Like `_SUCCESS`. Passed over quietly.
    excluded,    ///< The user has asked for it to be passed over.
};

/// Whether the warning about files that are passed over includes such a file.
constexpr bool is_counted(file_choice choice) {
    return choice == file_choice::other || choice == file_choice::hidden_data;
}

constexpr bool is_hidden(file_choice choice) {
    return choice == file_choice::hidden || choice == file_choice::hidden_data;
}

/// Chooses the files that are data, by their names and by the user's globs.
class file_filter {
public:
    file_filter() = default;
    explicit file_filter(options const& options) : include_{options.include}, exclude_{options.exclude} {}

    [[nodiscard]] bool is_empty() const { return include_.empty() && exclude_.empty(); }

    // The first `root_size` bytes of a path are the folder that was named. Globs may leave those out.

    [[nodiscard]] file_choice choose(std::string_view path, std::size_t root_size = 0) const;
    /// Whether a subfolder may hold data.
    [[nodiscard]] bool enters(std::string_view path, std::size_t root_size) const;

    friend bool operator==(file_filter const&, file_filter const&) = default;

private:
    std::vector<std::string> include_;
    std::vector<std::string> exclude_;
};

} // namespace sluice::detail
