#pragma once
// Digests go into a table in memory. When the table can grow no more, it freezes: it still catches repeats of
// the digests that it holds, and all others go to spools on disk, chosen by digest. So equal digests meet in
// one spool. At the end each spool is checked by itself, and their repeats are merged into input order.

#include <functional>
#include <memory>

#include "sequences/key_columns.hpp"

namespace sluice::detail {

/// An item, by its index and its first byte.
struct occurrence {
    std::uint64_t index = 0;
    position where;
};

struct keyed_item {
    digest key;
    occurrence item;
};

/// Finds repeated digests among any number of them. Its members throw `limit_error`.
class unique_checker {
public:
    using repeat_handler = std::function<void(std::uint64_t first, occurrence const& repeat)>;

    explicit unique_checker(run_resources const& resources, unsigned used_bits = 0);
    ~unique_checker();

    /// Adds a key. If it repeats one in memory, returns the index of that. `finish` reports spilled repeats.
    std::optional<std::uint64_t> add(digest key, occurrence const& item) {
        std::optional<std::uint64_t> const first = table_.find(key);
        if (!first && (overflow_ || !table_.try_insert(key, item.index)))
            spill(key, item);
        return first;
    }

    /// Adds the key only if it is new and fits in memory. Returns whether it was added.
    bool try_add(digest key, std::uint64_t index) {
        return !overflow_ && !table_.find(key) && table_.try_insert(key, index);
    }

    /// Adds the leading rows of consecutive columns, as far as they fit in memory, and notes there how far
    /// that was and which are repeats. Many keys are added on all threads.
    void insert_ahead(std::span<digest_column* const> columns, std::uint64_t first_index);

    [[gnu::always_inline]] void prefetch(digest key) const { table_.prefetch(key); }
    [[nodiscard]] bool has_spilled() const { return overflow_ != nullptr; }

    /// Reports the repeats that went to disk, in order, and empties the checker.
    void finish(repeat_handler const& on_repeat);
    void clear();

private:
    struct overflow;
    void insert_by_partition(std::span<digest_column* const> columns, std::uint64_t first_index);
    void insert_by_row(digest_column& column, std::uint64_t first_index);
    void spill(digest key, occurrence const& item);

    run_resources const& resources_;
    unsigned used_bits_; ///< How many digest bits the checkers above this one have split keys by.
    digest_table table_;
    std::unique_ptr<overflow> overflow_;
};

} // namespace sluice::detail
