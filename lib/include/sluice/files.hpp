#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <sluice/options.hpp>

namespace sluice {

namespace detail {
struct file_list;
}

/// The files that some paths stand for, as they are found when it is made. It is immutable.
class input_files {
public:
    /// `-` is standard input, and a folder stands for its data files at any depth, in name order.
    /// What cannot be read is no error yet: it becomes one of the run that reads it.
    explicit input_files(std::vector<std::string> const& paths);
    /// With the `include` and `exclude` of the options. A validator applies its own in any case.
    input_files(std::vector<std::string> const& paths, options const& options);

    [[nodiscard]] std::vector<std::string> paths() const;
    /// The files' size as they are stored. Empty if one of them is a pipe.
    [[nodiscard]] std::optional<std::uint64_t> total_size() const;
    /// Whether a path that was named is not there, or is a folder that gives no data.
    [[nodiscard]] bool has_missing() const;

private:
    friend class validator;

    std::shared_ptr<detail::file_list const> list_;
};

} // namespace sluice
