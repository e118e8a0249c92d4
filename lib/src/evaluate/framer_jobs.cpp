// The framer's side of jobs: it offers them and takes their results, and on a worker it does them.

#include "evaluate/framer.hpp"

namespace sluice::detail {

run_job const* framer::job() {
    if (state_ == state::in_value)
        return value_.is_at_run() ? &value_.job() : nullptr;
    if (state_ != state::between || !is_at_line_start() || !has_had_value_ || !is_sequence())
        return nullptr;
    job_.layout = is_in_lines() ? run_layout::lines : run_layout::sequence;
    job_.has_separators = has_separators_;
    job_.records = out_.demands();
    return job_.records->hold_for_all ? &job_ : nullptr;
}

std::size_t framer::take(std::span<batch_result* const> runs) {
    if (state_ == state::in_value) {
        std::size_t const taken = value_.take(runs, true);
        out_.result().input_offset = where().offset;
        return taken;
    }
    for (batch_result* run : runs) {
        text_origin const origin = text_origin::at(at_);
        std::uint64_t const first_record = out_.add_records(*run, origin);
        for (std::size_t at = 0; at < run->findings.size(); ++at) {
            finding const head = result_builder::moved(run->findings[at], first_record, origin);
            out_.add_at(head.records_before, head, run->findings.text_of(at));
        }
        at_ = origin.locate(run->end);
        out_.result().input_offset = at_.offset;
        out_.hand_over_if_full();
    }
    return runs.size();
}

item_evaluator::ending framer::run(run_job const& job, excerpt text, std::uint64_t from, std::uint64_t stop,
                                   batch_result& result) {
    start_at({from, 1, from});
    framing_ = job.layout == run_layout::lines ? framing::lines : framing::sequence;
    has_separators_ = job.has_separators;
    has_had_value_ = true;
    out_.begin_run(result, at_, nullptr, job.records);
    checkpoint_ = {at_, out_.save()};
    auto reason = item_evaluator::ending::declined;
    try {
        bool is_at_run = advance(text, input_state::flowing, stop);
        // Inside a value the stop does not count, and the value is known to be whole.
        while (is_at_run && state_ == state::in_value)
            is_at_run = advance(text, input_state::flowing, stop);
        if (is_at_run || state_ == state::between)
            reason = is_at_run ? item_evaluator::ending::finished : item_evaluator::ending::cut;
    } catch (declined const&) { // What follows the checkpoint is left to stream.
    }
    out_.restore(checkpoint_->result);
    result.end = checkpoint_->where;
    result.open_record.reset();
    return reason;
}

} // namespace sluice::detail
