#pragma once

#include "evaluate/batch_result.hpp"
#include "evaluate/setup.hpp"

namespace sluice::detail {

/// Validation, as the schedule sees it: it makes the evaluators, and passes their results to a sink.
class validating_consumer final : public consumer {
public:
    validating_consumer(evaluation_setup const& setup, batch_sink& sink) : setup_{setup}, sink_{sink} {}

    [[nodiscard]] std::unique_ptr<read_result> make_result() const override {
        return std::make_unique<batch_result>();
    }
    std::unique_ptr<range_reader> make_range_reader(run_resources const& resources) override;
    std::unique_ptr<text_reader> make_text_reader(run_resources const& resources, turn when,
                                                  result_sink sink) override;

    void take(read_result& result) override { sink_.take(as_batch_result(result)); }
    void flush() override { sink_.flush(); }
    bool can_read_ahead() override {
        // Constraints settle once in a run, and so before any worker reads them.
        std::shared_ptr<record_constraints const> const latest = sink_.constraints();
        if (latest->are_settled && latest != settled_)
            settled_ = latest;
        return latest->are_settled;
    }
    [[nodiscard]] bool keeps_text() const override { return setup_.wants_text; }

private:
    evaluation_setup const& setup_;
    batch_sink& sink_;
    std::shared_ptr<record_constraints const> settled_; ///< For the readers that are ahead of their turn.
};

} // namespace sluice::detail
