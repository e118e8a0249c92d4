#pragma once

#include "evaluate/lane_evaluator.hpp"
#include "evaluate/value_evaluator.hpp"

namespace sluice::detail {

/// Evaluates runs of a container's children that are whole in memory: by the fast lane first, and by the
/// event engine for the rest. It knows nothing of what is around them but the job.
class item_evaluator {
public:
    /// `nesting` counts the item evaluators that are at work around it.
    item_evaluator(evaluation_setup const& setup, resources const& allowed, unsigned nesting = 0);

    /// Why a run has ended.
    enum class ending : std::uint8_t {
        finished, ///< It has reached its stop or its container's end, or its result is full.
        cut,      ///< The text ends inside the next child.
        declined, ///< The next child must stream: it is malformed, or its faults wait on its container.
    };

    /// Evaluates the children from `from` on that start before `stop`. `text` has the lane's NUL and padding.
    ending run(run_job const& job, excerpt text, position const& from, std::uint64_t stop, batch_result& out);

    /// Evaluates the run at which `outer` stands, and gives it the result or declines. Returns false if that
    /// takes more input.
    bool run_for(value_evaluator& outer, excerpt text, input_state more, std::uint64_t stop);
    /// Offsets start again.
    void reset() { partial_.reset(); }
    /// What it has allocated for findings.
    [[nodiscard]] std::size_t memory() const { return own_result_.findings.capacity(); }

private:
    /// Moves from a member's name to its value, and finds what is demanded of that.
    std::optional<ending> read_name(position& at);
    bool run_lane(std::uint64_t stop, bool& has_refused);
    std::optional<ending> run_engine(position const& start);
    bool stream(position const& start, std::uint64_t end);
    [[nodiscard]] std::uint64_t after_space(std::uint64_t offset) const;
    void end_run_at(position const& item_end, std::uint64_t next);

    evaluation_setup const& setup_;
    resources resources_;
    unsigned nesting_;
    result_builder out_;
    lane_evaluator lane_;
    std::unique_ptr<value_evaluator> value_; ///< Made when first needed, like the next.
    std::unique_ptr<item_evaluator> inner_;

    run_job const* job_ = nullptr;
    excerpt text_;
    std::string name_;
    item_demands member_demands_;
    item_demands other_member_demands_;
    std::function<bool(std::string_view)> takes_name_;
    std::uint64_t declined_end_ = 0; ///< Of the child that was declined, if that is known.

    batch_result own_result_;
    partial_value partial_;
};

} // namespace sluice::detail
