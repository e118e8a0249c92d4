#pragma once

#include "evaluate/batch_result.hpp"

namespace sluice::detail {

/// Gives the constraints on the records after those handed over; see `batch_sink::constraints`.
using constraint_source = std::function<std::shared_ptr<record_constraints const>()>;

/// Collects what evaluating finds: for a sink, piece by piece, or for one range, within bounds.
class result_builder {
public:
    void begin_stream(result_sink sink, constraint_source source) {
        sink_ = std::move(sink);
        source_ = std::move(source);
        own_ = std::make_unique<batch_result>();
        out_ = &as_batch_result(*own_);
    }
    /// `records` is null if the range has none.
    void begin_range(batch_result& out, position const& start, item_constraints const& items,
                     std::shared_ptr<record_constraints const> records);
    /// Drops all that a stream has not handed over, and numbers its records from 0 again.
    void restart();

    batch_result& result() { return *out_; }
    [[nodiscard]] std::uint64_t next_record() const { return out_->first_record + out_->records.rows.count; }
    std::shared_ptr<record_constraints const> const& constraints();

    /// Calls `work`, which returns a reason if it must be left to a slower path. Then, or if it runs out of
    /// memory, all that it has added is taken back. This is the one place that does so. Nothing may be handed
    /// over meanwhile.
    template <class Work>
    std::optional<fallback> attempt(Work work) {
        auto const [events, records, items, counts] =
            std::tuple{out_->events.size(), out_->records.rows.count, out_->items.count, out_->counts};
        std::optional<fallback> reason = fallback::memory;
        try {
            reason = work();
        } catch (over_budget const&) { // It comes from deep inside the parser or a table.
        }
        if (reason) {
            discard_staged();
            out_->events.truncate(events);
            out_->records.truncate(records);
            out_->items.truncate(items);
            out_->records_through.resize(std::min(out_->records_through.size(), items));
            out_->counts = counts;
            out_->open_record.reset();
        }
        return reason;
    }

    // In a range these throw `over_budget` if one value has too many events.

    void add(batch_event head, batch_event_text const& text = {}) { add_at(next_record(), head, text); }
    void add_at(std::uint64_t records_before, batch_event head, batch_event_text const& text = {});
    /// Adds an event of the item whose row will come after `rows` others. It may throw in a stream too.
    void add_ahead(std::size_t rows, bool is_record, batch_event head, batch_event_text const& text);
    /// Takes a range's records and counts, and returns the number of the first. Its events must follow before
    /// anything is handed over.
    std::uint64_t add_records(batch_result& range, text_origin const& origin);

    /// Keeps the events of the line at `offset` back, within bounds, because it may turn out to be malformed.
    void stage(std::uint64_t offset) { staged_from_ = offset; }
    void commit_staged() {
        for (std::size_t at = 0; at < staged_.size(); ++at)
            out_->events.add(staged_[at], staged_.text_of(at));
        discard_staged();
    }
    void discard_staged() {
        if (staged_.size() != 0)
            staged_.truncate(0);
        staged_from_ = unbounded;
        staged_paths_size_ = 0;
    }

    /// What it has allocated for events.
    [[nodiscard]] std::size_t memory() const {
        return (own_ ? out_->events.capacity() : 0) + staged_.capacity();
    }

    void hand_over();
    void hand_over_if_full();

private:
    void clear(std::uint64_t first_record);

    result_sink sink_;
    constraint_source source_;
    std::unique_ptr<read_result> own_; ///< Null for ranges.
    batch_result* out_ = nullptr;
    std::shared_ptr<record_constraints const> constraints_;
    batch_event_list staged_;
    std::uint64_t staged_from_ = unbounded;
    std::uint64_t staged_paths_size_ = 0;
    /// The records came from a range and count from its origin, so no others may be appended.
    bool has_borrowed_records_ = false;
};

} // namespace sluice::detail
