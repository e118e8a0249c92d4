#pragma once

#include <sluice/error.hpp>

#include "binding.hpp"

namespace sluice::python {

/// Errors that become Python objects only when they are asked for. Until then they are packed in a few large
/// blocks, since millions of small allocations would take as long as finding them does.
class error_list {
public:
    void add(error const& found);

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t block_count() const { return blocks_.size(); }
    /// A tuple of the fields of `sluice.Error` for each error of that block.
    [[nodiscard]] nb::list rows(std::size_t block) const;

private:
    std::vector<std::string> blocks_;
    std::size_t size_ = 0;
    std::string last_file_; ///< A block has a file's name only where it changes.
};

} // namespace sluice::python
