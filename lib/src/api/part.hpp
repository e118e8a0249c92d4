#pragma once

#include <sluice/builder.hpp>

#include "schema/node.hpp"

namespace sluice::detail {

/// A node that is being built. Its subschemas are kept beside it, and get their nodes when it is compiled.
struct draft_part {
    std::shared_ptr<program const> loaded = {}; ///< Set if the part is a compiled schema. Then no more is.
    node own = {};
    std::map<std::uint32_t, part> properties = {};
    std::vector<part> prefix = {};
    std::optional<part> additional = {}; ///< The schema of additional members, or of additional items.
    std::optional<part> contains = {};
    std::optional<std::vector<tree>> listed = {};
};

struct part_access {
    static part wrap(draft_part draft) { return part{std::make_shared<draft_part const>(std::move(draft))}; }
    static draft_part const& inside(part const& wrapped) { return *wrapped.draft_; }
};

} // namespace sluice::detail
