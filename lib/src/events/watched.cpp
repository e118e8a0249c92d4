// The values of which the listener hears, and what it demands of them.

#include "events/engine.hpp"

#include <stdexcept>

namespace sluice::detail {

void event_engine::begin_watched(frame& value, kind_set kinds) {
    report_.faults.flush();
    value_request const request = listener_.on_begin(
        {value.start, kinds, top_->kind, top_->count, top_->kind == kind::object ? top_->name : ""});
    value.is_watched = request.watches_children;
    value.first_item_label = request.first_item_label;
    if (request.label) {
        labelled_level_ = value.level;
        report_.begin_label(*request.label, request.starts_paths ? value.level : 0);
    }
    for (std::size_t i = 0; i < outer_.size(); ++i)
        if (request.demands[i] != nullptr &&
            !(request.demands[i]->links.empty() && request.demands[i]->slots.empty()))
            attach(outer_[i], *request.demands[i], value);
}

void event_engine::attach(outer_container& outer, item_demands const& demands, frame& value) const {
    outer.demands = &demands;
    outer.level = value.level;
    outer.first_link = value.links.size();
    outer.errors_before = errors_so_far();
    if (outer.parents.size() < demands.links.size())
        outer.parents.resize(demands.links.size());
    for (std::size_t i = 0; i < demands.links.size(); ++i) {
        outer.parents[i].mode = demands.links[i].mode;
        value.links.push_back({demands.links[i].schema, &outer.parents[i], demands.links[i].why});
    }
    if (demands.slots.empty())
        return outer.item.keys.clear();
    outer.item.slots = demands.slots;
    outer.item.fit_to_slots();
    for (std::size_t slot = 0; slot < demands.slots.size(); ++slot) {
        outer.item.keys[slot].kind = kind::none;
        value.probes.push_back({&outer.item, slot, 0});
    }
}

evaluated_item event_engine::detach(outer_container& outer, frame const& value) {
    static outcome const unread{verdict::unknown, false, nullptr};
    outer.level = 0;
    outer.results.clear();
    for (std::size_t i = 0; judged_ != judged::passed_at_once && i < outer.demands->links.size(); ++i) {
        demand const& asked = outer.demands->links[i];
        outcome const& found =
            judged_ == judged::unread ? unread : value.evaluations[value.links[outer.first_link + i].target];
        if (found.result == verdict_of(asked.why != link_purpose::contained))
            continue;
        if (asked.parent != nullptr)
            outer.results.push_back(
                {asked, found.result,
                 found.has_unsent() ? std::make_shared<pending_faults const>(*found.pending) : nullptr});
        else if (!value.has_unread && errors_so_far() == outer.errors_before)
            throw std::logic_error{"a value failed without an error; this is a fault in Sluice"};
    }
    return {value.start, outer.item.keys, outer.results, value.has_unread};
}

void event_engine::end_watched(frame const& value, std::uint64_t end) {
    report_.faults.flush();
    value_end ended{value.start, end, value.kind, (value.kind & kind::container) != 0 && value.count == 0};
    for (std::size_t i = 0; i < outer_.size(); ++i)
        ended.outer[i] = outer_[i].level == value.level
                             ? detach(outer_[i], value)
                             : evaluated_item{.start = value.start, .is_unread = value.has_unread};
    if (labelled_level_ == value.level) {
        labelled_level_ = 0;
        report_.end_label();
    }
    listener_.on_end(ended);
}

} // namespace sluice::detail
