#include "events/watched_values.hpp"

#include "events/resolution.hpp"

namespace sluice::detail {

void watched_values::begin(frame const& container, frame& value) {
    report_.queue.flush();
    value_request const request =
        listener_.on_begin({value.start, value.kind, container.kind, container.count,
                            container.kind == kind::object ? container.members.name : ""});
    value.is_watched = request.watches_children;
    value.first_item_label = request.first_item_label;
    value.failed_by_tag = request.failed_by_tag;
    if (request.label) {
        labelled_level_ = value.level;
        report_.begin_label(*request.label, request.starts_paths ? value.level : 0);
    }
    for (std::size_t i = 0; i < outer_.size(); ++i)
        if (item_constraints const* const asked = request.constraints[i];
            asked != nullptr && !(asked->links.empty() && asked->slots.empty()))
            attach(outer_[i], *asked, value);
}

void watched_values::attach(outer_container& outer, item_constraints const& constraints, frame& value) const {
    SLUICE_ASSERT(outer.level == 0);
    outer.constraints = &constraints;
    outer.level = value.level;
    outer.first_link = value.links.size();
    outer.errors_before = error_count();
    outer.parents.resize(std::max(outer.parents.size(), constraints.links.size()));
    for (std::size_t i = 0; i < constraints.links.size(); ++i) {
        outer.parents[i].mode = constraints.links[i].mode;
        value.add_link({constraints.links[i].schema, &outer.parents[i], constraints.links[i].why});
    }
    if (constraints.slots.empty())
        return outer.item.keys.clear();
    outer.item.slots = constraints.slots;
    value.probe_for(outer.item);
}

evaluated_item watched_values::detach(outer_container& outer, frame const& value) const {
    if (outer.level != value.level)
        return {.start = value.start, .is_unread = value.has_unread};
    outer.level = 0;
    outer.results.clear();
    for (std::size_t i = 0; i < outer.constraints->links.size(); ++i) {
        constraint const& asked = outer.constraints->links[i];
        outcome const& found = outcome_of(value, value.links[outer.first_link + i]);
        if (found.result == asked.usual_verdict())
            continue;
        // Where only the errors are wanted, a value that fails without one would count as valid.
        SLUICE_ASSERT(asked.parent != nullptr || value.has_unread || error_count() != outer.errors_before);
        if (asked.parent != nullptr)
            outer.results.push_back(
                {asked, found.result, found.misfit,
                 found.has_unsent() ? std::make_shared<waiting_errors const>(*found.pending) : nullptr});
    }
    return {value.start, outer.item.keys, outer.results, value.has_unread};
}

void watched_values::end(frame const& value, std::uint64_t end) {
    report_.queue.flush();
    bool const is_empty = (value.kind & kind::container) != 0 && value.count == 0;
    value_end const ended{
        value.start, end, value.kind, is_empty, {detach(outer_[0], value), detach(outer_[1], value)}};
    if (labelled_level_ == value.level) {
        labelled_level_ = 0;
        report_.end_label();
    }
    listener_.on_end(ended);
}

} // namespace sluice::detail
