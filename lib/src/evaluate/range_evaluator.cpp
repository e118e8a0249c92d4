#include "evaluate/range_evaluator.hpp"

namespace sluice::detail {
namespace {

/// Inside this many range evaluators, a long child is no longer divided into ranges.
constexpr unsigned max_nesting = 4;
/// The caller's thread keeps its own ranges short, so that it soon gets back to the workers' results.
constexpr std::uint64_t max_own_range_size = 64U << 10U;

} // namespace

range_evaluator::range_evaluator(evaluation_setup const& setup, run_resources const& resources,
                                 unsigned nesting)
    : setup_{setup}, resources_{resources.speculative()}, nesting_{nesting}, lane_{setup, resources, out_},
      has_same_constraints_{[this](std::string_view name) {
          return !setup_.selector.names(context_->container, name) &&
                 context_->items.for_member(name, other_constraints_) &&
                 other_constraints_.links == member_constraints_.links;
      }} {}

/// Moves from a member's name to its value, and finds the constraints on that.
std::optional<range_evaluator::ending> range_evaluator::read_name(position& at) {
    std::optional<member_start> const member =
        find_member_start(setup_.kernel(), text_, at.offset, context_->within_line);
    if (!member)
        return ending{range_end::cut};
    if (well_formed_prefix(member->name) != member->name.size() || !member->has_colon ||
        !starts_value(*text_.at(member->value)) ||
        member->name.size() > std::min(setup_.options.max_string_size, max_whole_value_size))
        return ending{range_end::left, fallback::malformed};
    if (std::string_view const name = unescaped(member->name, name_); name.data() != name_.data())
        name_ = name;
    if (setup_.selector.names(context_->container, name_) ||
        !context_->items.for_member(name_, member_constraints_))
        return ending{range_end::left, fallback::named_member};
    at.advance(text_.between(at.offset, member->value));
    return std::nullopt;
}

lane_evaluator::progress range_evaluator::offer_to_lane(std::uint64_t stop) {
    bool const are_records = setup_.selector.is_record(context_->child);
    // The lane finds no records inside a value, and keeps no names.
    if ((context_->records && !are_records) || (are_members() && are_records && setup_.wants_places))
        return {};
    bool const reads_names =
        are_members() && (context_->items.reads_names() || setup_.selector.names_any(context_->container));
    return lane_.take({.layout = context_->layout,
                       .within_line = context_->within_line,
                       .depth = context_->depth,
                       .items = &child_constraints(),
                       .records = are_records ? &context_->records->of_each : nullptr,
                       .takes_name = reads_names ? &has_same_constraints_ : nullptr},
                      text_, position{out_.result().end}, stop);
}

std::optional<fallback> range_evaluator::stream(position const& start, std::uint64_t end) {
    batch_result& out = out_.result();
    auto const [first_item, first_record, events_before] =
        std::tuple{out.items.count, out.records.rows.count, out.events.size()};
    bool const holds_records = context_->records && !setup_.selector.is_record(context_->child);
    bool const divides =
        nesting_ < max_nesting && (holds_records || end - start.offset >= min_divided_value_size);
    value_->begin(start, {.constraints = &child_constraints(),
                          .within_line = context_->within_line,
                          .skips_bad_tokens = context_->skips_bad_tokens,
                          .held_from = context_->items.wants_text ? start.offset : unbounded,
                          .divided_from = divides ? 0 : unbounded,
                          .depth = context_->depth,
                          .selected = context_->child,
                          .name = are_members() ? member_name{name_} : std::nullopt});
    value_evaluator::status status = value_->read(text_, end, true);
    for (; status == value_evaluator::status::at_range; status = value_->read(text_, end, true)) {
        if (!inner_)
            inner_ = std::make_unique<range_evaluator>(setup_, resources_, nesting_ + 1);
        inner_->evaluate_for(*value_, text_, input_state::ended, end);
    }
    if (status != value_evaluator::status::finished || value_->where().offset != end)
        return fallback::malformed;
    value_->end(text_, end);
    if (holds_records)
        out.records_through.push_back(out.records.rows.count);
    // An item's waiting errors go back to its array in a row. An earlier item may have decided their
    // alternative by then, and so their order is right only if this item is short and has no certain errors.
    bool const can_wait = !are_members() && !holds_records &&
                          end - start.offset <= setup_.tuning.max_ordered_size &&
                          out.events.size() == events_before;
    if ((!can_wait && out.items.has_unsent_from(first_item)) ||
        out.records.rows.has_unsent_from(first_record))
        return fallback::waiting_errors;
    return std::nullopt;
}

std::optional<range_evaluator::ending> range_evaluator::give_to_engine(position const& start) {
    std::optional<std::uint64_t> const end = find_value_end(setup_.kernel(), text_, start.offset);
    // A number that the end of its line follows may be cut short.
    if (context_->within_line &&
        is_one_of('\n', text_.between(start.offset, end ? std::min(*end + 1, text_.end) : text_.end)))
        return ending{range_end::left, fallback::malformed};
    if (!end)
        return ending{range_end::cut};
    if (!value_)
        value_ = std::make_unique<value_evaluator>(setup_, resources_, out_);
    // However it ends, no claim on memory may stay behind.
    auto const release = [](value_evaluator* value) { value->reset(); };
    std::unique_ptr<value_evaluator, decltype(release)> const guard{value_.get()};
    if (std::optional<fallback> const reason = out_.attempt([&] { return stream(start, *end); }))
        return ending{range_end::left, *reason, *end};
    std::uint64_t const comma = after_space(text_, *end, context_->within_line);
    end_range_at(value_->where(),
                 *text_.at(comma) == ',' ? after_space(text_, comma + 1, context_->within_line) : unbounded);
    return std::nullopt;
}

range_evaluator::ending range_evaluator::evaluate(evaluation_context const& context, excerpt text,
                                                  position const& from, std::uint64_t stop,
                                                  batch_result& out) {
    context_ = &context;
    text_ = text;
    out_.begin_range(out, from, context.items, context.records);
    while (out.ends_at_value && out.end.offset < stop && out.memory() < max_range_result_size) {
        position value = out.end;
        if (value.offset == text.end)
            return {range_end::cut};
        if (std::optional<ending> const early = are_members() ? read_name(value) : std::nullopt)
            return *early;
        if (lane_evaluator::progress const made = offer_to_lane(stop); made.count != 0) {
            out.found_paths |= context.child.paths;
            end_range_at(made.end, made.next);
        } else if (std::optional<ending> const early = give_to_engine(value)) {
            return *early;
        } else if (made.left) {
            out.counts.count(*made.left);
        }
    }
    return {};
}

bool range_evaluator::evaluate_for(value_evaluator& outer, excerpt text, input_state more,
                                   std::uint64_t stop) {
    position const start = outer.where();
    if (partial_.is_waiting(start.offset, text, more))
        return false;
    ending const end =
        evaluate(*outer.range(), text, start, std::min(stop, start.offset + max_own_range_size), own_result_);
    std::uint64_t const next = own_result_.end.offset;
    if (read_result* const result = &own_result_;
        own_result_.items.count != 0 && outer.take({&result, 1}, false) == 0)
        outer.stream_until(next, fallback::memory);
    if (end.why == range_end::finished || outer.range() == nullptr)
        return true;
    if (end.why == range_end::cut && partial_.begin_waiting(next, text, more))
        return false;
    bool const is_short = end.child_end > next && end.child_end - next < min_divided_value_size;
    outer.stream_until(is_short ? end.child_end : next + 1, end.reason);
    return true;
}

} // namespace sluice::detail
