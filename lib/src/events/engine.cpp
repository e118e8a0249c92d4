#include "events/engine.hpp"

#include "events/modes.hpp"
#include "events/resolution.hpp"

namespace sluice::detail {
namespace {

using phase = error_queue::phase;

/// A container that has not yet reached this size is likely to end before a pause pays.
constexpr std::uint64_t min_divided_size = 256;

/// A scalar that passes needs no evaluations. That saves the engine a tenth on real collections.
bool passes_at_once(frame const& value, scalar const& content) {
    return std::ranges::all_of(value.links, [&](link const& from) {
        return from.why != link_purpose::contained && judge(*from.schema, content) == verdict::passed;
    });
}

} // namespace

event_engine::event_engine(engine_listener& listener, run_resources const& resources,
                           engine_settings const& settings)
    : report{stack, listener, resources, settings.errors}, listener_{listener}, hashes_{settings.hashes},
      max_ordered_size_{settings.max_ordered_size}, unique_names_{settings.unique_names},
      objects_{report, resources, hashes_, unique_names_}, arrays_{report, listener, resources} {
    no_parent_.mode = report_mode::immediate;
}

bool event_engine::may_pause(std::uint64_t offset) const {
    frame const& container = stack.top();
    return container.level != 0 && !container.is_indivisible && offset >= container.ordered_until &&
           (container.is_watched || (offset - container.start.offset >= min_divided_size &&
                                     (container.kind == kind::array || container.members.has_unlisted_name)));
}

void event_engine::begin_member(std::string_view name, position const& start) {
    report.reach(start.offset);
    report.queue.set_moment(start.offset, phase::name_or_value);
    objects_.begin_member(stack.top(), name, start, stack.child());
    report.end_event();
}

frame& event_engine::begin_value(position const& start, kind_set type) {
    SLUICE_ASSERT(!is_in_child_);
    frame& container = stack.top();
    frame& value = stack.child();
    if (container.kind != kind::object || container.plain != nullptr) // Else `begin_member` has done this.
        value.prepare();
    value.begin(start, type, container);
    is_in_child_ = true;
    if (container.level == 0)
        report.queue.begin_top_value();
    report.reach(start.offset);
    report.queue.set_moment(start.offset, phase::before_item);
    if (!container.probes.empty())
        value.follow_probes(container);
    if (container.kind == kind::object &&
        (!container.members.choosers.empty() || !container.tag_watchers.empty()))
        watch_member(container, value, type);
    if (container.is_watched)
        watched_.begin(container, value);
    if (container.kind == kind::array) {
        arrays_.begin_item(container, start);
        array_checker::link_item(container, value);
        if (!container.items.current.slots.empty())
            value.probe_for(container.items.current);
    } else if (container.plain != nullptr) {
        value.add_link({member_schema_, container.evaluations.data()});
    }
    report.queue.set_moment(start.offset, phase::name_or_value);
    for (probe const& reached : value.probes) {
        value.wants_digest = value.wants_digest || (reached.has_arrived() && reached.wanted().wants_digest);
        value.wants_text = value.wants_text || (reached.has_arrived() && reached.wanted().wants_text);
    }
    return value;
}

string_needs event_engine::begin_string(position const& start) {
    frame const& value = begin_value(start, kind::string);
    std::uint64_t kept = value.wants_text ? unbounded : 0;
    for (link const& from : value.links)
        kept = std::max(kept, from.schema->needed_bytes);
    for (tag_watcher const& watcher : value.tag_watchers)
        kept = std::max(kept, watcher.watched().needed_bytes);
    return {kept, value.wants_digest ? &hashes_ : nullptr};
}

void event_engine::end_scalar(frame& value, scalar const& content, std::uint64_t end) {
    if (!value.has_unread) {
        if (!passes_at_once(value, content))
            evaluate_scalar(value, content, report);
        if (value.wants_digest)
            value.hash = hashes_.of(content);
        if (!value.probes.empty())
            value.capture(content.text);
    }
    if (stack.depth() == 0)
        return;
    if (!value.tag_watchers.empty())
        read_tags(stack, value, value.has_unread ? scalar{kind::none, {}} : content, report.queue);
    end_value(value, end);
}

bool event_engine::open(kind_set container, position const& start) {
    frame& parent = stack.top();
    node const* const wanted = plain_child();
    if (wanted != nullptr && (wanted->plain_kinds & container) != 0 &&
        !parent.evaluations.front().keeps_errors) {
        frame& value = stack.child();
        value.prepare();
        value.begin(start, container, parent);
        begin_plain(value, *wanted, parent);
        stack.push();
        return goes_on(start.offset);
    }
    frame& value = begin_value(start, container);
    if (value.links.empty())
        value.add_link({&anything_, &no_parent_});
    stack.push();
    is_in_child_ = false;
    begin_container(value);
    if (node const* const only = value.evaluations.front().schema;
        value.evaluations.size() == 1 && value.probes.empty() && value.tag_watchers.empty() &&
        !value.wants_digest && !value.is_watched && !unique_names_) {
        value.plain = (only->plain_kinds & container) != 0 ? only : nullptr;
        value.is_plain_set = only->is_plain_set && container == kind::array;
    }
    report.end_event();
    return goes_on(start.offset);
}

void event_engine::begin_container(frame& value) {
    value.child_digests.clear();
    value.add_evaluations();
    update_modes(value, report.queue);
    for (evaluation& state : value.evaluations) {
        value_rules const& rules = state.schema->values;
        if ((rules.kinds & value.kind) == 0) {
            raise_broken(value, state, bit_of(keyword::type), {value.kind, {}}, report);
            value.are_modes_stale = true;
        }
        for (set_rule const& rule : rules.sets) {
            value.wants_digest = value.wants_digest || (rule.values.kinds() & value.kind) != 0;
            value.child_digests_needed = std::max(value.child_digests_needed, rule.values.long_child_count());
        }
        if (!value.is_watched && state.schema->has_conditions())
            value.ordered_until = value.start.offset + max_ordered_size_;
    }
    if (value.wants_digest)
        value.hash = value.kind == kind::array ? hashes_.of_empty_array() : digest{};
    if (!value.tag_watchers.empty())
        read_tags(stack, value, {value.kind, {}}, report.queue);
    if (value.kind == kind::array)
        arrays_.begin(value);
    else
        objects_.begin(value);
}

bool event_engine::close(std::uint64_t end) {
    frame& value = stack.top();
    frame& parent = stack.at(value.level - 1);
    if (value.plain != nullptr && parent.plain != nullptr && !parent.are_modes_stale &&
        plain_container_passes(value)) {
        stack.pop();
        ++parent.count;
        return goes_on(end);
    }
    SLUICE_ASSERT(!is_in_child_);
    if (end != 0) {
        report.reach(end - 1);
        report.queue.set_moment(end - 1, phase::closing);
    } else { // The array of all records stands in no text, so it has no offset.
        report.queue.next_moment();
    }
    if (!value.tag_watchers.empty())
        end_tags(stack, report.queue);
    end_container(value);
    if (!value.probes.empty())
        value.capture({});
    stack.pop();
    is_in_child_ = true;
    if (stack.depth() != 0)
        end_value(value, end);
    return goes_on(end);
}

void event_engine::end_container(frame& value) {
    scalar const content{value.kind, {}};
    if (value.kind == kind::array) {
        arrays_.finish_checkers(value);
        report.queue.next_moment();
    } else {
        value.hash = value.wants_digest ? hashes_.of_object(value.hash) : value.hash;
        objects_.finish_names(value);
    }
    for (evaluation& state : value.evaluations) {
        if (state.is_active) {
            for (set_rule const& rule : state.schema->values.sets)
                if ((rule.values.kinds() & value.kind) == 0 ||
                    (!value.has_unread && !rule.values.contains(value.hash)))
                    report.raise(state, value, value.start, [&] {
                        return report.errors.unlisted_container(*state.schema, rule, value.kind,
                                                                value.child_digests, value.count);
                    });
            if (value.kind == kind::array)
                arrays_.end(value, state);
            else
                objects_.end(value, state);
        }
        resolve(value, state, content, report);
    }
}

void event_engine::end_value(frame& value, std::uint64_t end) {
    SLUICE_ASSERT(is_in_child_);
    is_in_child_ = false;
    frame& container = stack.top();
    settle_links(value, container, report.queue);
    if (container.kind == kind::array) {
        report.queue.next_moment();
        std::span<item_key const> const keys = container.items.current.keys;
        if (container.wants_digest)
            container.add_to_digest(keys[0].hash, hashes_);
        arrays_.end_item(container, value, value.start, [&](evaluation const& state, occurrence const& item) {
            return state.checker->take(
                keys, item, container.holds_items ? listener_.text_between(value.start.offset, end) : "");
        });
    } else if (container.wants_digest) {
        container.add_to_digest(value.hash, hashes_);
    }
    if (container.is_watched)
        watched_.end(value, end);
    ++container.count;
    report.end_event();
}

void event_engine::report_unread(position const& where, bool starts_value, std::string_view code,
                                 std::string message) {
    if (starts_value && !is_in_child_)
        begin_value(where, kind::none);
    if (is_in_child_)
        stack.child().has_unread = true;
    report.queue.next_moment();
    report.raise_plain(is_in_child_ || stack.depth() == 0 ? stack.child() : stack.top(), where, code,
                       std::move(message));
    report.queue.flush();
}

void event_engine::note_unread_name() {
    frame& object = stack.top();
    object.unread_name = object.count;
    object.has_unread = true;
    object.plain = nullptr;
    for (evaluation& state : object.evaluations)
        if (state.schema->rules.has_any(rules_for_objects))
            report.queue.mark_unknown(state, state.mode, nullptr);
}

void event_engine::report_spilled() {
    report.queue.next_moment();
    for (std::size_t level = stack.depth(); level != 0; --level)
        if (stack.at(level).kind == kind::array)
            arrays_.finish_checkers(stack.at(level));
}

} // namespace sluice::detail
