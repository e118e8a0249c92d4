#pragma once

#include "evaluate/record_table.hpp"
#include "records/handlers.hpp"

namespace sluice::detail {

/// A record as it is passed on.
struct record_view {
    std::uint64_t number = 0;
    std::string_view line; ///< With its newline. Empty if the text is lost.
    position start = {};
    std::string_view path = {};
    std::string_view pointer = {};
};

class deferred_records;

/// Counts records, keeps their verdicts, and passes each to the user once its verdict is certain, in order.
class record_router {
public:
    /// Hears that a valid record does not convert to the user's type.
    using decode_failure = std::function<void(record_view const& record, std::string const& cause)>;

    record_router(result_handlers const& handlers, summary& totals, run_resources const& resources,
                  decode_failure on_failure);
    ~record_router();

    void reset();

    /// The records may have ended long ago, or be yet to come. An unbounded range ends with the open one.
    void mark_invalid(std::uint64_t first, std::uint64_t last);
    [[nodiscard]] bool is_next_invalid() const { return totals_.records < invalid_until_; }
    /// The verdicts of records that end from now on may yet change.
    void defer();
    [[nodiscard]] bool has_deferred() const { return deferred_ != nullptr; }
    /// Sets the path of the next record, for an error from `decode`. Later records are the items after it.
    void set_place(std::string_view path, std::string_view pointer) {
        placed_record_ = totals_.records;
        path_ = path;
        pointer_ = pointer;
    }
    /// The records in these rows have ended.
    void end_records(record_table const& table, std::size_t first, std::size_t end);
    /// Passes on the records that waited. Unless `are_certain`, those that are valid so far go nowhere.
    void settle(bool are_certain);

private:
    void end_record(record_table const& table, std::size_t row);
    record_view with_place(record_view record, record_table const& table, std::size_t row);
    /// `placed` gives the record with its place, which is seldom needed.
    template <class Placed>
    void deliver(std::string_view line, bool is_valid, Placed const& placed);

    result_handlers const& handlers_;
    summary& totals_;
    run_resources const& resources_;
    decode_failure on_failure_;
    std::uint64_t invalid_until_ = 0; ///< The records from the open one to this are invalid.
    std::unique_ptr<deferred_records> deferred_;
    std::uint64_t placed_record_ = 0; ///< The one that has this path and pointer.
    std::string path_;
    std::string pointer_;
};

} // namespace sluice::detail
