#include "evaluate/item_evaluator.hpp"

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Past this, a long child that the lane has refused streams undivided.
constexpr unsigned deepest_nesting = 4;
/// Between two runs this long, the caller can turn to what workers have done.
constexpr std::uint64_t longest_own_run = 64U << 10U;

} // namespace

item_evaluator::item_evaluator(evaluation_setup const& setup, resources const& allowed, unsigned nesting)
    : setup_{setup}, resources_{resources_apart(allowed)}, nesting_{nesting}, lane_{setup, &allowed},
      takes_name_{[this](std::string_view name) {
          return !setup_.selector.names(job_->container, name) &&
                 job_->items.for_member(name, other_member_demands_) &&
                 other_member_demands_.links == member_demands_.links;
      }} {}

std::uint64_t item_evaluator::after_space(std::uint64_t offset) const {
    while (is_space(*text_.at(offset)) && (*text_.at(offset) != '\n' || !job_->within_line))
        ++offset;
    return offset;
}

void item_evaluator::end_run_at(position const& item_end, std::uint64_t next) {
    batch_result& out = out_.result();
    out.end = item_end;
    out.ends_at_item =
        next != unbounded &&
        (job_->layout == run_layout::members ? *text_.at(next) == '"' : starts_value(*text_.at(next)));
    if (out.ends_at_item)
        out.end.advance(text_.between(item_end.offset, next));
}

std::optional<item_evaluator::ending> item_evaluator::read_name(position& at) {
    std::optional<std::uint64_t> const end = find_value_end(*setup_.lane, text_, at.offset);
    if (!end || after_space(*end) == text_.end || after_space(after_space(*end) + 1) == text_.end)
        return ending::cut;
    std::string_view const inside = text_.between(at.offset + 1, *end - 1);
    std::uint64_t const value = after_space(after_space(*end) + 1);
    if (well_formed_prefix(inside) != inside.size() || *text_.at(after_space(*end)) != ':' ||
        !starts_value(*text_.at(value)) ||
        inside.size() > std::min(setup_.chosen.max_string_size, longest_whole_value))
        return ending::declined;
    if (std::string_view const name = unescaped(inside, name_); name.data() != name_.data())
        name_ = name;
    if (setup_.selector.names(job_->container, name_) || !job_->items.for_member(name_, member_demands_))
        return ending::declined;
    at.advance(text_.between(at.offset, value));
    return std::nullopt;
}

bool item_evaluator::run_lane(std::uint64_t stop, bool& has_refused) {
    bool const are_members = job_->layout == run_layout::members;
    bool const are_records = setup_.selector.is_record(job_->child);
    // The lane finds no records inside a value, and keeps no names.
    if (std::exchange(has_refused, false) || (job_->records && !are_records) ||
        (are_members && are_records && setup_.wants_places))
        return false;
    bool const reads_names =
        are_members && (job_->items.reads_names() || setup_.selector.names_any(job_->container));
    lane_evaluator::progress const made =
        lane_.run({.layout = job_->layout,
                   .within_line = job_->within_line,
                   .depth = job_->depth,
                   .items = are_members ? &member_demands_ : &job_->items,
                   .records = are_records ? &job_->records->of_each : nullptr,
                   .takes_name = reads_names ? &takes_name_ : nullptr},
                  text_, position{out_.result().end}, stop, out_);
    if (made.count == 0)
        return false;
    has_refused = made.has_refused && !reads_names;
    out_.result().found_paths |= job_->child.paths;
    end_run_at(made.end, made.next);
    return true;
}

