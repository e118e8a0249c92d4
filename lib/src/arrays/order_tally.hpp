#pragma once

#include <optional>

#include "arrays/keys.hpp"
#include "report/messages.hpp"

namespace sluice::detail {

/// Checks `ordering`. Each item is compared with the last one that had a usable key.
class order_tally {
public:
    void begin(std::span<order_specifier const> specifiers, std::vector<key_slot> const& slots);
    std::optional<complaint> take(std::span<item_key const> keys, std::uint64_t index);

    // `take` in two steps, for an item that follows another and has no fault.
    [[nodiscard]] bool allows(std::span<item_key const> keys) const;
    void remember(std::span<item_key const> keys, std::uint64_t index);

private:
    struct column {
        order_specifier const* specifier;
        std::size_t slot;
        kind_set kinds = kind::number | kind::string; ///< The first value narrows it to one of the two.
        std::uint64_t first_index = 0;
        std::string text = {};
    };

    static std::optional<complaint> check_type(column& by, item_key const& key, std::uint64_t index);
    /// The one by which the item is out of order, or null.
    [[nodiscard]] column const* broken_column(std::span<item_key const> keys) const;

    std::vector<column> columns_;
    std::optional<std::uint64_t> last_index_;
};

} // namespace sluice::detail
