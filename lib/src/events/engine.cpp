// Values of every kind: how one begins, is judged, and is handed to its parents.

#include "events/engine.hpp"

#include <numeric>

#include "events/resolution.hpp"
#include "schema/queries.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Whether the container's current member or item is the one that the token names.
bool is_current(frame const& container, pointer_token const& token) {
    return container.kind == kind::array ? token.index == container.count : token.name == container.name;
}

} // namespace

event_engine::event_engine(engine_listener& listener, resources const& allowed, bool unique_names)
    : listener_{listener}, resources_{allowed}, unique_names_{unique_names},
      frames_(1), stack_{&frames_[0]}, top_{stack_[0]}, report_{frames_, listener, allowed} {
    top_->is_watched = true;
    nobody_.mode = report_mode::immediate;
}

void event_engine::reset() {
    unwind(0);
    report_.end_label();
    report_.faults.reset();
    violations_.clear();
    for (outer_container& outer : outer_)
        outer.level = 0;
    labelled_level_ = 0;
    has_begun_value_ = false;
}

frame& event_engine::add_frame() {
    stack_.push_back(&frames_.emplace_back());
    stack_.back()->level = depth_ + 1;
    return *stack_.back();
}

void event_engine::prepare(frame& value, frame const& parent) {
    value.links.clear();
    value.probes.clear();
    value.tag_watchers.clear();
    value.wants_text = value.is_watched = value.has_unread = false;
    value.wants_digest = parent.wants_digest && parent.kind == kind::object;
    for (probe const& outer : parent.probes) {
        std::vector<pointer_token> const& tokens = outer.owner->slots[outer.slot].pointer->tokens;
        if (outer.matched < tokens.size() && is_current(parent, tokens[outer.matched])) {
            value.probes.push_back({outer.owner, outer.slot, outer.matched + 1});
            outer.owner->keys[outer.slot].kind = kind::none; // Of a repeated name, the last one counts.
        }
    }
}

