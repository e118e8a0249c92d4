#pragma once

#include <optional>
#include <span>

#include "report/messages.hpp"
#include "sequences/keys.hpp"

namespace sluice::detail {

/// Compares two neighbours, by one specifier after another. It is the one place that decides their order.
class order_comparison {
public:
    /// False if a key is unusable, or the items are out of order.
    bool take(order_specifier const& specifier, sort_key const& earlier, sort_key const& later);

private:
    std::weak_ordering order_ = std::weak_ordering::equivalent;
};

/// Checks a node's `ordering`. Each item is compared with the last one that had a usable key.
class order_checker {
public:
    void begin(node const& schema);
    std::optional<rule_error> take(std::span<sort_key const> keys, std::uint64_t index,
                                   error_factory const& errors);

    /// Whether the item before `index` had a usable key, so that one that follows it in order has no error.
    [[nodiscard]] bool has_item_before(std::uint64_t index) const {
        return last_index_ && *last_index_ + 1 == index;
    }
    /// `take` for an item that is known to have no error.
    void remember(std::span<sort_key const> keys, std::uint64_t index);

private:
    struct column {
        kind_set kinds = kind::number | kind::string; ///< The first key leaves only one of the two.
        std::uint64_t first_index = 0;
        std::string text = {};
    };

    node const* schema_ = nullptr;
    std::vector<column> columns_;
    std::vector<sort_key> last_;
    std::optional<std::uint64_t> last_index_;
};

} // namespace sluice::detail
