#pragma once

#include <vector>

#include "arrays/keys.hpp"

namespace sluice::detail {

/// What the event engine asks of an array's remaining items.
/// An item that meets it changes nothing but tallies.
struct item_demands {
    std::vector<node const*> must_pass;
    std::vector<node const*> must_fail;
    std::vector<key_slot> slots;

    friend bool operator==(item_demands const&, item_demands const&) = default;
};

} // namespace sluice::detail
