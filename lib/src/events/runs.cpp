// Runs of items that are evaluated elsewhere: what is demanded of them, and how they come back.
// Taking a run costs a constant, and a step for each row of which there is something to say.

#include "events/engine.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

/// A container that has not yet reached this size is likely to end before a pause pays.
constexpr std::uint64_t shortest_divided = 256;

template <class Table>
auto& columns_of(Table& table, evaluation const& state) {
    return *std::ranges::find(table.keyed, &state.schema->array, &key_columns::rules);
}

bool has_open_tally(evaluation const& state) {
    return state.tally != nullptr && state.is_active;
}

} // namespace

bool event_engine::may_pause(std::uint64_t offset) const {
    return depth_ != 0 && !top_->is_indivisible && offset >= top_->ordered_until &&
           (top_->is_watched || (offset - top_->start.offset >= shortest_divided &&
                                 (top_->kind == kind::array || top_->has_unlisted_name)));
}

bool event_engine::is_container_refused() const {
    return depth_ != 0 && std::ranges::any_of(top_->links, [&](link const& from) {
               return from.mode() == report_mode::immediate &&
                      (from.schema->possible_kinds & top_->kind) == 0;
           });
}

bool event_engine::has_only_immediate_rules() const {
    return std::ranges::all_of(top_->evaluations, [&](evaluation const& state) {
        array_rules const& rules = state.schema->array;
        return !state.is_active || (state.mode == report_mode::immediate && rules.unevaluated == nullptr &&
                                    !top_->counts_matches(state));
    });
}

bool event_engine::has_pending_faults() const {
    return std::ranges::any_of(top_->evaluations, [](evaluation const& state) {
        return state.has_unsent() || (state.rare && !state.rare->excusable.empty()) ||
               (state.tally != nullptr && state.tally->has_spilled());
    });
}

event_engine::demand_reach event_engine::find_member_demands(item_demands& out) {
    if (top_->distinct_names_needed > std::max<std::size_t>(top_->distinct_names.size(), 1))
        return demand_reach::none;
    for (evaluation const& state : top_->evaluations) {
        if (!state.is_active || state.schema->object.is_empty())
            continue;
        if (std::uint64_t const most = state.schema->object.max_members;
            most != unbounded && top_->count <= most)
            return demand_reach::none;
        out.links.push_back({nullptr, state.schema, link_purpose::required, state.mode});
    }
    return demand_reach::all_children;
}

event_engine::demand_reach event_engine::find_demands(item_demands& out) {
    frame& container = *top_;
    out.links.clear();
    out.slots.clear();
    out.keyed.clear();
    out.wants_digest = out.wants_starts = out.wants_text = false;
    container.is_indivisible = !container.probes.empty() ||
                               (container.kind == kind::object &&
                                (container.wants_digest || unique_names_ ||
                                 std::ranges::any_of(container.choosers, &branch_chooser::needs_members) ||
                                 std::ranges::any_of(container.tag_watchers, [](tag_watcher const& watcher) {
                                     return watcher.matched != 0 && watcher.is_unread();
                                 })));
    if (container.is_indivisible)
        return demand_reach::none;
    if (container.kind == kind::object)
        return find_member_demands(out);

    frame& value = next_frame();
    value.links.clear();
    link_item(container, value);
    for (link const& from : value.links)
        out.links.push_back({from.schema, from.parent->schema, from.why, from.mode()});
    out.slots = container.item.slots;
    out.wants_digest = container.wants_digest;
    out.wants_text = container.holds_items;
    bool is_in_tuple = false;
    for (evaluation const& state : container.evaluations) {
        array_rules const& rules = state.schema->array;
        if (has_open_tally(state))
            out.keyed.push_back(&rules);
        out.wants_starts = out.wants_starts || rules.has_keys() || rules.max_items != unbounded ||
                           rules.max_contains != unbounded;
        is_in_tuple = is_in_tuple || container.count < rules.prefix.size();
    }
    return is_in_tuple ? demand_reach::next_child : demand_reach::all_children;
}

