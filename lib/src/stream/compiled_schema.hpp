#pragma once

#include "lane/catalog.hpp"

namespace sluice::detail {

/// A program, and the lane's view of it.
struct compiled_schema {
    explicit compiled_schema(std::shared_ptr<program const> from) : rules{std::move(from)} {}

    std::shared_ptr<program const> rules;
    mutable catalog shapes;
};

} // namespace sluice::detail
