#pragma once

#include "evaluate/batch_result.hpp"

namespace sluice::detail {

/// Work that ran apart from its surroundings cannot be finished there, and is left to be done in its turn.
struct declined : std::exception {};

/// For a run: what would need much memory is declined.
resources resources_apart(resources const& allowed);

/// Collects what evaluating finds: for a sink, piece by piece, or for one run of values, within bounds.
class result_builder {
public:
    /// A run ends once its result has this size.
    static constexpr std::size_t fullest_run = 2U << 20U;

    void begin_stream(result_sink& sink);
    /// `records` is null if the run has none.
    void begin_run(batch_result& out, position const& start, item_demands const* items,
                   std::shared_ptr<record_demands const> records);

    batch_result& result() { return *out_; }
    [[nodiscard]] std::uint64_t next_record() const { return out_->first_record + out_->records.rows.count; }
    std::shared_ptr<record_demands const> const& demands();

    /// In a run, it throws `declined` if one value has too many findings.
    void add(finding head, finding_text const& text = {}) { add_at(next_record(), head, text); }
    void add_at(std::uint64_t records_before, finding head, finding_text const& text = {});
    /// For an item, which may be a record, that is that many rows ahead.
    void add_ahead(std::size_t rows, bool is_record, finding head, finding_text const& text);
    /// Takes a run's records and counts, and returns the number of the first. Its findings must follow before
    /// anything is handed over.
    std::uint64_t add_records(batch_result& run, text_origin const& origin);
    /// A finding of that run, with its numbers and its position made this result's.
    static finding moved(finding head, std::uint64_t first_record, text_origin const& origin);

    /// Keeps the findings of the line at `offset` back, within bounds, because it may turn out to be
    /// malformed.
    void stage(std::uint64_t offset) { staged_from_ = offset; }
    void commit_staged();
    void discard_staged();

    /// What it has allocated for findings.
    [[nodiscard]] std::size_t memory() const { return own_.findings.capacity() + staged_.capacity(); }

    void hand_over();
    void hand_over_if_full();

    /// A state of a run's result to which it can go back.
    struct checkpoint {
        std::size_t findings = 0;
        std::size_t records = 0;
        std::size_t items = 0;
        std::uint64_t fast_bytes = 0;
        std::uint64_t fast_records = 0;
        kind_set overlooked_kinds = kind::none;
    };
    [[nodiscard]] checkpoint save() const;
    void restore(checkpoint const& saved);

private:
    void clear(std::uint64_t first_record);

    result_sink* sink_ = nullptr;
    batch_result own_;
    batch_result* out_ = &own_;
    std::shared_ptr<record_demands const> demands_;
    finding_list staged_;
    std::uint64_t staged_from_ = unbounded;
    std::uint64_t staged_paths_size_ = 0;
    bool has_borrowed_records_ = false; ///< Their positions need an origin, so no others can join them.
};

} // namespace sluice::detail
