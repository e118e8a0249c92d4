#include "events/resolution.hpp"

#include "events/failed_groups.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

class resolution {
public:
    resolution(frame& value, evaluation& source, reporter& report)
        : value_{value}, source_{source}, report_{report}, edges_{source.schema->edges}, states_{
                                                                                             value.edges_of(
                                                                                                 source)} {}

    void run() {
        for (std::size_t i = 0; i < edges_.size(); ++i) {
            verdicts_.add(edges_[i].as, value_.verdict_of_edge(states_[i]));
            if (edges_[i].as == role::all ||
                (source_.is_active && applies(value_, source_, i) == verdict::passed &&
                 edges_[i].as >= role::then))
                absorb_edge(i);
        }
        if (!source_.is_active)
            return;
        for (role const group : branch_roles)
            resolve_group(group);
        resolve_tests();
        if (source_.rare)
            resolve_unevaluated();
    }

private:
    [[nodiscard]] evaluation const& target(std::size_t i) const {
        return value_.evaluations[states_[i].target];
    }
    void absorb(outcome const& from) { report_.faults.absorb(source_, source_.mode, from); }

    void absorb_edge(std::size_t i) {
        absorb(target(i));
        states_[i].is_blamed = target(i).result == verdict::failed;
    }

    template <class Make>
    void raise(Make make) {
        report_.raise(source_, value_, value_.start, make);
    }

    /// Whether the edge's subschema bears on the value, now that all is known.
    static verdict applies(frame& value, evaluation const& source, std::size_t i) {
        std::vector<edge> const& edges = source.schema->edges;
        if (edges[i].as == role::dependent)
            return verdict_of(value.has_seen(source, edges[i].trigger));
        if (edges[i].as != role::then && edges[i].as != role::otherwise)
            return verdict::passed;
        std::size_t const test = edges[i - 1].as == role::condition ? i - 1 : i - 2;
        verdict const condition = value.verdict_of_edge(value.edges_of(source)[test]);
        return edges[i].as == role::then ? condition : opposite(condition);
    }

    void take_unknown_from(role as) {
        for (std::size_t i = 0; i < edges_.size(); ++i)
            if (edges_[i].as == as && value_.verdict_of_edge(states_[i]) == verdict::unknown)
                return report_.faults.mark_unknown(source_, source_.mode, target(i).pending->unknown_cause);
    }

    void resolve_tests() {
        if (verdicts_.condition() == verdict::unknown && verdicts_.of_conditional() == verdict::unknown)
            take_unknown_from(role::condition);
        take_unknown_from(role::negated);
        for (std::size_t i = 0; i < edges_.size(); ++i)
            if (edges_[i].as == role::negated && value_.verdict_of_edge(states_[i]) == verdict::passed)
                raise(matches_negation);
    }

    void resolve_group(role group) {
        verdict const found = verdicts_.of_group(group);
        if (found == verdict::unknown)
            take_unknown_from(group);
        if (found != verdict::failed)
            return;
        source_.result = verdict::failed;
        if (!error_queue::has_use_for_fault(source_, source_.mode))
            return;
        std::optional<std::size_t> const blamed = explain_group(value_, source_, group, report_);
        if (blamed)
            return absorb_edge(*blamed);
        for (std::size_t i = 0; i < edges_.size(); ++i)
            states_[i].is_excused =
                states_[i].is_excused || (edges_[i].as == group && states_[i].target != edge_state::nobody);
    }

    struct reach {
        verdict result = verdict::failed;
        fault_ptr unknown_cause;
        bool is_excused = false; ///< It lies in a group that has failed with no branch to blame.
    };

