#pragma once

#include "evaluate/batch_events.hpp"
#include "evaluate/record_table.hpp"
#include "framing/consumer.hpp"
#include "report/advice.hpp"
#include "runtime/fallback.hpp"

namespace sluice::detail {

/// What a result says of its input as a whole. The order in which these are added does not matter.
struct batch_counts {
    std::uint64_t fast_bytes = 0;
    std::uint64_t fast_records = 0;
    scope_signs signs;
    std::array<std::uint64_t, fallback_names.size()> fallbacks{};

    void count(fallback reason) { ++fallbacks[static_cast<std::size_t>(reason)]; }
    void add(batch_counts const& more) {
        fast_bytes += more.fast_bytes;
        fast_records += more.fast_records;
        signs.add(more.signs);
        std::ranges::transform(fallbacks, more.fallbacks, fallbacks.begin(), std::plus{});
    }
};

/// All that validating a stretch of input has found.
struct batch_result final : read_result {
    batch_event_list events;
    record_table records;
    batch_counts counts;
    std::uint64_t first_record = 0;      ///< The number by which the events know row 0.
    std::optional<position> open_record; ///< One that has begun, and ends in a later result.
    std::uint64_t input_offset = 0;      ///< How far the input that is open has been read.

    // For a range of a container's children.
    item_table items;
    /// If records lie inside the items: how many have ended at the end of each.
    std::vector<std::size_t> records_through;
    std::uint64_t found_paths = 0; ///< Those of the record selector that have found something.

    [[nodiscard]] std::size_t value_count() const override {
        return items.count != 0 ? items.count : records.rows.count;
    }
    [[nodiscard]] std::size_t memory() const override {
        return events.memory() + records.memory() + items.memory();
    }
};

/// Takes a validation's results, in input order and on one thread.
class batch_sink : public interface {
public:
    /// It may swap the result's contents for others.
    virtual void take(batch_result& result) = 0;
    /// Deals with all that it has taken.
    virtual void flush() {}
    /// The constraints on the records that come next. The pointer changes only when they do.
    virtual std::shared_ptr<record_constraints const> constraints() = 0;
};

/// A validation's readers are given only the results that it has made.
inline batch_result& as_batch_result(read_result& result) {
    return static_cast<batch_result&>(result);
}

} // namespace sluice::detail