frame& event_engine::begin_value(position const& start, kind_set kinds) {
    frame& value = next_frame();
    value.start = start;
    value.is_in_ordered_value = start.offset < top_->ordered_until;
    has_begun_value_ = true;
    if (depth_ == 0)
        report_.faults.begin_top_value();
    begin_step(start.offset, error_queue::phase::before_item);
    if (top_->kind != kind::object || top_->plain != nullptr)
        prepare(value, *top_);
    else if (!top_->choosers.empty() || !top_->tag_watchers.empty())
        watch_member(*top_, value, kinds);
    if (top_->is_watched)
        begin_watched(value, kinds);
    if (top_->kind == kind::array)
        begin_item(*top_, value);
    else if (top_->plain != nullptr)
        value.links.push_back({member_schema_, top_->evaluations.data()});
    report_.faults.begin_step(start.offset, error_queue::phase::name_or_value);
    for (probe const& reached : value.probes) {
        key_slot const& slot = reached.owner->slots[reached.slot];
        if (reached.matched == slot.pointer->tokens.size()) {
            value.wants_digest = value.wants_digest || slot.wants_digest;
            value.wants_text = value.wants_text || slot.wants_text;
        }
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
    return {kept, value.wants_digest};
}

bool event_engine::end_string(scalar const& value, std::uint64_t end) {
    end_scalar(*stack_[depth_ + 1], value, end);
    return goes_on(end);
}

bool event_engine::passes_at_once(frame& value, scalar const& content) {
    return std::ranges::all_of(value.links, [&](link const& from) {
        return from.why != link_purpose::contained && judge(*from.schema, content) == verdict::passed;
    });
}

void event_engine::end_scalar(frame& value, scalar const& content, std::uint64_t end) {
    value.kind = content.kind;
    judged_ = passes_at_once(value, content) ? judged::passed_at_once : judged::by_evaluations;
    if (judged_ == judged::by_evaluations)
        evaluate_scalar(value, content);
    if (value.wants_digest)
        value.hash = hashes_.of(content);
    if (!value.probes.empty())
        capture(value, content.text);
    if (depth_ == 0)
        return;
    if (!value.tag_watchers.empty())
        read_tags(value, content);
    end_value(value, end);
}

void event_engine::evaluate_scalar(frame& value, scalar const& content) {
    value.kind = content.kind;
    value.evaluate(report_.faults);
    for (evaluation& state : value.evaluations) {
        if (state.is_active)
            raise_broken(value, state, state.schema->values.broken_by(content), content);
        if (!state.schema->edges.empty())
            resolve(value, state, report_);
    }
}

void event_engine::raise_broken(frame& value, evaluation& state, rule_set broken, scalar const& content) {
    if ((broken & runaway_pattern) != 0)
        report_.raise_unknown(state, keyword::pattern, value, value.start, content.text);
    for (broken &= ~runaway_pattern; broken != 0; broken &= broken - 1) {
        auto const word = static_cast<keyword>(std::countr_zero(broken));
        report_.raise(state, value, value.start,
                      [&] { return broken_value_rule(*state.schema, word, content); });
    }
}

void event_engine::enter(frame& value) {
    has_begun_value_ = false;
    value.ordered_until = top_->ordered_until;
    value.names_size = top_->names_size + (top_->kind == kind::object ? top_->name.size() : 0);
    top_ = &value;
    ++depth_;
}

bool event_engine::open(kind_set container, position const& start) {
    if (node const* const wanted = plain_child(); wanted != nullptr &&
                                                  (wanted->plain_kinds & container) != 0 &&
                                                  !top_->evaluations.front().keeps_faults) {
        frame& value = next_frame();
        value.start = start;
        value.kind = container;
        value.evaluate_plain(*wanted, top_->evaluations.front());
        enter(value);
        return goes_on(start.offset);
    }
    frame& value = begin_value(start, container);
    value.kind = container;
    if (value.links.empty())
        value.links.push_back({&anything_, &nobody_});
    enter(value);
    begin_container(value);
    if (value.evaluations.size() == 1 && value.probes.empty() && value.tag_watchers.empty() &&
        !value.wants_digest && !value.is_watched && !unique_names_) {
        node const* const only = value.evaluations.front().schema;
        value.plain = (only->plain_kinds & container) != 0 ? only : nullptr;
        value.is_plain_set = only->is_plain_set && container == kind::array;
    }
    end_step();
    return goes_on(start.offset);
}

void event_engine::begin_container(frame& value) {
    value.evaluate(report_.faults);
    for (evaluation& state : value.evaluations) {
        value_rules const& rules = state.schema->values;
        if ((rules.kinds & value.kind) == 0) {
            raise_broken(value, state, bit_of(keyword::type), {value.kind, {}});
            modes_are_stale_ = true;
        }
        value.wants_digest =
            value.wants_digest || (!rules.sets.empty() && (rules.possible_kinds() & value.kind) != 0);
    }
    if (value.wants_digest)
        value.hash = value.kind == kind::array ? hashes_.of_empty_array() : digest{};
    if (!value.is_watched && !value.edges.empty() &&
        std::ranges::any_of(value.evaluations,
                            [](evaluation const& state) { return state.schema->has_conditions(); }))
        value.ordered_until = value.start.offset + longest_ordered_value();
    if (!value.tag_watchers.empty())
        read_tags(value, {value.kind, {}});
    if (value.kind == kind::array)
        begin_array(value);
    else
        begin_object(value);
}

bool event_engine::close(std::uint64_t end) {
    frame& value = *top_;
    if (frame& parent = *stack_[depth_ - 1]; value.plain != nullptr && parent.plain != nullptr &&
                                             !parent.has_failed_item && plain_container_passes(value)) {
        top_ = &parent;
        --depth_;
        ++parent.count;
        return goes_on(end);
    }
    if (end != 0) // The array of all records has no place.
        begin_step(end - 1, error_queue::phase::closing);
    else
        report_.faults.next_step();
    if (!value.tag_watchers.empty())
        end_tags(value);
    end_container(value);
    if (!value.probes.empty())
        capture(value, {});
    top_ = stack_[--depth_];
    judged_ = judged::by_evaluations;
    has_begun_value_ = depth_ == 0;
    if (depth_ != 0)
        end_value(value, end);
    return goes_on(end);
}

void event_engine::end_container(frame& value) {
    if (value.wants_digest && value.kind == kind::object)
        value.hash = hashes_.of_object(value.hash);
    if (value.kind == kind::array && value.has_tallies)
        finish_tallies(value);
    else if (value.kind == kind::object && unique_names_)
        finish_names(value);
    for (evaluation& state : value.evaluations) {
        if (state.is_active) {
            for (set_rule const& rule : state.schema->values.sets)
                if ((rule.values.kinds() & value.kind) == 0 ||
                    (value.wants_digest && !value.has_unread && !rule.values.contains(value.hash)))
                    raise_broken(value, state, bit_of(rule.word), {value.kind, {}});
            if (value.kind == kind::array)
                check_items(value, state);
            else
                value.check_members(state,
                                    [&](auto make) { report_.raise(state, value, value.start, make); });
        }
        if (!state.schema->edges.empty())
            resolve(value, state, report_);
    }
}

void event_engine::capture(frame& value, std::string_view text) {
    for (probe const& reached : value.probes) {
        captured_keys& owner = *reached.owner;
        key_slot const& slot = owner.slots[reached.slot];
        if (reached.matched != slot.pointer->tokens.size())
            continue;
        if (slot.wants_text)
            owner.texts[reached.slot] = text;
        owner.keys[reached.slot] = {value.kind, value.hash, owner.texts[reached.slot]};
    }
}

void event_engine::settle(frame& value) {
    if (judged_ == judged::unread) {
        for (link const& from : value.links)
            if (from.parent->schema != nullptr)
                leave_unknown(from, report_.faults);
    } else if (judged_ == judged::by_evaluations) {
        for (link const& from : value.links)
            modes_are_stale_ = modes_are_stale_ || value.evaluations[from.target].result == verdict::failed;
        settle_links(value, report_.faults);
    }
    top_->has_unread = top_->has_unread || value.has_unread;
}

void event_engine::end_value(frame& value, std::uint64_t end) {
    has_begun_value_ = false;
    settle(value);
    if (top_->kind == kind::array)
        end_item(*top_, value, end);
    else if (top_->wants_digest)
        top_->hash = hasher::with_member(top_->hash, top_->name_hash, value.hash);
    if (top_->is_watched)
        end_watched(value, end);
    ++top_->count;
    if (modes_are_stale_ || report_.faults.has_ready())
        end_step();
}

/// An error waits while an earlier fault may yet become one, as long as the container with the alternative is
/// short. So the errors of a short value come in input order, whichever engine finds them. Nothing inside
/// such a container is evaluated apart.
bool event_engine::holds_back() const {
    for (std::size_t level = depth_; level != 0 && offset_ < stack_[level]->ordered_until; --level)
        if (stack_[level]->has_waiting_faults())
            return true;
    return false;
}

void event_engine::end_step() {
    if (std::exchange(modes_are_stale_, false) && depth_ != 0)
        top_->update_modes(report_.faults);
    send_due_faults();
}

void event_engine::raise_unread(position const& where, bool in_child, std::string_view code,
                                std::string message) {
    if (in_child && !has_begun_value_)
        begin_value(where, kind::none).kind = kind::none;
    report_.faults.next_step();
    frame& about = has_begun_value_ || depth_ == 0 ? next_frame() : *top_;
    report_.raise_plain(about, where, code, std::move(message));
    report_.faults.flush();
}

void event_engine::report_spilled() {
    report_.faults.next_step();
    for (std::size_t level = depth_; level != 0; --level)
        if (stack_[level]->kind == kind::array)
            finish_tallies(*stack_[level]);
}

void event_engine::unwind(std::size_t depth) {
    for (std::size_t level = depth + 1; level <= depth_ + 1 && level < stack_.size(); ++level)
        stack_[level]->release_memory();
    depth_ = depth;
    top_ = stack_[depth];
    has_begun_value_ = true;
    modes_are_stale_ = false;
}

void event_engine::end_unread(std::uint64_t end) {
    frame& value = next_frame();
    value.has_unread = true;
    if (!value.tag_watchers.empty())
        read_tags(value, {kind::none, {}});
    judged_ = judged::unread;
    if (depth_ != 0)
        end_value(value, end);
}

std::uint64_t event_engine::held_from() const {
    std::size_t const open_levels = depth_ + (has_begun_value_ ? 1 : 0);
    for (std::size_t level = 1; has_held_items_ && level < open_levels; ++level)
        if (stack_[level]->kind == kind::array && stack_[level]->holds_items)
            return stack_[level + 1]->start.offset;
    return unbounded;
}

std::uint64_t event_engine::memory() const {
    std::uint64_t total = report_.faults.memory();
    for (frame const& known : frames_)
        total += known.memory();
    for (outer_container const& outer : outer_)
        total += outer.item.memory();
    return total;
}

std::string event_engine::whereabouts(bool in_child) const {
    std::string path;
    for (std::size_t level = 1; level <= depth_; ++level) {
        frame const& container = *stack_[level];
        if (container.kind == kind::object) {
            append_path_step(path, level < depth_ ? container.name : "");
        } else if (level < depth_ || in_child || has_begun_value_) {
            append_path_step(path, container.count);
            return "inside item " + path;
        } else if (container.count != 0) {
            return "after the item at index " + std::to_string(container.count - 1);
        }
    }
    return {};
}

} // namespace sluice::detail
