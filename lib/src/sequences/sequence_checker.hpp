#pragma once

#include "sequences/order_checker.hpp"
#include "sequences/unique_checker.hpp"

namespace sluice::detail {

/// Checks one node's rules of uniqueness and order over one sequence: an array's items, or all records. The
/// items come one by one, or as rows of `key_columns` that a worker or a shard has filled.
class sequence_checker {
public:
    using error_handler = std::function<void(rule_error, occurrence const&)>;

    sequence_checker(run_resources const& resources, error_factory const& errors)
        : resources_{resources}, errors_{errors} {}

    /// Starts a sequence, and adds the slots that the rules need.
    void begin(node const& schema, std::vector<key_slot>& slots);
    [[nodiscard]] bool has_spilled() const;

    /// Returns the item's errors. Only a key function needs its `text`.
    std::vector<rule_error> take(std::span<item_key const> keys, occurrence const& item,
                                 std::string_view text);
    /// A quick `take` for a schema that has only `uniqueItems`. Returns false, and takes nothing, unless the
    /// item is sure to be new.
    bool try_take(digest item, std::uint64_t index) { return unique_.front()->seen.try_add(item, index); }
    /// Takes the sort keys of an item that another machine has checked, so that the next item is compared
    /// with them.
    void recall(std::span<sort_key const> keys, std::uint64_t index) { order_.take(keys, index, errors_); }

    // These take items as rows. Each is skipped or taken, and `index` is that of the item at `row`.

    /// Looks up the keys of consecutive columns ahead of their turn, on all threads.
    void insert_ahead(std::span<key_columns* const> columns, std::uint64_t first_index);
    /// The first row from `row` on that may have an error, or `limit`.
    [[nodiscard]] std::size_t next_row_to_check(key_columns const& columns, std::size_t row,
                                                std::uint64_t index, std::size_t limit) const;
    /// Skips the rows up to this one, and this one too.
    void skip_through(key_columns const& columns, std::size_t row, std::uint64_t index);
    std::vector<rule_error> take(key_columns const& columns, std::size_t row, occurrence const& item);

    /// Reports the duplicates that went to disk, and gives the memory back.
    void finish(error_handler const& on_duplicate);
    void clear();

private:
    struct uniqueness {
        explicit uniqueness(run_resources const& resources) : seen{resources} {}

        unique_key key;
        unique_checker seen;
    };

    [[nodiscard]] std::span<std::unique_ptr<uniqueness> const> in_use() const {
        return {unique_.data(), unique_count_};
    }
    void take_sort_keys(std::uint64_t index, std::vector<rule_error>& found);

    run_resources const& resources_;
    error_factory errors_;
    node const* schema_ = nullptr;
    std::vector<std::unique_ptr<uniqueness>> unique_; ///< Those past `unique_count_` only keep their memory.
    std::size_t unique_count_ = 0;
    order_checker order_;
    std::vector<std::size_t> sort_slots_;
    std::vector<sort_key> sort_keys_;
};

} // namespace sluice::detail
