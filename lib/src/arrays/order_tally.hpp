#pragma once

#include <optional>
#include <span>

#include "arrays/keys.hpp"
#include "report/messages.hpp"

namespace sluice::detail {

/// Whether both keys are usable, and of one type.
bool are_comparable(sort_key const& earlier, sort_key const& later);
/// For comparable keys: `less` if they are in the order that is asked for, and `greater` if they are out of
/// it.
std::weak_ordering order_by(order_specifier const& specifier, sort_key const& earlier, sort_key const& later);

/// Compares two neighbours, by one specifier after another.
class order_comparison {
public:
    /// False if a key is unusable, or the items are out of order.
    bool take(order_specifier const& specifier, sort_key const& earlier, sort_key const& later) {
        if (!are_comparable(earlier, later))
            return false;
        if (std::is_eq(order_))
            order_ = order_by(specifier, earlier, later);
        return std::is_lteq(order_);
    }

private:
    std::weak_ordering order_ = std::weak_ordering::equivalent;
};

/// Checks `ordering`. Each item is compared with the last one that had a usable key.
class order_tally {
public:
    void begin(std::span<order_specifier const> specifiers);
    std::optional<violation> take(std::span<sort_key const> keys, std::uint64_t index);

    /// Whether the item before `index` had a usable key, so that one that follows it in order has no fault.
    [[nodiscard]] bool has_item_before(std::uint64_t index) const {
        return last_index_ && *last_index_ + 1 == index;
    }
    /// `take` for an item that is known to have no fault.
    void remember(std::span<sort_key const> keys, std::uint64_t index);

private:
    struct column {
        kind_set kinds = kind::number | kind::string; ///< The first value narrows it to one of the two.
        std::uint64_t first_index = 0;
        std::string text = {};
    };

    std::optional<violation> check_type(std::size_t which, sort_key const& key, std::uint64_t index);

    std::span<order_specifier const> specifiers_;
    std::vector<column> columns_;
    std::vector<sort_key> last_;
    std::optional<std::uint64_t> last_index_;
};

} // namespace sluice::detail
