#pragma once

#include "evaluate/engine_reader.hpp"
#include "evaluate/known_faults.hpp"
#include "evaluate/result_builder.hpp"
#include "evaluate/run_job.hpp"

namespace sluice::detail {

/// Turns the lane's suspects into the errors that the event engine would give for their whole item. The
/// engine sees only the suspects.
class explainer final : engine_listener {
public:
    explainer(evaluation_setup const& setup, resources const& allowed);

    /// Hears each fault in order. Its path starts at the item. With a `length`, it is the end of a `maxItems`
    /// one.
    class sink {
    public:
        virtual void take(fault const& found, finding_text const& text,
                          std::optional<std::uint64_t> length) = 0;

    protected:
        ~sink() = default;
    };

    /// An item of a run, whose offsets count from the start of `text`.
    struct item {
        lane_run const& run;
        std::size_t number = 0; ///< Among the notable ones.
        excerpt text;
        position start;
        bool is_one_line = false;
    };

    [[nodiscard]] resources const& allowed() const { return resources_; }

    /// Returns how many faults the item has, repeats included. Throws `declined` if it must stream instead.
    std::size_t explain(item const& suspected, sink& to);

private:
    void set_path(item const& suspected, std::uint32_t first_step);
    void judge_value(shape const& wanted, excerpt text, position const& start, std::uint64_t end);
    /// Returns how many faults the value has.
    std::uint64_t run_engine(shape const& wanted, excerpt text, position const& start, std::uint64_t end);
    void pass_on(fault const& found);
    void tell_fault(object_fault const& known, excerpt text, position const& where, std::uint64_t object_end,
                    bool is_followed);

    void on_fault(fault const& found) override;
    void on_final_length(fault const& surplus, std::uint64_t length) override;
    value_request on_begin(value_start const& /*value*/) override { return {.demands = {&demands_}}; }
    void on_end(value_end const& /*value*/) override {}
    std::string_view text_between(std::uint64_t /*begin*/, std::uint64_t /*end*/) override {
        throw declined{};
    }

    evaluation_setup const& setup_;
    resources resources_;
    event_engine engine_;
    engine_reader reader_;
    item_demands demands_;
    sink* sink_ = nullptr;
    std::size_t errors_ = 0;
    bool is_at_rest_ = true;
    joined_path below_item_;
    std::string name_;
    fault known_;
    known_faults scalars_;
    std::vector<fault>* recording_ = nullptr;
    std::vector<fault> told_; ///< One object's own faults so far.
};

} // namespace sluice::detail
