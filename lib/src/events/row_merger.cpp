#include "events/row_merger.hpp"

#include "events/modes.hpp"
#include "events/resolution.hpp"

namespace sluice::detail {
namespace {

/// The rules of a container that need no more of its children than rows give.
constexpr rule_set rules_on_rows =
    leaf_rules | applicators |
    rule_set{rule_kind::properties,     rule_kind::pattern_properties, rule_kind::additional_properties,
             rule_kind::property_names, rule_kind::required,           rule_kind::unevaluated_properties,
             rule_kind::member_count,   rule_kind::dependent_required, rule_kind::dependent_schemas,
             rule_kind::items,          rule_kind::unevaluated_items,  rule_kind::contains,
             rule_kind::item_count,     rule_kind::unique_keys,        rule_kind::key_function,
             rule_kind::ordering,       rule_kind::predicate};

template <class Table>
auto& columns_of(Table& table, evaluation const& state) {
    auto const found = std::ranges::find(table.keyed, &state.schema->array, &key_columns::rules);
    SLUICE_ASSERT(found != table.keyed.end());
    return *found;
}

bool has_open_checker(evaluation const& state) {
    return state.checker != nullptr && state.is_active;
}

/// Whether the container must see its children stream, for a key, a digest, a tag or a rule.
bool must_see_children(frame const& container) {
    auto const awaits_tag = [](tag_watcher const& watcher) {
        return watcher.matched != 0 && watcher.is_unread();
    };
    auto const has_other_rule = [&](evaluation const& state) {
        return !state.schema->rules.is_within(rules_on_rows, container.kind);
    };
    return !container.probes.empty() || std::ranges::any_of(container.evaluations, has_other_rule) ||
           (container.kind == kind::object &&
            (container.wants_digest || container.members.all_names ||
             std::ranges::any_of(container.members.choosers, &branch_chooser::needs_members) ||
             std::ranges::any_of(container.tag_watchers, awaits_tag)));
}

row_merger::holds_for find_member_constraints(frame const& object, item_constraints& out) {
    if (object.distinct_names_needed > std::max<std::size_t>(object.members.distinct_names.size(), 1))
        return row_merger::holds_for::none;
    for (evaluation const& state : object.evaluations) {
        if (!state.is_active || !state.schema->rules.has_any(rules_for_objects))
            continue;
        if (count_bounds const size = state.schema->object.size;
            size.has_max() && !size.is_too_many(object.count))
            return row_merger::holds_for::none;
        out.links.push_back({nullptr, state.schema, link_purpose::required, state.mode});
    }
    return row_merger::holds_for::all_children;
}

} // namespace

row_merger::holds_for row_merger::find_constraints(item_constraints& out) {
    frame& container = stack_.top();
    out.links.clear();
    out.slots.clear();
    out.keyed.clear();
    out.wants_digest = out.wants_starts = out.wants_text = out.wants_misfits = false;
    container.is_indivisible = must_see_children(container);
    if (container.is_indivisible)
        return holds_for::none;
    if (container.kind == kind::object)
        return find_member_constraints(container, out);

    frame& item = stack_.child();
    item.prepare();
    array_checker::link_item(container, item);
    for (link const& from : item.links)
        out.links.push_back({from.schema, from.parent->schema, from.why, from.mode()});
    out.slots = container.items.current.slots;
    out.wants_digest = container.wants_digest;
    out.wants_text = container.holds_items;
    out.wants_misfits = has_open_race(container);
    bool is_in_tuple = false;
    for (evaluation const& state : container.evaluations) {
        array_rules const& rules = state.schema->array;
        if (has_open_checker(state))
            out.keyed.push_back(&rules);
        out.wants_starts =
            out.wants_starts || rules.has_keys() || rules.size.has_max() || rules.matches.has_max();
        is_in_tuple = is_in_tuple || container.count < rules.prefix.size();
    }
    return is_in_tuple ? holds_for::next_child : holds_for::all_children;
}

bool row_merger::is_container_refused() const {
    return std::ranges::any_of(stack_.top().links, [&](link const& from) {
        return from.mode() == report_mode::immediate &&
               (from.schema->possible_kinds & stack_.top().kind) == 0;
    });
}

bool row_merger::has_only_immediate_rules() const {
    return std::ranges::all_of(stack_.top().evaluations, [&](evaluation const& state) {
        return !state.is_active ||
               (state.mode == report_mode::immediate && state.schema->array.unevaluated == nullptr &&
                !array_checker::counts_matches(stack_.top(), state));
    });
}

bool row_merger::has_pending_errors() const {
    return std::ranges::any_of(stack_.top().evaluations, [](evaluation const& state) {
        return state.has_unsent() || state.has_excusable_errors() ||
               (state.checker != nullptr && state.checker->has_spilled());
    });
}

sequence_checker& row_merger::checker_of(array_rules const& rules) const {
    std::vector<evaluation> const& all = stack_.top().evaluations;
    auto const found =
        std::ranges::find(all, &rules, [](evaluation const& state) { return &state.schema->array; });
    SLUICE_ASSERT(found != all.end() && found->checker != nullptr);
    return *found->checker;
}

void row_merger::insert_ahead(std::span<item_table* const> tables) {
    for (evaluation const& state : stack_.top().evaluations) {
        if (!has_open_checker(state))
            continue;
        std::vector<key_columns*> columns;
        for (item_table* table : tables)
            columns.push_back(&columns_of(*table, state));
        state.checker->insert_ahead(columns, stack_.top().count);
    }
}

std::size_t row_merger::skip_rows(item_table const& table, std::size_t row, std::size_t limit) {
    frame& container = stack_.top();
    limit = next_listed_row(table.unread, row, next_listed_row(table.results, row, limit));
    for (evaluation const& state : container.evaluations) {
        if (container.kind == kind::array)
            limit = row + std::min<std::uint64_t>(limit - row,
                                                  state.schema->array.size.room_after(container.count));
        if (has_open_checker(state) && limit != row)
            limit = state.checker->next_row_to_check(columns_of(table, state), row, container.count, limit);
    }
    if (limit == row)
        return row;
    for (std::size_t at = row; container.wants_digest && at < limit; ++at)
        container.add_to_digest(table.digests[at], hashes_);
    container.count += limit - row;
    for (evaluation const& state : container.evaluations)
        if (has_open_checker(state))
            state.checker->skip_through(columns_of(table, state), limit - 1, container.count - 1);
    return limit;
}

void row_merger::label_row() {
    if (frame const& container = stack_.top(); container.first_item_label)
        report_.begin_label(*container.first_item_label + container.count, 0);
}

void row_merger::send_row_errors() {
    if (!watched_.has_labelled_value())
        report_.end_label();
    report_.queue.flush();
}

void row_merger::begin_row(position const& start) {
    if (stack_.top().kind != kind::array)
        return;
    label_row();
    report_.queue.next_moment();
    arrays_.begin_item(stack_.top(), start);
    send_row_errors();
}

/// Gives the value a link and an evaluation for each of the row's results, as if it had streamed.
void row_merger::link_results(item_table const& table, std::size_t row, frame& value,
                              text_origin const& origin) {
    std::vector<evaluation>& parents = stack_.top().evaluations;
    std::vector<waiting_errors*> waiting;
    for (auto at = first_from_row(table.results, row); at != table.results.end() && at->row == row; ++at) {
        link_result const& found = at->value;
        auto const parent = std::ranges::find(parents, found.asked.parent, &evaluation::schema);
        SLUICE_ASSERT(parent != parents.end());
        if (!parent->is_active)
            continue;
        value.add_link({found.asked.schema, &*parent, found.asked.why,
                        static_cast<std::uint32_t>(value.evaluations.size())});
        if (found.asked.mode == report_mode::immediate)
            watched_.count_failed_row();
        evaluation& child = value.evaluations.emplace_back();
        child.result = found.result;
        child.misfit = found.misfit;
        if (found.unsent || found.result == verdict::unknown)
            child.add_pending() = found.unsent ? *found.unsent : waiting_errors{};
        if (found.unsent)
            waiting.push_back(child.pending.get());
    }
    if (!waiting.empty())
        report_.adopt(waiting, value.level, origin);
}

void row_merger::take_row(item_table const& table, std::size_t row, position const& start,
                          text_origin const& origin) {
    frame& container = stack_.top();
    frame& value = stack_.child();
    label_row();
    value.prepare();
    if (container.kind == kind::array) // Called only to set the `annotators` of the array.
        array_checker::link_item(container, value);
    value.links.clear();
    value.begin(start, kind::none, container);
    value.has_unread = listed_at_row(table.unread, row) != nullptr;
    link_results(table, row, value, origin);
    report_.queue.next_moment();
    settle_links(value, container, report_.queue);
    if (container.wants_digest)
        container.add_to_digest(table.digests[row], hashes_);
    arrays_.end_item(container, value, start, [&](evaluation const& state, occurrence const& item) {
        return state.checker->take(columns_of(table, state), row, item);
    });
    send_row_errors();
    ++container.count;
    report_.end_event();
}

} // namespace sluice::detail
