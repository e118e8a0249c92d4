#include "events/frame.hpp"

namespace sluice::detail {
namespace {

bool is_branch(role as) {
    return as == role::any || as == role::one;
}

} // namespace

std::uint32_t frame::add_evaluation(node const& schema) {
    for (std::uint32_t i = 0; i < evaluations.size() && i < most_scanned; ++i)
        if (evaluations[i].schema == &schema)
            return i;
    if (evaluations.size() > most_scanned)
        if (auto const known = by_node_.find(&schema); known != by_node_.end())
            return known->second;

    auto const first_edge = static_cast<std::uint32_t>(edges.size());
    if (!schema.edges.empty())
        edges.resize(edges.size() + schema.edges.size());
    for (std::size_t i = 0; i < schema.edges.size(); ++i) {
        edge const& next = schema.edges[i];
        bool const is_test = is_branch(next.as) || next.as == role::negated || next.as == role::condition;
        bool const is_ruled_out = is_test ? (next.target->possible_kinds & kind) == 0
                                          : next.as == role::dependent && kind != kind::object;
        std::uint32_t const target = is_ruled_out ? edge_state::nobody : add_evaluation(*next.target);
        edges[first_edge + i] = {target, is_ruled_out};
    }
    auto const index = static_cast<std::uint32_t>(evaluations.size());
    evaluation& added = evaluations.emplace_back();
    added.schema = &schema;
    added.first_edge = first_edge;
    if (index == most_scanned)
        by_node_.clear();
    if (index >= most_scanned)
        by_node_.emplace(&schema, index);
    return index;
}

void frame::evaluate(error_queue& faults) {
    clear_evaluations();
    plain = nullptr;
    for (link& from : links) {
        from.target = add_evaluation(*from.schema);
        evaluation& state = evaluations[from.target];
        state.ask_for(from.mode(), is_in_ordered_value && from.parent->keeps_faults);
        state.mode = state.next_mode;
        state.keeps_faults = state.is_awaited && state.mode == report_mode::immediate;
    }
    if (kind == kind::object) {
        std::size_t names = 0;
        for (evaluation& state : evaluations) {
            state.first_seen = static_cast<std::uint32_t>(names);
            names += state.schema->object.names.size();
        }
        clear_seen(names);
    }
    if (!edges.empty())
        update_modes(faults);
}

void frame::release_memory() {
    for (auto const& tally : tallies)
        tally->clear();
    if (all_names)
        all_names->clear();
}

std::uint64_t frame::memory() const {
    std::uint64_t total = sizeof(frame) + own_name.capacity() + item.memory();
    for (evaluation const& state : evaluations)
        total += sizeof(state) + (state.pending ? state.pending->held.memory() : 0);
    return total;
}

std::size_t frame::candidates(evaluation const& source, role group) {
    std::size_t found = 0;
    for (std::size_t i = 0; i < source.schema->edges.size(); ++i)
        found += source.schema->edges[i].as == group && !edges_of(source)[i].is_dismissed ? 1 : 0;
    return found;
}

bool frame::has_waiting_faults() const {
    return std::ranges::any_of(evaluations, [](evaluation const& state) {
        return (state.mode == report_mode::deferred && state.has_unsent()) ||
               (state.rare && !state.rare->excusable.empty());
    });
}

void frame::follow_choice(branch_chooser const& chooser) {
    branch_choice const& choice = chooser.choice;
    auto meant = choice.meant.begin();
    for (std::uint32_t branch = 0; branch < chooser.table->branches().size(); ++branch) {
        edge_state& state = edges_of(evaluations[chooser.source])[chooser.table->edge_of(branch)];
        state.is_rival = meant == choice.meant.end() || *meant != branch;
        state.is_doubtful = choice.refused_tag.has_value();
        meant += state.is_rival ? 0 : 1;
        state.is_dismissed =
            state.is_dismissed ||
            (state.is_rival && std::ranges::any_of(chooser.readings, [&](tag_reading const& reading) {
                 return !reading.fits.empty() && reading.fits[branch] == tag_fit::rejects;
             }));
    }
}

void frame::dismiss_failed_branches(evaluation const& source, role group) {
    std::span<edge_state> const states = edges_of(source);
    std::size_t standing = 0;
    for (std::size_t i = 0; i < states.size(); ++i)
        standing +=
            source.schema->edges[i].as == group && verdict_of_edge(states[i]) != verdict::failed ? 1 : 0;
    for (std::size_t i = 0; standing == 1 && i < states.size(); ++i)
        if (source.schema->edges[i].as == group && verdict_of_edge(states[i]) == verdict::failed)
            states[i].is_dismissed = true;
}

void frame::pass_mode_on(evaluation const& source) {
    report_mode const waiting = std::min(source.mode, report_mode::deferred);
    // An object's tag may come last, so a fault alone does not show that another branch was meant.
    if (kind == kind::array)
        for (role const group : branch_roles)
            dismiss_failed_branches(source, group);
    for (edge_state& state : edges_of(source))
        state.is_dismissed =
            state.is_dismissed || (state.is_rival && verdict_of_edge(state) == verdict::failed);
    report_mode const of_any = candidates(source, role::any) == 1 ? source.mode : waiting;
    report_mode const of_one = candidates(source, role::one) == 1 ? source.mode : waiting;
    verdict condition = verdict::unknown;
    for (std::size_t i = 0; i < source.schema->edges.size(); ++i) {
        edge const& next = source.schema->edges[i];
        edge_state const& state = edges_of(source)[i];
        report_mode given = source.mode;
        switch (next.as) {
        case role::all: break;
        case role::any:
        case role::one:
            given = state.is_rival         ? std::min(given, report_mode::verdict_only)
                    : state.is_doubtful    ? waiting
                    : next.as == role::any ? of_any
                                           : of_one;
            break;
        case role::condition:
            if ((next.target->free_kinds & kind) != 0 || verdict_of_edge(state) == verdict::failed)
                condition = verdict_of_edge(state);
            [[fallthrough]];
        case role::negated: given = std::min(given, report_mode::verdict_only); break;
        case role::then:
        case role::otherwise:
            given = condition == verdict::unknown                    ? waiting
                    : condition == verdict_of(next.as == role::then) ? given
                                                                     : report_mode::none;
            break;
        case role::dependent: given = has_seen(source, next.trigger) ? given : waiting; break;
        }
        if (!state.is_dismissed && (source.is_active || next.as == role::all))
            evaluations[state.target].ask_for(given, source.keeps_faults);
    }
}

void frame::update_modes(error_queue& faults) {
    for (evaluation& state : evaluations) {
        state.next_mode = report_mode::none;
        state.is_awaited = false;
        for (std::size_t i = 0; i < state.schema->edges.size() && state.schema->edges[i].as == role::all; ++i)
            if (verdict_of_edge(edges_of(state)[i]) == verdict::failed)
                state.result = verdict::failed;
    }
    for (link const& from : links)
        evaluations[from.target].ask_for(from.mode(), is_in_ordered_value && from.parent->keeps_faults);
    for (auto state = evaluations.rbegin(); state != evaluations.rend(); ++state) {
        bool const is_spent =
            state->result == verdict::failed && !error_queue::has_use_for_fault(*state, state->next_mode);
        state->is_active = state->is_active && state->next_mode != report_mode::none && !is_spent;
        state->keeps_faults = state->is_awaited && state->next_mode == report_mode::immediate;
        if (state->next_mode == report_mode::immediate && state->mode != report_mode::immediate)
            faults.release(*state);
        state->mode = state->next_mode;
        if (!state->schema->edges.empty())
            pass_mode_on(*state);
    }
}

} // namespace sluice::detail
