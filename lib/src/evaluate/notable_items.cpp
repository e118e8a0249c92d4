#include "evaluate/notable_items.hpp"

namespace sluice::detail {
namespace {

/// Gives `visit` each demand, and whether it is one of the records'.
template <class Visit>
void for_each_demand(notable_items::run const& of, Visit visit) {
    for (item_demands const* part : {of.items, of.records})
        for (demand const& link : part != nullptr ? std::span{part->links} : std::span<demand const>{})
            visit(link, part == of.records);
}

} // namespace

void notable_items::take(fault const& found, finding_text const& text, std::optional<std::uint64_t> length) {
    if (mode_ == report_mode::deferred && length) // Its finding would have to pass the container's engine.
        throw declined{};
    if (mode_ == report_mode::deferred) {
        auto const kept = std::make_shared<fault>(found);
        kept->data.path = text.path;
        kept->data.pointer = text.pointer;
        kept->is_sent = false;
        kept->has_sent_repeat.reset();
        waiting_->held.add(kept, store_);
    }
    if (mode_ != report_mode::immediate)
        return;
    finding head = finding::of(found);
    head.is = length ? finding::form::final_length : head.is;
    head.number = length.value_or(0);
    head.starts_at_record = is_record_ && setup_.chosen.scope == schema_scope::as_array;
    finding_text placed = text;
    if (name_ && !head.starts_at_record)
        below_name_.prepend_to(placed, *name_);
    out_->add_ahead(row_, is_record_, head, placed);
}

std::size_t notable_items::explain_under(run const& of, std::size_t number, position const& start) {
    lane_job job = of.job;
    job.plan = &plans_.plan_for(*setup_.shapes, demands_);
    std::size_t const from = of.found.notable[number].start;
    again_.clear();
    setup_.lane->check_items(job, of.text.from(of.text.begin), from, from + 1, again_);
    if (again_.items.empty())
        throw declined{};
    return again_.notable.empty() ? 0
                                  : explainer_.explain({again_, 0, of.text, start, job.within_line}, *this);
}

/// The suspects were found under all demands together, and do not tell which of them an item has failed.
void notable_items::add_by_demand(run const& of, std::size_t number, position const& start) {
    demands_.must_pass.clear();
    for_each_demand(of, [&](demand const& link, bool /*is_of_records*/) {
        if (link.why != link_purpose::contained && link.mode == report_mode::immediate)
            demands_.must_pass.push_back(link.schema);
    });
    bool const has_errors = !demands_.must_pass.empty() && explain_under(of, number, start) != 0;
    for_each_demand(of, [&](demand const& link, bool is_of_records) {
        if (link.why == link_purpose::contained || link.parent == nullptr ||
            (link.mode == report_mode::immediate && !has_errors))
            return;
        bool const waits = link.mode == report_mode::deferred;
        demands_.must_pass.assign(1, link.schema);
        mode_ = waits ? report_mode::deferred : report_mode::verdict_only;
        waiting_ = waits ? std::make_shared<pending_faults>() : nullptr;
        if (explain_under(of, number, start) == 0)
            return;
        // Only the engine knows whether a fault that waits is one of the errors too.
        lane_run::extent const item = of.found.items[row_];
        if (waits && (has_errors || is_of_records || !can_wait_apart(of.job.layout, item.end - item.begin)))
            throw declined{};
        results_.push_back({is_of_records, {link, verdict::failed, std::move(waiting_)}});
    });
}

void notable_items::add_item(run const& of, std::size_t number, position const& start) {
    notable_item const& noted = of.found.notable[number];
    row_ = noted.row;
    mode_ = report_mode::immediate;
    name_.reset();
    if (of.job.layout == run_layout::members)
        name_ = unescaped(name_before(of.text.at(start.offset), of.text.data + noted.start), name_text_);
    results_.clear();
    bool are_errors_enough = true;
    for_each_demand(of, [&](demand const& link, bool /*is_of_records*/) {
        are_errors_enough =
            are_errors_enough && (link.why == link_purpose::contained ||
                                  (link.mode == report_mode::immediate &&
                                   (link.parent == nullptr || of.job.plan->demands.must_pass.size() == 1)));
    });
    bool has_errors = false;
    if (are_errors_enough)
        has_errors = explainer_.explain({of.found, number, of.text, start, of.job.within_line}, *this) != 0;
    else if (noted.suspects_end != (number == 0 ? 0 : of.found.notable[number - 1].suspects_end))
        add_by_demand(of, number, start);

    std::uint64_t matches = noted.matches;
    for_each_demand(of, [&](demand const& link, bool is_of_records) {
        bool const is_contained = link.why == link_purpose::contained;
        if (is_contained ? (std::exchange(matches, matches >> 1U) & 1U) != 0
                         : has_errors && link.parent != nullptr)
            results_.push_back({is_of_records, {link, verdict_of(is_contained), nullptr}});
    });
    for (auto const& [is_of_records, result] : results_)
        (is_of_records ? out_->result().records.rows : out_->result().items).add_result(row_, result);
}

std::size_t notable_items::add(run const& of, result_builder& out) {
    out_ = &out;
    is_record_ = of.records != nullptr;
    position at = of.from;
    for (std::size_t number = 0; number < of.found.notable.size(); ++number) {
        notable_item const& noted = of.found.notable[number];
        std::uint64_t const begin = of.text.begin + of.found.items[noted.row].begin;
        if (of.job.layout == run_layout::lines && noted.row != 0)
            at = {begin, of.from.line + noted.row, of.text.begin + noted.start};
        else if (!of.job.within_line)
            setup_.lane->advance(at, of.text.between(at.offset, begin));
        at.offset = begin;
        std::size_t const findings = out.result().findings.size();
        try {
            add_item(of, number, at);
        } catch (declined const&) {
            out.result().findings.truncate(findings);
            return number;
        }
    }
    return of.found.notable.size();
}

} // namespace sluice::detail
