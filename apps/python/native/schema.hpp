#pragma once

#include <sluice/validator.hpp>

#include "binding.hpp"

namespace sluice::python {

/// Differs between a process and any child that it forks.
unsigned fork_count();

/// `_native.Schema`. Its members need the GIL.
class schema_handle {
public:
    schema_handle(schema const& rules, std::string bundle, std::vector<std::string> files = {});

    /// Hold this for as long as the schema is in use. A thread that uses a schema takes its locks, so the
    /// child of a fork at such a time gets one that is compiled afresh.
    std::shared_ptr<schema const> borrow();

    [[nodiscard]] std::string const& bundle() const { return bundle_; }
    /// Those that compiling it has read, in this process.
    [[nodiscard]] std::vector<std::string> const& files() const { return files_; }

private:
    std::shared_ptr<schema const> rules_;
    std::string bundle_;
    std::vector<std::string> files_;
    unsigned fork_count_ = fork_count();
};

} // namespace sluice::python
