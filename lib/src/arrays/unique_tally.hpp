#pragma once
// When the table can grow no more it freezes. It still catches repeats of what it holds; everything else is
// dealt out by digest to spools on disk. At the end each spool gets a tally of its own, and what those find
// is merged back into input order.

#include <functional>
#include <memory>

#include "arrays/digest_table.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// An item, by its index and its first byte.
struct sighting {
    std::uint64_t index = 0;
    position where;
};

/// Finds repeated digests among any number of them. Its members throw `out_of_room`.
class unique_tally {
public:
    using repeat_handler = std::function<void(std::uint64_t first, sighting const& repeat)>;

    explicit unique_tally(resources const& room, unsigned used_bits = 0);
    unique_tally(unique_tally const&) = delete;
    unique_tally& operator=(unique_tally const&) = delete;
    ~unique_tally();

    /// The index of the first occurrence, if this is a repeat that can be told at once.
    std::optional<std::uint64_t> add(digest key, sighting const& item) {
        std::optional<std::uint64_t> const first = table_.find(key);
        if (!first && (overflow_ || !table_.try_insert(key, item.index)))
            spill(key, item);
        return first;
    }

    /// Adds it only if it is new, and fits in memory.
    bool try_add(digest key, std::uint64_t index) {
        return !overflow_ && !table_.find(key) && table_.try_insert(key, index);
    }

    void prefetch(digest key) const { table_.prefetch(key); }
    [[nodiscard]] bool has_spilled() const { return overflow_ != nullptr; }

    /// Reports the repeats that went to disk, in order, and empties the tally.
    void finish(repeat_handler const& on_repeat);
    void clear();

private:
    struct overflow;
    void spill(digest key, sighting const& item);

    resources const& room_;
    unsigned used_bits_; ///< How many digest bits the tallies above this one have dealt by.
    digest_table table_;
    std::unique_ptr<overflow> overflow_;
};

} // namespace sluice::detail
