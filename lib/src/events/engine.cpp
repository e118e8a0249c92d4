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

event_engine::event_engine(engine_setup const& setup, engine_listener& listener)
    : setup_{setup}, listener_{listener},
      frames_(1), stack_{&frames_[0]}, report_{frames_, listener, setup.scope == schema_scope::as_array,
                                               setup.scope == schema_scope::as_array ||
                                                   setup.record_rules != nullptr} {
    user_.schema = &anything_;
    user_.speaking = voice::live;
}

void event_engine::release_memory() {
    for (frame* value : stack_)
        value->release_memory();
}

void event_engine::begin_run() {
    report_.reset();
    depth_ = 0;
    top_ = stack_[0];
    user_.result = verdict::passed;
    user_.noted.reset();
    stages_record_ = has_begun_value_ = has_found_records_ = voices_are_stale_ = false;
    top_->links.clear();
    if (setup_.scope == schema_scope::as_array)
        top_->links.push_back({setup_.schema, &user_});
    if (setup_.record_rules != nullptr)
        top_->links.push_back({setup_.record_rules, &user_});
    top_->kind = kind::array;
    top_->start = {};
    top_->wants_digest = false;
    top_->evaluate(report_.faults);
    for (evaluation const& state : top_->evaluations)
        top_->wants_digest = top_->wants_digest || !state.schema->values.sets.empty();
    top_->hash = hashes_.of_empty_array();
    begin_array(*top_);
    unmatched_slots_.resize(top_->slots.size());
    std::iota(unmatched_slots_.begin(), unmatched_slots_.end(), 0);
}

void event_engine::end_run(bool is_complete) {
    frame& records = *stack_[0];
    if (is_complete) {
        for (evaluation& state : records.evaluations)
            if ((state.schema->values.kinds & kind::array) == 0)
                raise_broken(records, state, bit_of(keyword::type), {kind::array, {}});
        end_container(records);
        settle_links(records, report_.faults);
    } else {
        finish_tallies(records);
    }
    report_.faults.flush();
    if (user_.result != verdict::passed && report_.faults.sent() == 0)
        throw std::logic_error{"a value failed without an error; this is a fault in Sluice"};
}

frame& event_engine::add_frame() {
    stack_.push_back(&frames_.emplace_back());
    stack_.back()->level = depth_ + 1;
    return *stack_.back();
}

void event_engine::prepare(frame& value, frame const* parent) {
    value.links.clear();
    value.probes.clear();
    value.wants_text = value.is_record = value.leads_to_records = false;
    value.wants_digest = parent != nullptr && parent->wants_digest && parent->kind == kind::object;
    if (parent == nullptr)
        return;
    if (parent->leads_to_records && !parent->holds_records && setup_.at && depth_ <= setup_.at->tokens.size())
        value.leads_to_records = is_current(*parent, setup_.at->tokens[depth_ - 1]);
    for (probe const& outer : parent->probes) {
        std::vector<pointer_token> const& tokens = outer.owner->slots[outer.slot].pointer->tokens;
        if (outer.matched < tokens.size() && is_current(*parent, tokens[outer.matched])) {
            value.probes.push_back({outer.owner, outer.slot, outer.matched + 1});
            outer.owner->keys[outer.slot].kind = kind::none; // Of a repeated name, the last one counts.
        }
    }
}

void event_engine::begin_top_value(frame& value, kind_set kinds) {
    prepare(value, nullptr);
    if (setup_.scope == schema_scope::top_level)
        value.links.push_back({setup_.schema, &user_});
    value.leads_to_records = !is_sequence_ && (setup_.at || kinds == kind::array);
    has_found_records_ = !value.leads_to_records;
    if (!value.leads_to_records)
        begin_record(value);
}

void event_engine::begin_record(frame& value) {
    value.is_record = true;
    report_.record_level = value.level;
    if (setup_.scope == schema_scope::each)
        value.links.push_back({setup_.schema, &user_});
    if (!stack_[0]->evaluations.empty()) {
        begin_item(*stack_[0], value);
        report_.faults.flush();
    }
    if (std::exchange(stages_record_, false))
        report_.faults.stage(value.start.offset);
}

frame& event_engine::begin_value(position const& start, kind_set kinds) {
    frame& value = next_frame();
    value.start = start;
    has_begun_value_ = true;
    if (depth_ == 0) {
        begin_top_value(value, kinds);
    } else if (top_->kind == kind::array) {
        prepare(value, top_);
        if (top_->holds_records)
            begin_record(value);
        begin_item(*top_, value);
    } else if (top_->plain != nullptr) {
        prepare(value, top_);
        value.links.push_back({member_schema_, top_->evaluations.data()});
    }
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
    return {kept, value.wants_digest};
}

