#pragma once
// The memory that a scan works in. It outlives the scan, so that the next one starts with its predictions.

#include <mutex>

#include "lane/lane.hpp"
#include "lane/shape.hpp"
#include "runtime/pages.hpp"

namespace sluice::detail {

/// The bytes that led to a member last time, such as `, "name": `, and what they meant; see
/// member_predictor.hpp.
struct alignas(64) member_prediction { // NOLINT(*-member-init): it lies in pages of zeros.
    std::array<char, 64> text;
    std::uint64_t cache_key; ///< 0 if it predicts nothing.
    std::uint64_t span;      ///< A bit for each byte of the text.
    shape const* value;
    member_prediction* next; ///< The one that came after it.
    std::uint64_t seen;      ///< The member's `seen_bits`.
    digest name_hash;
    std::uint32_t seen_number;
    std::uint8_t size;
    std::uint16_t probed_child; ///< From 1, if the member leads to a key.
};

/// The variant to which a tag's lexeme led last time. Without these, FHIR takes over twice as long.
struct alignas(64) known_tag {
    std::array<char, 32> text;
    std::uint64_t cache_key; ///< The switch, and how far its path was followed.
    std::uint64_t size;
    object_shape const* variant;
};

/// The latest predictions, which a hash of their text finds. The oldest gives way to a new one.
template <std::size_t Size>
struct prediction_ring {
    std::array<member_prediction, Size> predictions;
    std::array<std::array<std::uint16_t, 2>, 2 * Size> by_text;
    std::size_t added;
};

/// Each entry is checked when it is used, and one of all zeros predicts nothing.
struct prediction_tables {                         // NOLINT(*-member-init): it lies in pages of zeros.
    std::array<member_prediction*, 1024> openings; ///< By the object shape and the depth.
    std::array<std::uint16_t, 1024> misses;        ///< By the shape: how badly guessing has gone of late.
    member_prediction unkept;                      ///< For a member that is not remembered.
    // First members have their own ring, so that `{"a":` is never accepted where a comma is due.
    prediction_ring<1024> first_members;
    prediction_ring<4096> later_members;
    std::array<known_tag, 512> tags;
    std::array<char const*, 16384> member_starts;
};

template <class Entry, std::size_t Size>
Entry& entry_at(std::array<Entry, Size>& table, std::uint64_t number) {
    return table[number % Size];
}
/// A quick hash of 16 bits.
constexpr std::uint64_t scattered(std::uint64_t word) {
    return (word ^ word >> 32U) * 0x9E3779B97F4A7C15ULL >> 48U;
}

struct workspace {
    workspace();

    /// Whether the sketches from `first` on are all different.
    bool has_distinct_sketches(std::size_t first);
    /// Whether the digests from `first` on are all different. It reorders them.
    bool has_distinct_digests(std::size_t first);
    /// Whether the items that have left their keys in `nested_keys`, `slots` for each, keep the rules.
    bool keeps_keyed_rules(array_shape const& array, std::size_t slots, char const* text) {
        return std::ranges::all_of(array.unique_keys,
                                   [&](unique_key const& key) { return has_distinct_keys(key, slots); }) &&
               std::ranges::all_of(array.orderings, [&](bound_ordering const& rule) {
                   return is_in_order(rule, slots, text);
               });
    }

    prediction_tables* predictions = nullptr;
    std::vector<digest> digests;         ///< A stack, for the open containers.
    std::vector<std::uint64_t> sketches; ///< Another such stack.
    std::vector<captured_key> nested_keys;
    std::string name;
    std::string string;

private:
    friend class workspace_pool;

    bool has_distinct_keys(unique_key const& key, std::size_t slots);
    bool is_in_order(bound_ordering const& rule, std::size_t slots, char const* text);

    pages zeros_; ///< Only the pages in use take memory.
    std::vector<std::uint64_t> sketch_table_;
    std::vector<item_key> keys_;
    std::atomic<bool> is_lent_{true}; ///< A workspace is made only to be lent at once.
};

/// One schema's workspaces. There are as many as scans have run at once.
class workspace_pool {
public:
    struct give_back {
        void operator()(workspace* lent) const { lent->is_lent_.store(false, std::memory_order_release); }
    };
    using loan = std::unique_ptr<workspace, give_back>;

    /// Lends `last` if that is free, so that threads neither share a lock nor trade their predictions.
    loan lend(workspace* last);

private:
    std::mutex mutex_;
    std::deque<workspace> all_;
};

} // namespace sluice::detail