void event_engine::insert_ahead(std::span<item_table* const> tables) {
    for (evaluation const& state : top_->evaluations) {
        if (!has_open_tally(state))
            continue;
        std::vector<key_columns*> runs;
        for (item_table* table : tables)
            runs.push_back(&columns_of(*table, state));
        state.tally->insert_ahead(runs, top_->count);
    }
}

std::size_t event_engine::skip_rows(item_table const& table, std::size_t row, std::size_t limit) {
    frame& container = *top_;
    limit = next_listed_row(table.unread, row, next_listed_row(table.results, row, limit));
    for (evaluation const& state : container.evaluations) {
        std::uint64_t const most = state.schema->array.max_items;
        if (container.kind == kind::array && most >= container.count)
            limit = row + std::min<std::uint64_t>(limit - row, most - container.count);
        if (has_open_tally(state) && limit != row)
            limit = state.tally->next_notable_row(columns_of(table, state), row, container.count, limit);
    }
    if (limit == row)
        return row;
    for (std::size_t at = row; container.wants_digest && at < limit; ++at)
        container.hash = hashes_.with_item(container.hash, table.digests[at]);
    container.count += limit - row;
    for (evaluation const& state : container.evaluations)
        if (has_open_tally(state))
            state.tally->skip_through(columns_of(table, state), limit - 1, container.count - 1);
    return limit;
}

void event_engine::label_row() {
    if (top_->is_watched && top_->first_item_label)
        report_.begin_label(*top_->first_item_label + top_->count, 0);
}

void event_engine::end_row_step() {
    if (labelled_level_ == 0)
        report_.end_label();
    report_.faults.flush();
}

void event_engine::begin_row(position const& start) {
    if (top_->kind != kind::array)
        return;
    label_row();
    report_.faults.next_step();
    check_surplus(*top_, start);
    end_row_step();
}

void event_engine::link_results(item_table const& table, std::size_t row, frame& value,
                                text_origin const& origin) {
    value.links.clear();
    value.evaluations.clear();
    value.plain = nullptr;
    std::vector<pending_faults*> waiting;
    for (auto at = first_from_row(table.results, row); at != table.results.end() && at->row == row; ++at) {
        link_result const& found = at->value;
        auto const parent = std::ranges::find(top_->evaluations, found.asked.parent, &evaluation::schema);
        if (!parent->is_active)
            continue;
        value.links.push_back({found.asked.schema, &*parent, found.asked.why,
                               static_cast<std::uint32_t>(value.evaluations.size())});
        failed_rows_ += found.asked.mode == report_mode::immediate ? 1 : 0;
        evaluation& child = value.evaluations.emplace_back();
        child.result = found.result;
        if (found.unsent || found.result == verdict::unknown)
            child.add_pending() = found.unsent ? *found.unsent : pending_faults{};
        if (found.unsent)
            waiting.push_back(child.pending.get());
    }
    if (!waiting.empty())
        report_.adopt(waiting, value.level, origin);
    report_.faults.next_step();
}

void event_engine::take_row(item_table const& table, std::size_t row, position const& start,
                            text_origin const& origin) {
    frame& container = *top_;
    frame& value = next_frame();
    label_row();
    value.links.clear();
    if (container.kind == kind::array) // It works out which subschemas may have evaluated the item.
        link_item(container, value);
    link_results(table, row, value, origin);
    value.has_unread = listed_at_row(table.unread, row) != nullptr;
    judged_ = judged::by_evaluations;
    settle(value);

    if (container.wants_digest)
        container.hash = hashes_.with_item(container.hash, table.digests[row]);
    for (evaluation& state : container.evaluations) {
        check_matches(container, state, start);
        if (!has_open_tally(state) || value.has_unread)
            continue;
        occurrence const item{container.count, start};
        state.tally->take(columns_of(table, state), row, item, violations_);
        raise_violations(container, state, item);
    }
    modes_are_stale_ = std::exchange(container.has_failed_item, false) || modes_are_stale_;
    end_row_step();
    ++container.count;
    if (modes_are_stale_ || report_.faults.has_ready())
        end_step();
}

} // namespace sluice::detail
