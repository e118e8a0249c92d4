#pragma once
// How a walk goes on after a refusal, so that the event engine need only see the values that are wrong.
//
// A refused value is checked for syntax and noted as a suspect, and its container's walk goes on. The
// container then ends as refused too, but with `suspected_end_` set; so each level adds its step to the
// suspects' paths, and valid data pays nothing. A container whose own rules fail in a way that takes the
// engine to explain leaves that unset, and becomes a suspect as a whole.

#include "lane/walker_trials.hpp"

namespace sluice::detail {

/// An item with more is left to stream.
inline constexpr std::size_t most_suspects = 2048;

template <class Bytes>
char const* walker<Bytes>::unusual_item(char const* start, char const* at, char const* end) {
    notable_item noted{static_cast<std::uint32_t>(run_.items.size()), offset_of(start)};
    bool const has_suspects = end == nullptr;
    if (has_suspects)
        end = suspect_value(plan_.item, at, depth_);
    if (has_suspects && end != nullptr && keys_ != nullptr) {
        quiet_walk const quiet{*this};
        end = probed(shapes_.anything(), at, depth_, plan_.keys);
    }
    for (std::size_t i = 0; i < plan_.refused.size() && end != nullptr; ++i) {
        verdict const found = attempt(*plan_.refused[i], at, depth_, end);
        if (found == verdict::passed && job_.takes_notable && i < 64)
            noted.matches |= std::uint64_t{1} << i;
        else if (found != verdict::failed)
            end = nullptr;
    }
    if (end != nullptr && (has_suspects || noted.matches != 0)) {
        noted.suspects_end = static_cast<std::uint32_t>(run_.suspects.size());
        noted.longest_variant = std::exchange(longest_variant_, 0);
        run_.notable.push_back(noted);
        has_filled_run_ = run_.suspects.size() >= fullest_lane_run;
    }
    return end;
}

template <class Bytes>
char const* walker<Bytes>::refuse(object_shape const& rules, char const* start) {
    return rules.is_stricter ||
                   (!finds_suspects_ && rules.needs_single_names && base::repeats_names(rules.facts, start))
               ? give_up()
               : nullptr;
}

template <class Bytes>
void walker<Bytes>::drop_suspects_from(char const* at) {
    while (!run_.suspects.empty() && run_.suspects.back().begin >= offset_of(at))
        run_.suspects.pop_back();
}

/// The end of a value that was refused. Null if the walk cannot go on.
template <class Bytes>
char const* walker<Bytes>::suspect_value(shape const& wanted, char const* at, unsigned depth) {
    if (!finds_suspects_)
        return nullptr;
    if (suspected_end_ != nullptr)
        return std::exchange(suspected_end_, nullptr);
    unsketched_ += (*at | ' ') == '{' ? 1 : 0; // A scalar is sketched before it is judged.
    drop_suspects_from(at);
    char const* end = nullptr;
    if (run_.suspects.size() < most_suspects && may_rescan()) {
        quiet_walk const quiet{*this};
        end = whole_value<walk::plain>(shapes_.anything(), at, depth);
    }
    finds_suspects_ = end != nullptr;
    if (end == nullptr)
        return nullptr;
    rescanned_bytes_ += static_cast<std::uint64_t>(end - at);
    furthest_ = std::max(furthest_, end);
    run_.suspects.push_back({offset_of(at), offset_of(end), &wanted});
    return end;
}

/// The same for a member, or for the item at `index`.
template <class Bytes>
char const* walker<Bytes>::go_on_after(shape const& wanted, char const* at, unsigned depth,
                                       std::optional<std::uint64_t> index) {
    at = skip_space(at);
    char const* const end = suspect_value(wanted, at, depth);
    std::uint32_t const begin = offset_of(at);
    for (auto inside = run_.suspects.rbegin();
         end != nullptr && inside != run_.suspects.rend() && inside->begin >= begin; ++inside) {
        run_.steps.push_back({inside->path, static_cast<std::uint32_t>(index.value_or(begin)), !index});
        inside->path = static_cast<std::uint32_t>(run_.steps.size() - 1);
    }
    constexpr std::size_t most_steps = 32 * most_suspects;
    finds_suspects_ = finds_suspects_ && run_.steps.size() < most_steps;
    return finds_suspects_ ? end : nullptr;
}

template <class Bytes>
void walker<Bytes>::end_with_suspects(object_shape const& rules, walked const& object) {
    // A repeated name that matters breaks a pin, and pins have no rank.
    auto const is_pin = [](node const* schema) { return schema->rank == 0; };
    bool is_pin_suspected = false;
    for (auto inside = run_.suspects.rbegin(); rules.needs_single_names && inside != run_.suspects.rend() &&
                                               inside->begin >= offset_of(object.begin);
         ++inside)
        is_pin_suspected = is_pin_suspected ||
                           (inside->fault != nullptr ? is_pin(inside->fault->source)
                                                     : std::ranges::any_of(inside->wanted->nodes, is_pin));
    if (rules.is_unexplained || (is_pin_suspected && base::repeats_names(rules.facts, object.begin)))
        return;
    for (object_fault const& fault : rules.faults) {
        if (!applies(fault, object))
            continue;
        char const* place = object.begin;
        if (fault.complaint && !fault.complaint->path.empty())
            place = base::follow_path(fault.complaint->path, {0, object.begin, nullptr}).value;
        run_.suspects.push_back({offset_of(place), offset_of(object.end), nullptr, &fault});
    }
    if (!rules.facts.is_empty())
        longest_variant_ = std::max(longest_variant_, static_cast<std::uint32_t>(object.end - object.begin));
    suspected_end_ = object.end;
}

/// Walks the object again with the subschema that it has failed folded in, if it is clear which that is.
template <class Bytes>
void walker<Bytes>::walk_folded(object_shape const& rules, trial const& failed, std::uint64_t passed,
                                walked const& object) {
    std::optional<std::uint32_t> outcome;
    if (branch_table const* const table = failed.condition.table) {
        if (passed != 0 || failed.condition.choice.awaited_tag)
            return;
        member_summary& seen = scratch_.members;
        seen.kinds.clear();
        seen.has_others = false;
        seen.count = object.count;
        base::find_member(object.begin, [&](std::string_view name, char const* value) {
            table->add_member(seen, name, kinds_starting_with(*value));
            return false;
        });
        outcome = scratch_.meant_branch(rules, failed);
    } else if (!failed.outcomes.empty()) {
        outcome = passed >= failed.least ? 1 : 0;
    }
    rescanned_bytes_ += static_cast<std::uint64_t>(object.end - object.begin);
    if (!outcome || !may_rescan() || object.depth == 0)
        return;
    drop_suspects_from(object.begin);
    ++unsketched_;
    shaped_object<walk::plain>(&shapes_.folded(rules, failed, *outcome), object.begin, object.depth);
}

} // namespace sluice::detail
