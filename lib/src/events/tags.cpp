// How the event engine reads the tags of an object's groups as they pass, at any depth.

#include "events/engine.hpp"

namespace sluice::detail {

void event_engine::begin_choosers(frame& object) {
    for (std::uint32_t source = 0; source < object.evaluations.size(); ++source)
        if (evaluation const& state = object.evaluations[source]; state.mode >= report_mode::deferred)
            for (role const group : branch_roles)
                if (branch_table const* const table = branch_table::of(*state.schema, group))
                    object.choosers.emplace_back(*table, source, object.level);
    for (branch_chooser& chooser : object.choosers)
        for (std::size_t number = 0; number < chooser.readings.size(); ++number)
            object.tag_watchers.push_back({&chooser, number, 0});
}

void event_engine::watch_member(frame& object, frame& value, kind_set kinds) {
    for (branch_chooser& chooser : object.choosers)
        if (chooser.needs_members())
            chooser.table->add_member(chooser.members, object.name, kinds);
    for (tag_watcher const& watcher : object.tag_watchers)
        if (watcher.is_unread() && watcher.watched().path[watcher.matched] == object.name)
            value.tag_watchers.push_back({watcher.chooser, watcher.number, watcher.matched + 1});
}

/// `content` has no type if the value is not JSON.
void event_engine::read_tags(frame& value, scalar const& content) {
    for (tag_watcher const& watcher : value.tag_watchers) {
        if (!watcher.is_unread() || watcher.chooser->level == value.level)
            continue;
        if (watcher.matched == watcher.watched().path.size() && content.kind != kind::none)
            take_reading(watcher, watcher.chooser->table->read(watcher.number, content),
                         {value.start, spelling_of(content)});
        else if (content.kind != kind::object)
            take_reading(watcher, {tag_reading::state::below_other_type}, {});
    }
}

void event_engine::end_tags(frame& object) {
    for (tag_watcher const& watcher : object.tag_watchers)
        if (watcher.is_unread())
            take_reading(watcher, {tag_reading::state::absent, watcher.matched}, {object.start, {}});
}

void event_engine::take_reading(tag_watcher const& watcher, tag_reading reading,
                                branch_chooser::tag_place place) {
    branch_chooser& chooser = *watcher.chooser;
    chooser.readings[watcher.number] = std::move(reading);
    chooser.places[watcher.number] = std::move(place);
    chooser.choice = chooser.table->choose_by_tags(chooser.readings);
    stack_[chooser.level]->follow_choice(chooser);
    for (std::size_t level = chooser.level; level <= depth_; ++level) {
        stack_[level]->is_indivisible = false;
        stack_[level]->update_modes(report_.faults);
    }
}

} // namespace sluice::detail
