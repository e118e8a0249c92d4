#pragma once

#include <filesystem>
#include <string>

#include "process/descriptors.hpp"

namespace sluice::app {

/// The absolute path that an output's symbolic links lead to. It stops at a descriptor's name in /proc.
std::filesystem::path place_of(std::string const& output);

/// A regular file's next content. It is written beside its place, and takes that place only in `publish`.
/// Where the system allows, it has no name until then, so that a kill leaves nothing behind.
///
/// A rename would lose the old file's other hard links, an owner that we cannot give, and a mount on it. In
/// those cases the content is copied into the old file instead. Members throw `std::system_error`.
class staged_file {
public:
    /// `place` is `place_of(path)`.
    staged_file(std::string path, std::filesystem::path place);
    staged_file(staged_file const&) = delete;
    staged_file& operator=(staged_file const&) = delete;
    ~staged_file();

    [[nodiscard]] int descriptor() const { return new_.get(); }
    [[nodiscard]] std::filesystem::path const& place() const { return place_; }

    /// Once all is written: does what may still fail, and leaves the old file as it is.
    void prepare();
    void publish();

private:
    bool create_in(std::filesystem::path const& folder);
    bool take_permissions();
    void copy_into_old() const;

    std::string path_;
    std::filesystem::path place_;
    owned_descriptor old_; ///< Closed if there is no old file.
    owned_descriptor new_;
    std::filesystem::path temporary_name_; ///< Empty while it has none.
    bool must_copy_ = false;
};

} // namespace sluice::app
