#include "events/modes.hpp"

namespace sluice::detail {
namespace {

/// A branch is dismissed when it falls this far behind the best. That is eight items of the wrong type.
constexpr std::uint64_t decisive_lead = 8 * penalty_for(max_misfit);

/// Raises the next mode to `wanted`. `is_kept` says that the asking evaluation has `keeps_errors`.
void ask_for(evaluation& state, report_mode wanted, bool is_kept) {
    state.next_mode = std::max(state.next_mode, wanted);
    state.is_awaited =
        state.is_awaited || wanted == report_mode::deferred || (is_kept && wanted == report_mode::immediate);
}

std::ptrdiff_t standing_branches(frame& value, evaluation const& source, role group) {
    return std::ranges::count(value.edges_of(source, group), false, &edge_state::is_dismissed);
}

void pass_mode_on(frame& value, evaluation const& source) {
    report_mode const waiting = std::min(source.mode, report_mode::deferred);
    report_mode const unread = std::min(source.mode, report_mode::verdict_only);
    std::span<edge_state> const states = value.edges_of(source);
    for (edge_state& state : states)
        state.is_dismissed =
            state.is_dismissed || (state.is_other_branch && value.verdict_of_edge(state) == verdict::failed);
    bool const has_branches = source.schema->rules.has(rule_kind::alternatives);
    report_mode const of_any =
        has_branches && standing_branches(value, source, role::any) == 1 ? source.mode : waiting;
    report_mode const of_one =
        has_branches && standing_branches(value, source, role::one) == 1 ? source.mode : waiting;
    verdict condition = verdict::unknown;
    for (std::size_t i = 0; i < states.size(); ++i) {
        edge const& next = source.schema->edges[i];
        edge_state const& state = states[i];
        report_mode given = source.mode;
        switch (next.as) {
        case role::all: break;
        case role::any:
        case role::one:
            given = state.is_other_branch  ? unread
                    : state.is_doubtful    ? waiting
                    : next.as == role::any ? of_any
                                           : of_one;
            break;
        case role::condition:
            if ((next.target->free_kinds & value.kind) != 0 ||
                value.verdict_of_edge(state) == verdict::failed)
                condition = value.verdict_of_edge(state);
            [[fallthrough]];
        case role::negated: given = unread; break;
        case role::then:
        case role::otherwise:
            given = condition == verdict::unknown                    ? waiting
                    : condition == verdict_of(next.as == role::then) ? given
                                                                     : report_mode::none;
            break;
        case role::dependent: given = value.has_seen(source, next.trigger) ? given : waiting; break;
        }
        if (!state.is_dismissed && (source.is_active || next.as == role::all))
            ask_for(value.evaluations[state.target], given, source.keeps_errors);
    }
}

/// The worst among an evaluation's own penalty, its `allOf`, and the best branch of each of its groups.
std::uint64_t score_of(frame& array, evaluation const& state) {
    // Each item too many counts, though only the first has an error.
    count_bounds const size = state.schema->array.size;
    std::uint64_t const surplus = size.is_too_many(array.count) ? array.count - size.max - 1 : 0;
    std::uint64_t score = state.penalty + surplus * penalty_for(0);
    for (edge_state const& part : array.edges_of(state, role::all))
        score = std::max(score, part.score);
    for (role const group : branch_roles) {
        std::uint64_t best = unbounded;
        for (edge_state const& branch : array.edges_of(state, group))
            best = branch.is_dismissed ? best : std::min(best, branch.score);
        score = std::max(score, best != unbounded ? best : 0);
    }
    return score;
}

} // namespace

void update_modes(frame& value, error_queue& queue) {
    for (evaluation& state : value.evaluations) {
        state.next_mode = report_mode::none;
        state.is_awaited = false;
        for (std::size_t i = 0; i < state.schema->edges.size() && state.schema->edges[i].as == role::all; ++i)
            if (value.verdict_of_edge(value.edges_of(state)[i]) == verdict::failed)
                state.result = verdict::failed;
    }
    if (std::exchange(value.are_modes_stale, false) && value.kind == kind::array && !value.edges.empty())
        race_branches(value);
    for (link const& from : value.links)
        ask_for(value.evaluations[from.target], from.mode(),
                value.is_in_ordered_value && from.parent->keeps_errors);
    for (auto state = value.evaluations.rbegin(); state != value.evaluations.rend(); ++state) {
        bool const is_spent = state->result == verdict::failed && !state->has_use_for_error(state->next_mode);
        state->is_active = state->is_active && state->next_mode != report_mode::none && !is_spent;
        state->keeps_errors = state->is_awaited && state->next_mode == report_mode::immediate;
        if (state->pending && state->next_mode == report_mode::immediate &&
            state->mode != report_mode::immediate)
            queue.release(*state);
        state->mode = state->next_mode;
        if (!state->schema->edges.empty())
            pass_mode_on(value, *state);
    }
}

void follow_choice(frame& object, branch_chooser const& chooser) {
    branch_choice const& choice = chooser.choice;
    auto meant = choice.meant.begin();
    for (std::uint32_t branch = 0; branch < chooser.table->branches().size(); ++branch) {
        edge_state& state =
            object.edges_of(object.evaluations[chooser.source])[chooser.table->edge_of(branch)];
        state.is_other_branch = meant == choice.meant.end() || *meant != branch;
        state.is_doubtful = choice.refused_tag.has_value();
        meant += state.is_other_branch ? 0 : 1;
        auto const rejects = [&](tag_reading const& reading) {
            return !reading.fits.empty() && reading.fits[branch] == tag_fit::rejects;
        };
        state.is_dismissed =
            state.is_dismissed || (state.is_other_branch && std::ranges::any_of(chooser.readings, rejects));
    }
}

void race_branches(frame& array) {
    for (evaluation const& source : array.evaluations) {
        for (edge_state& state : array.edges_of(source)) {
            state.score = state.is_dismissed ? unbounded : score_of(array, array.evaluations[state.target]);
            state.first_bad_item = state.score != 0 ? std::min(state.first_bad_item, array.count) : unbounded;
        }
        for (role const group : branch_roles) {
            std::span<edge_state> const branches = array.edges_of(source, group);
            std::uint64_t const best =
                branches.empty() ? 0 : std::ranges::min(branches, {}, &edge_state::score).score;
            for (edge_state& branch : branches)
                branch.is_dismissed = branch.is_dismissed || branch.score - best >= decisive_lead;
        }
    }
}

bool has_open_race(frame& array) {
    return std::ranges::any_of(array.evaluations, [&](evaluation const& source) {
        return source.mode >= report_mode::deferred && std::ranges::any_of(branch_roles, [&](role group) {
                   return standing_branches(array, source, group) > 1;
               });
    });
}

} // namespace sluice::detail