    /// For each evaluation: whether what it evaluated counts for `source_`.
    [[nodiscard]] std::vector<reach> find_reach() const {
        std::vector<reach> reaches(static_cast<std::size_t>(&source_ - value_.evaluations.data()) + 1);
        reaches.back().result = verdict::passed;
        for (std::size_t at = reaches.size(); at-- > 0;) {
            evaluation const& from = value_.evaluations[at];
            fault_ptr unknown_cause = reaches[at].unknown_cause;
            for (std::size_t i = 0; i < from.schema->edges.size() && reaches[at].result != verdict::failed;
                 ++i) {
                edge_state const& state = value_.edges_of(from)[i];
                // The value fails either way, and a member that the meant branch names is no further fault.
                // Where none was meant, that goes for all.
                if ((reaches[at].is_excused || state.is_excused) && state.target != edge_state::nobody &&
                    from.schema->edges[i].as != role::negated)
                    reaches[state.target] = {verdict::passed, nullptr, true};
                verdict const own = state.is_blamed ? verdict::passed : value_.verdict_of_edge(state);
                verdict const result = std::min({reaches[at].result, own, applies(value_, from, i)});
                if (own == verdict::unknown)
                    unknown_cause = value_.evaluations[state.target].pending->unknown_cause;
                if (from.schema->edges[i].as != role::negated && result != verdict::failed &&
                    result > reaches[state.target].result)
                    reaches[state.target] = {result, unknown_cause, false};
            }
        }
        return reaches;
    }

    void resolve_unevaluated() {
        if (source_.rare->excusable.empty())
            return;
        std::vector<reach> const reaches = find_reach();
        for (excusable_faults const& group : source_.rare->excusable) {
            reach best;
            for (std::size_t at = 0; at < reaches.size(); ++at)
                if (reaches[at].result > best.result &&
                    std::ranges::find(group.annotators, value_.evaluations[at].schema) !=
                        group.annotators.end())
                    best = reaches[at];
            if (best.result == verdict::failed)
                absorb(group.faults);
            else if (best.result == verdict::unknown)
                report_.faults.mark_unknown(source_, source_.mode, best.unknown_cause);
        }
    }

    frame& value_;
    evaluation& source_;
    reporter& report_;
    std::vector<edge> const& edges_;
    std::span<edge_state> states_;
    edge_verdicts verdicts_;
};

void settle_unevaluated(frame& value, link const& from, error_queue& faults) {
    evaluation& parent = *from.parent;
    std::vector<node const*>& annotators = parent.extra().annotators;
    for (link const& other : value.links) {
        auto const source =
            std::ranges::find(parent.schema->annotators, other.parent->schema, &annotator::source);
        if (other.why != link_purpose::contained || source == parent.schema->annotators.end() ||
            !source->source->array.contains_annotates)
            continue;
        evaluation const& match = value.evaluations[other.target];
        if (match.result == verdict::unknown)
            return faults.mark_unknown(parent, parent.mode, match.pending->unknown_cause);
        if (match.result == verdict::passed && source->is_certain)
            return;
        if (match.result == verdict::passed)
            annotators.push_back(source->source);
    }
    if (annotators.empty())
        return faults.absorb(parent, parent.mode, value.evaluations[from.target]);
    std::vector<excusable_faults>& groups = parent.extra().excusable;
    auto group = std::ranges::find(groups, annotators, &excusable_faults::annotators);
    if (group == groups.end())
        group = groups.insert(group, {annotators, {}});
    faults.absorb(group->faults, from.mode(), value.evaluations[from.target]);
}

} // namespace

void resolve(frame& value, evaluation& source, reporter& report) {
    resolution{value, source, report}.run();
}

void leave_unknown(link const& from, error_queue& faults) {
    if (from.why != link_purpose::contained)
        return faults.mark_unknown(*from.parent, from.parent->mode, nullptr);
    from.parent->contained.add(verdict::unknown);
    from.parent->add_pending();
}

void settle_links(frame& value, error_queue& faults) {
    for (link const& from : value.links) {
        if (from.parent->schema == nullptr) // It stands for a container outside the engine.
            continue;
        evaluation const& child = value.evaluations[from.target];
        if (from.why == link_purpose::required) {
            faults.absorb(*from.parent, from.parent->mode, child);
        } else if (from.why == link_purpose::contained) {
            from.parent->contained.add(child.result);
            if (child.result == verdict::unknown)
                from.parent->add_pending().unknown_cause = child.pending->unknown_cause;
        } else if (child.result != verdict::passed) {
            settle_unevaluated(value, from, faults);
        }
    }
}

} // namespace sluice::detail
