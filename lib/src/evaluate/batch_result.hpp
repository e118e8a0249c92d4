#pragma once

#include "evaluate/findings.hpp"
#include "evaluate/record_table.hpp"

namespace sluice::detail {

/// All that came of a stretch of input. It is a plain value, which refers to no input text.
struct batch_result {
    finding_list findings;
    record_table records;
    std::uint64_t first_record = 0;      ///< By the numbers that the findings use.
    std::optional<position> open_record; ///< One that has begun, and ends in a later result.
    std::uint64_t fast_bytes = 0;
    std::uint64_t fast_records = 0;
    std::uint64_t worker_bytes = 0;
    kind_set overlooked_kinds = kind::none; ///< Those of its records of which the schema says nothing.
    std::uint64_t input_offset = 0;         ///< How far the input that is open has been read.

    // For a run of values, which was evaluated apart from what is around it.
    std::uint64_t begin = 0;
    position end;
    bool ends_at_item = false; ///< `end` is the start of the next value, and not the end of the last.
    item_table items;          ///< For their container.
    std::vector<std::size_t>
        records_through;           ///< If records lie inside the items: how many, to each one's end.
    std::uint64_t found_paths = 0; ///< Those of the record selector that have found something.

    [[nodiscard]] std::size_t memory() const { return findings.memory() + records.memory() + items.memory(); }
};

/// Takes the results of all inputs, in order.
class result_sink {
public:
    result_sink() = default;
    result_sink(result_sink const&) = delete;
    result_sink& operator=(result_sink const&) = delete;
    virtual ~result_sink() = default;

    /// It may swap the result for another.
    virtual void take(batch_result& result) = 0;
    /// For the records after all that it has taken. The pointer changes only when they do.
    virtual std::shared_ptr<record_demands const> demands() = 0;
};

} // namespace sluice::detail
