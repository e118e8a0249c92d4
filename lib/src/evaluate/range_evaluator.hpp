#pragma once

#include "evaluate/lane_evaluator.hpp"
#include "evaluate/value_evaluator.hpp"

namespace sluice::detail {

/// Evaluates ranges of a container's children that are whole in memory: by the fast lane first, and by the
/// event engine for the rest. It knows nothing of what is around them but their context.
class range_evaluator {
public:
    /// `nesting` counts the range evaluators that are at work around it.
    range_evaluator(evaluation_setup const& setup, run_resources const& resources, unsigned nesting = 0);

    struct ending {
        range_end why = range_end::finished;
        fallback reason = fallback::long_value; ///< If the next child is left to stream.
        std::uint64_t child_end = 0;            ///< Of that child, if it is known.
    };

    /// Evaluates the children from `from` on that start before `stop`. `text` is padded.
    ending evaluate(evaluation_context const& context, excerpt text, position const& from, std::uint64_t stop,
                    batch_result& out);

    /// Evaluates the range at which `outer` stands, and gives it the result, or has it stream the next child.
    /// Returns false if that takes more input.
    bool evaluate_for(value_evaluator& outer, excerpt text, input_state more, std::uint64_t stop);
    /// Forgets a value that waits for input, because a new text begins.
    void reset() { partial_ = {}; }
    /// What it has allocated for events.
    [[nodiscard]] std::size_t memory() const { return own_result_.events.capacity(); }

private:
    // An empty `optional<ending>` means that the range goes on.
    std::optional<ending> read_name(position& at);
    lane_evaluator::progress offer_to_lane(std::uint64_t stop);
    std::optional<ending> give_to_engine(position const& start);
    std::optional<fallback> stream(position const& start, std::uint64_t end);
    void end_range_at(position const& child_end, std::uint64_t next) {
        batch_result& out = out_.result();
        out.end = child_end;
        out.ends_at_value =
            next != unbounded && (are_members() ? *text_.at(next) == '"' : starts_value(*text_.at(next)));
        if (out.ends_at_value)
            out.end.advance(text_.between(child_end.offset, next));
    }
    [[nodiscard]] bool are_members() const { return context_->layout == range_layout::members; }
    [[nodiscard]] item_constraints const& child_constraints() const {
        return are_members() ? member_constraints_ : context_->items;
    }

    evaluation_setup const& setup_;
    run_resources resources_;
    unsigned nesting_;
    result_builder out_;
    lane_evaluator lane_;
    std::unique_ptr<value_evaluator> value_; ///< Made when first needed.
    std::unique_ptr<range_evaluator> inner_; ///< For the ranges inside that value. Made when first needed.

    // The range at hand, and its current member.
    evaluation_context const* context_ = nullptr;
    excerpt text_;
    std::string name_;
    item_constraints member_constraints_;
    item_constraints other_constraints_;
    name_filter has_same_constraints_;

    batch_result own_result_;
    partial_value partial_;
};

} // namespace sluice::detail
