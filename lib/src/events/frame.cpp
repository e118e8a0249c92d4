#include "events/frame.hpp"

namespace sluice::detail {

std::uint32_t frame::add_evaluation(node const& schema) {
    constexpr std::size_t max_scanned = 32;
    for (std::uint32_t i = 0; i < evaluations.size() && i < max_scanned; ++i)
        if (evaluations[i].schema == &schema)
            return i;
    if (evaluations.size() > max_scanned)
        if (auto const known = by_node_.find(&schema); known != by_node_.end())
            return known->second;

    auto const first_edge = static_cast<std::uint32_t>(edges.size());
    if (!schema.edges.empty())
        edges.resize(edges.size() + schema.edges.size());
    for (std::size_t i = 0; i < schema.edges.size(); ++i) {
        edge const& next = schema.edges[i];
        bool const is_test = next.as >= role::any && next.as <= role::condition;
        bool const has_failed = failed_by_tag != nullptr && &failed_by_tag->owner() == &schema &&
                                failed_by_tag->group() == next.as;
        bool const is_ruled_out = is_test ? has_failed || (next.target->possible_kinds & kind) == 0
                                          : next.as == role::dependent && kind != kind::object;
        std::uint32_t const target = is_ruled_out ? edge_state::nobody : add_evaluation(*next.target);
        edges[first_edge + i] = {target, is_ruled_out};
    }
    auto const index = static_cast<std::uint32_t>(evaluations.size());
    evaluation& added = evaluations.emplace_back();
    added.schema = &schema;
    added.first_edge = first_edge;
    if (index == max_scanned)
        by_node_.clear();
    if (index >= max_scanned)
        by_node_.emplace(&schema, index);
    return index;
}

void frame::add_evaluations() {
    SLUICE_ASSERT(evaluations.empty());
    for (link& from : links)
        from.target = add_evaluation(*from.schema);
    if (kind != kind::object)
        return;
    std::size_t names = 0;
    for (evaluation& state : evaluations) {
        state.first_seen = static_cast<std::uint32_t>(names);
        names += state.schema->object.names.size();
    }
    members.seen.assign(names, seen_bit{});
}

void frame::follow_probes(frame const& parent) {
    for (probe const& outer : parent.probes) {
        if (outer.has_arrived())
            continue;
        pointer_token const& token = outer.wanted().pointer->tokens[outer.matched];
        if (parent.kind == kind::array ? token.index == parent.count : token.name == parent.members.name) {
            probes.push_back({outer.owner, outer.slot, outer.matched + 1});
            outer.owner->keys[outer.slot].kind = kind::none; // Of a repeated name, the last one counts.
        }
    }
}

void frame::capture(std::string_view text) const {
    for (probe const& reached : probes) {
        if (!reached.has_arrived())
            continue;
        std::string& kept = reached.owner->texts[reached.slot];
        if (reached.wanted().wants_text)
            kept = text;
        reached.owner->keys[reached.slot] = {kind, hash, kept};
    }
}

std::uint64_t frame::memory() const {
    std::uint64_t total = sizeof(frame) + members.own_name.capacity() + items.current.memory();
    for (evaluation const& state : evaluations)
        total += sizeof(state) + (state.pending ? state.pending->held.memory() : 0);
    return total;
}

} // namespace sluice::detail