bool event_engine::end_string(scalar const& value, std::uint64_t end) {
    end_scalar(*stack_[depth_ + 1], value, end);
    return end < pause_from;
}

bool event_engine::passes_at_once(frame& value, scalar const& content) {
    return std::ranges::all_of(value.links, [&](link const& from) {
        return from.why != link::purpose::contained && judge(*from.schema, content) == verdict::passed;
    });
}

void event_engine::end_scalar(frame& value, scalar const& content, std::uint64_t end) {
    value.kind = content.kind;
    has_settled_at_once_ = passes_at_once(value, content);
    if (!has_settled_at_once_)
        evaluate_scalar(value, content);
    if (value.wants_digest)
        value.hash = hashes_.of(content);
    if (!value.probes.empty())
        capture(value, content.text);
    if (depth_ == 0)
        return;
    if (top_->has_tags && top_->kind == kind::object)
        read_tag(*top_, content);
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
        report_.raise_doubt(state, keyword::pattern, value, value.start, content.text);
    for (broken &= ~runaway_pattern; broken != 0; broken &= broken - 1) {
        auto const word = static_cast<keyword>(std::countr_zero(broken));
        report_.raise(state, value, value.start,
                      [&] { return broken_value_rule(*state.schema, word, content); });
    }
}

void event_engine::enter(frame& value) {
    has_begun_value_ = false;
    top_ = &value;
    ++depth_;
}

bool event_engine::open(kind_set container, position const& start) {
    if (node const* const wanted = plain_child();
        wanted != nullptr && (wanted->plain_kinds & container) != 0) {
        frame& value = next_frame();
        value.start = start;
        value.kind = container;
        value.evaluate_plain(*wanted, top_->evaluations.front());
        enter(value);
        return start.offset < pause_from;
    }
    frame& value = begin_value(start, container);
    value.kind = container;
    if (value.links.empty())
        value.links.push_back({&anything_, &user_});
    value.holds_records = value.leads_to_records && container == kind::array &&
                          depth_ == (setup_.at ? setup_.at->tokens.size() : 0);
    if (value.holds_records) {
        has_found_records_ = true;
        report_.found_records(value.level);
        if (stack_[0]->count == 0)
            stack_[0]->start = start;
    }
    enter(value);
    begin_container(value);
    if (value.evaluations.size() == 1 && value.probes.empty() && !value.wants_digest &&
        !value.leads_to_records && !setup_.unique_names) {
        node const* const only = value.evaluations.front().schema;
        value.plain = (only->plain_kinds & container) != 0 ? only : nullptr;
        value.is_plain_set = only->is_plain_set && container == kind::array;
    }
    end_step();
    return start.offset < pause_from;
}

void event_engine::begin_container(frame& value) {
    value.evaluate(report_.faults);
    for (evaluation& state : value.evaluations) {
        value_rules const& rules = state.schema->values;
        if ((rules.kinds & value.kind) == 0) {
            raise_broken(value, state, bit_of(keyword::type), {value.kind, {}});
            voices_are_stale_ = true;
        }
        value.wants_digest =
            value.wants_digest || (!rules.sets.empty() && (rules.possible_kinds() & value.kind) != 0);
    }
    if (value.wants_digest)
        value.hash = value.kind == kind::array ? hashes_.of_empty_array() : digest{};
    if (value.kind == kind::array)
        begin_array(value);
    else
        begin_object(value);
}

bool event_engine::close(std::uint64_t end) {
    frame& value = *top_;
    if (frame& parent = *stack_[depth_ - 1];
        value.plain != nullptr && parent.plain != nullptr && !parent.has_failed_item && value.ends_well()) {
        top_ = &parent;
        --depth_;
        ++parent.count;
        return end < pause_from;
    }
    end_container(value);
    if (!value.probes.empty())
        capture(value, {});
    top_ = stack_[--depth_];
    has_settled_at_once_ = false;
    has_begun_value_ = depth_ == 0;
    if (depth_ != 0)
        end_value(value, end);
    return end < pause_from;
}

void event_engine::end_container(frame& value) {
    if (value.wants_digest && value.kind == kind::object)
        value.hash = hashes_.of_object(value.hash);
    if (value.kind == kind::array && value.has_tallies)
        finish_tallies(value);
    else if (value.kind == kind::object && setup_.unique_names)
        finish_names(value);
    for (evaluation& state : value.evaluations) {
        if (state.is_active) {
            for (set_rule const& rule : state.schema->values.sets)
                if ((rule.values.kinds() & value.kind) == 0 ||
                    (value.wants_digest && !rule.values.contains(value.hash)))
                    raise_broken(value, state, bit_of(rule.word), {value.kind, {}});
            if (value.kind == kind::array)
                check_items(value, state);
            else
                check_members(value, state);
        }
        if (!state.schema->edges.empty())
            resolve(value, state, report_);
    }
}

