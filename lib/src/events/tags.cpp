#include "events/tags.hpp"

#include "events/frame_stack.hpp"
#include "events/modes.hpp"
#include "syntax/string_collector.hpp"

namespace sluice::detail {
namespace {

void take_reading(frame_stack& stack, tag_watcher const& watcher, tag_reading reading,
                  branch_chooser::tag_value value, error_queue& queue) {
    branch_chooser& chooser = *watcher.chooser;
    chooser.readings[watcher.number] = std::move(reading);
    value.repeats = queue.current_repeats();
    chooser.values[watcher.number] = std::move(value);
    chooser.choice = chooser.table->choose_by_tags(chooser.readings);
    follow_choice(stack.at(chooser.level), chooser);
    for (std::size_t level = chooser.level; level <= stack.depth(); ++level) {
        stack.at(level).is_indivisible = false;
        update_modes(stack.at(level), queue);
    }
}

} // namespace

void begin_choosers(frame& object) {
    std::vector<branch_chooser>& choosers = object.members.choosers;
    for (std::uint32_t source = 0; source < object.evaluations.size(); ++source)
        if (evaluation const& state = object.evaluations[source]; state.mode >= report_mode::deferred)
            for (role const group : branch_roles)
                if (branch_table const* const table = branch_table::of(*state.schema, group))
                    choosers.emplace_back(*table, source, object.level);
    for (branch_chooser& chooser : choosers)
        for (std::size_t number = 0; number < chooser.readings.size(); ++number)
            object.tag_watchers.push_back({&chooser, number, 0});
}

void watch_member(frame& object, frame& value, kind_set kinds) {
    for (branch_chooser& chooser : object.members.choosers)
        if (chooser.needs_members())
            chooser.table->add_member(chooser.members, object.members.name, kinds);
    for (tag_watcher const& watcher : object.tag_watchers)
        if (watcher.is_unread() && watcher.watched().path[watcher.matched] == object.members.name)
            value.tag_watchers.push_back({watcher.chooser, watcher.number, watcher.matched + 1});
}

void read_tags(frame_stack& stack, frame const& value, scalar const& content, error_queue& queue) {
    std::string_view const shown = content.text.substr(0, min_kept_string_size);
    for (tag_watcher const& watcher : value.tag_watchers) {
        if (!watcher.is_unread() || watcher.chooser->level == value.level)
            continue;
        if (watcher.matched == watcher.watched().path.size() && content.kind != kind::none)
            take_reading(stack, watcher, watcher.chooser->table->read(watcher.number, content),
                         {value.start, content.kind, std::string{shown}}, queue);
        else if (content.kind != kind::object)
            take_reading(stack, watcher, {tag_reading::state::below_other_type}, {}, queue);
    }
}

void end_tags(frame_stack& stack, error_queue& queue) {
    for (tag_watcher const& watcher : stack.top().tag_watchers)
        if (watcher.is_unread())
            take_reading(stack, watcher, {tag_reading::state::absent, watcher.matched}, {stack.top().start},
                         queue);
}

} // namespace sluice::detail
