#pragma once
// A worker cannot know where the first value of its batch starts, so it guesses. A run is used only by a
// reader that arrives at its very first byte with an equal job. So a wrong guess costs time and changes
// nothing, and no serial scan stands before the workers.

#include "evaluate/framer.hpp"
#include "evaluate/text_buffer.hpp"
#include "input/text_source.hpp"

namespace sluice::detail {

/// A range of a text, and the runs that start in it.
struct batch {
    std::shared_ptr<run_job const> job;
    std::shared_ptr<text_source const> source;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    std::uint64_t typical_size = 0; ///< Of a value.

    /// The text that is read before the range, and the text after it in which its last value most likely
    /// ends.
    static constexpr std::uint64_t lead = 256;
    static std::uint64_t overhang(std::uint64_t typical_size) { return (4U << 10U) + 2 * typical_size; }

    std::vector<batch_result> runs; ///< Those past `run_count` only keep their memory.
    std::size_t run_count = 0;
};

/// One for each thread. It reads its batches itself.
class batch_evaluator {
public:
    batch_evaluator(evaluation_setup const& setup, resources const& allowed);

    void evaluate(batch& work);

private:
    bool read_more(batch const& work, std::size_t size);
    [[nodiscard]] std::uint64_t guess_line(run_job const& job, std::uint64_t from) const;
    [[nodiscard]] std::uint64_t guess_child(batch const& work, std::uint64_t from) const;
    [[nodiscard]] std::uint64_t after_siblings(run_job const& job, std::uint64_t start,
                                               std::uint64_t limit) const;

    evaluation_setup const& setup_;
    resources resources_;
    text_buffer text_;
    result_builder out_;
    framer lines_;
    item_evaluator items_;
};

} // namespace sluice::detail
