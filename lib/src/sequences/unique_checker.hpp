#pragma once
// When the table can grow no more it freezes. It still catches repeats of what it holds; everything else is
// sent by digest to spools on disk. At the end each spool gets a checker of its own, and what those find
// is merged back into input order.

#include <functional>
#include <memory>

#include "sequences/key_columns.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// An item, by its index and its first byte.
struct occurrence {
    std::uint64_t index = 0;
    position where;
};

/// Finds repeated digests among any number of them. Its members throw `limit_error`.
class unique_checker {
public:
    using repeat_handler = std::function<void(std::uint64_t first, occurrence const& repeat)>;

    explicit unique_checker(run_resources const& resources, unsigned used_bits = 0);
    unique_checker(unique_checker const&) = delete;
    unique_checker& operator=(unique_checker const&) = delete;
    ~unique_checker();

    /// The index of the first occurrence, if this is a repeat that can be told at once.
    std::optional<std::uint64_t> add(digest key, occurrence const& item) {
        std::optional<std::uint64_t> const first = table_.find(key);
        if (!first && (overflow_ || !table_.try_insert(key, item.index)))
            spill(key, item);
        return first;
    }

    /// Adds it only if it is new, and fits in memory.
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