bool item_evaluator::stream(position const& start, std::uint64_t end) {
    bool const are_members = job_->layout == run_layout::members;
    bool const holds_records = job_->records && !setup_.selector.is_record(job_->child);
    bool const divides =
        nesting_ < deepest_nesting && (holds_records || end - start.offset >= shortest_divided_value);
    value_->begin(start, {.demands = are_members ? &member_demands_ : &job_->items,
                          .within_line = job_->within_line,
                          .skips_bad_tokens = job_->skips_bad_tokens,
                          .held_from = job_->items.wants_text ? start.offset : unbounded,
                          .divided_from = divides ? 0 : unbounded,
                          .depth = job_->depth,
                          .selected = job_->child,
                          .name = are_members ? std::optional<std::string_view>{name_} : std::nullopt});
    value_evaluator::status status = value_->read(text_, end, true);
    for (; status == value_evaluator::status::at_run; status = value_->read(text_, end, true)) {
        if (!inner_)
            inner_ = std::make_unique<item_evaluator>(setup_, resources_, nesting_ + 1);
        inner_->run_for(*value_, text_, input_state::ended, end);
    }
    if (status != value_evaluator::status::finished || value_->where().offset != end)
        return false;
    value_->end(text_, end);
    if (holds_records)
        out_.result().records_through.push_back(out_.result().records.rows.count);
    return true;
}

std::optional<item_evaluator::ending> item_evaluator::run_engine(position const& start) {
    std::optional<std::uint64_t> const end = find_value_end(*setup_.lane, text_, start.offset);
    // A number that the end of its line follows may be cut short.
    if (job_->within_line &&
        is_one_of('\n', text_.between(start.offset, end ? std::min(*end + 1, text_.end) : text_.end)))
        return ending::declined;
    if (!end)
        return ending::cut;
    if (!value_)
        value_ = std::make_unique<value_evaluator>(setup_, resources_, out_);
    batch_result& out = out_.result();
    result_builder::checkpoint const saved = out_.save();
    bool is_done = false;
    try {
        bool const can_wait = can_wait_apart(job_->layout, *end - start.offset) &&
                              (!job_->records || setup_.selector.is_record(job_->child));
        is_done = stream(start, *end) && (can_wait || !out.items.has_unsent_from(saved.items)) &&
                  !out.records.rows.has_unsent_from(saved.records);
    } catch (declined const&) { // It is left to stream, like a malformed child.
    } catch (...) {
        value_->reset();
        throw;
    }
    if (!is_done) {
        value_->reset();
        out_.restore(saved);
        out.records_through.resize(std::min(out.records_through.size(), saved.items));
        declined_end_ = *end;
        return ending::declined;
    }
    std::uint64_t const comma = after_space(*end);
    end_run_at(value_->where(), *text_.at(comma) == ',' ? after_space(comma + 1) : unbounded);
    return std::nullopt;
}

item_evaluator::ending item_evaluator::run(run_job const& job, excerpt text, position const& from,
                                           std::uint64_t stop, batch_result& out) {
    job_ = &job;
    text_ = text;
    declined_end_ = 0;
    out_.begin_run(out, from, &job.items, job.records);
    bool has_refused = false;
    while (out.ends_at_item && out.end.offset < stop && out.memory() < result_builder::fullest_run) {
        position value = out.end;
        if (value.offset == text.end)
            return ending::cut;
        if (auto const early = job.layout == run_layout::members ? read_name(value) : std::nullopt)
            return *early;
        if (auto const early = run_lane(stop, has_refused) ? std::nullopt : run_engine(value))
            return *early;
    }
    return ending::finished;
}

bool item_evaluator::run_for(value_evaluator& outer, excerpt text, input_state more, std::uint64_t stop) {
    position const start = outer.where();
    if (partial_.is_waiting(start.offset, text, more))
        return false;
    ending const reason =
        run(outer.job(), text, start, std::min(stop, start.offset + longest_own_run), own_result_);
    batch_result* const result = &own_result_;
    if (result->items.count != 0 && outer.take({&result, 1}, false) == 0) {
        outer.decline(result->end.offset);
        return true;
    }
    std::uint64_t const next = result->end.offset;
    if (reason == ending::finished || !outer.is_at_run())
        return true;
    if (reason == ending::cut && partial_.begin_waiting(next, text, more))
        return false;
    outer.decline(declined_end_ > next && declined_end_ - next < shortest_divided_value ? declined_end_
                                                                                        : next + 1);
    return true;
}

} // namespace sluice::detail