void event_engine::capture(frame& value, std::string_view text) {
    for (probe const& reached : value.probes) {
        frame& owner = *reached.owner;
        key_slot const& slot = owner.slots[reached.slot];
        if (reached.matched != slot.pointer->tokens.size())
            continue;
        if (slot.wants_text)
            owner.key_texts[reached.slot] = text;
        owner.keys[reached.slot] = {value.kind, value.hash, owner.key_texts[reached.slot]};
    }
}

void event_engine::end_value(frame& value, std::uint64_t end) {
    has_begun_value_ = false;
    if (!has_settled_at_once_) {
        for (link const& from : value.links)
            voices_are_stale_ = voices_are_stale_ || value.evaluations[from.target].result == verdict::failed;
        settle_links(value, report_.faults);
    }
    if (depth_ != 0 && top_->kind == kind::object) {
        if (top_->wants_digest)
            top_->hash = hasher::with_member(top_->hash, top_->name_hash, value.hash);
    } else if (depth_ != 0) {
        end_item(*top_, top_->keys, value.start, end);
    }
    if (value.is_record) {
        end_item(*stack_[0], stack_[0]->keys, value.start, end);
        end_record(value.start, end);
    }
    top_->count += depth_ != 0 ? 1 : 0;
    if (voices_are_stale_ || report_.faults.has_news())
        end_step();
}

void event_engine::end_top_value(std::uint64_t end) {
    frame& value = *stack_[1];
    report_.faults.unstage();
    end_value(value, end);
    if (!has_found_records_) {
        report_.raise_plain(value, value.start, "at", "there is no array at " + in_quotes(setup_.at->text));
        report_.faults.flush();
    }
}

void event_engine::end_step() {
    if (report_.faults.take_pressure()) {
        for (std::size_t level = 0; level <= depth_; ++level) {
            stack_[level]->is_impatient = true;
            stack_[level]->revoice(report_.faults);
        }
    } else if (voices_are_stale_) {
        if (is_at_records())
            stack_[0]->revoice(report_.faults);
        if (depth_ != 0)
            top_->revoice(report_.faults);
    }
    voices_are_stale_ = false;
    report_.faults.flush();
}

void event_engine::abandon(position const& where, bool in_child, std::string_view code, std::string message) {
    if (in_child && !has_begun_value_)
        begin_value(where, is_sequence_ ? kind::null : kind::array);
    report_.faults.discard_staged();
    for (std::size_t level = depth_; level != 0; --level) {
        if (stack_[level]->kind == kind::array && !is_sequence_)
            finish_tallies(*stack_[level]);
        stack_[level]->release_memory();
    }
    report_.raise_plain(has_begun_value_ || depth_ == 0 ? next_frame() : *top_, where, code,
                        std::move(message));
    depth_ = 0;
    top_ = stack_[0];
    has_begun_value_ = voices_are_stale_ = stages_record_ = false;
    report_.faults.flush();
}

void event_engine::end_abandoned_record(std::uint64_t end) {
    position const& start = stack_[report_.record_level]->start;
    end_record(start, std::max(start.offset, end));
}

std::uint64_t event_engine::held_from() const {
    std::size_t const open_levels = depth_ + (has_begun_value_ ? 1 : 0);
    std::uint64_t from = unbounded;
    if (has_open_record() && (setup_.holds_records || stack_[0]->holds_items))
        from = stack_[report_.record_level]->start.offset;
    for (std::size_t level = 1; level < open_levels; ++level)
        if (stack_[level]->kind == kind::array && stack_[level]->holds_items)
            return std::min(from, stack_[level + 1]->start.offset);
    return from;
}

std::string event_engine::whereabouts(bool in_child) {
    frame const& innermost = in_child || has_begun_value_ ? next_frame() : *top_;
    if (is_sequence_ && has_open_record())
        return "inside record " + std::to_string(report_.locate(*stack_[1], {})->data.record.value_or(0));
    for (std::size_t level = 1; level <= depth_; ++level) {
        if (stack_[level]->kind == kind::array && level < innermost.level)
            return "inside item " + report_.locate(*stack_[level + 1], {})->data.path;
        if (stack_[level]->kind == kind::array && top_->count != 0)
            return "after the item at index " + std::to_string(top_->count - 1);
    }
    return {};
}

} // namespace sluice::detail
