#pragma once

#include "framing/text_buffer.hpp"
#include "input/text_source.hpp"
#include "schedule/setup.hpp"

namespace sluice::detail {

/// A stretch of a text for one worker, and the results of the ranges that start in it.
struct batch {
    std::shared_ptr<range_context const> context;
    std::shared_ptr<text_source const> source;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    std::uint64_t typical_size = 0; ///< Of a value.

    /// How much is read before the stretch, to find where its first value starts.
    static constexpr std::uint64_t lead = 256;
    /// How much is read after it, since its last value most likely ends there.
    static std::uint64_t overhang(std::uint64_t typical_size) { return (4U << 10U) + 2 * typical_size; }

    std::vector<std::unique_ptr<read_result>> results; ///< Those past `result_count` only keep their memory.
    std::size_t result_count = 0;
};

/// Loads a batch's text, guesses where its ranges start, and has the consumer read them. Each thread has one.
class batch_reader {
public:
    batch_reader(schedule_setup const& setup, run_resources const& resources)
        : setup_{setup}, resources_{resources}, ranges_{setup.consumer.make_range_reader(resources)} {}

    void read(batch& work);

private:
    bool load_more(batch const& work, std::size_t size);

    schedule_setup setup_;
    run_resources const& resources_;
    std::unique_ptr<range_reader> ranges_;
    text_buffer text_;
};

} // namespace sluice::detail
