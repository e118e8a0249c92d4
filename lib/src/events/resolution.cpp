#include "events/resolution.hpp"

#include "events/failed_groups.hpp"
#include "events/modes.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

/// Combines the edges of one evaluation into its verdict, and takes over the errors of those that count.
class resolution {
public:
    resolution(frame& value, evaluation& source, error_reporter& report)
        : value_{value}, source_{source}, report_{report} {}

    void run() {
        for (std::size_t i = 0; i < edges_.size(); ++i) {
            verdicts_.add(edges_[i].as, value_.verdict_of_edge(states_[i]));
            bool const is_conditional = edges_[i].as >= role::then && source_.is_active;
            if (edges_[i].as == role::all ||
                (is_conditional && applies(value_, source_, i) == verdict::passed))
                absorb_edge(i);
        }
        if (!source_.is_active)
            return;
        for (role const group : branch_roles)
            resolve_group(group);
        resolve_tests();
        if (source_.has_excusable_errors())
            resolve_unevaluated();
    }

private:
    [[nodiscard]] evaluation const& target(std::size_t i) const {
        return value_.evaluations[states_[i].target];
    }
    void absorb(outcome const& from) { report_.queue.absorb(source_, source_.mode, from); }

    void absorb_edge(std::size_t i) {
        absorb(target(i));
        source_.misfit = std::max(source_.misfit, target(i).misfit);
        states_[i].is_blamed = target(i).result == verdict::failed;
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
                return report_.queue.mark_unknown(source_, source_.mode, target(i).pending->unknown_cause);
    }

    void resolve_tests() {
        if (verdicts_.condition() == verdict::unknown && verdicts_.of_conditional() == verdict::unknown)
            take_unknown_from(role::condition);
        take_unknown_from(role::negated);
        for (std::size_t i = 0; i < edges_.size(); ++i)
            if (edges_[i].as == role::negated && value_.verdict_of_edge(states_[i]) == verdict::passed)
                report_.raise(source_, value_, value_.start, [&] {
                    return report_.errors.matches_negation(*source_.schema, value_.kind,
                                                           report_.name_of(value_));
                });
    }

    void resolve_group(role group) {
        verdict const found = verdicts_.of_group(group);
        if (found == verdict::unknown)
            take_unknown_from(group);
        if (found != verdict::failed)
            return;
        source_.result = verdict::failed;
        if (!source_.has_use_for_error(source_.mode))
            return;
        if (edge_state const* const blamed = explain_group(value_, source_, group, report_))
            return absorb_edge(static_cast<std::size_t>(blamed - states_.data()));
        source_.misfit = max_misfit;
        for (edge_state& branch : value_.edges_of(source_, group))
            branch.is_unblamed = branch.target != edge_state::nobody;
    }

    /// Whether the members or items that an evaluation has evaluated count as evaluated for `source_`.
    struct annotation {
        verdict result = verdict::failed;
        error_ptr unknown_cause;
        bool is_unblamed = false; ///< It lies in a group that has failed with no branch to blame.
    };

    /// One for each evaluation up to `source_`.
    [[nodiscard]] std::vector<annotation> find_annotations() const {
        std::vector<annotation> states(static_cast<std::size_t>(&source_ - value_.evaluations.data()) + 1);
        states.back().result = verdict::passed;
        for (std::size_t at = states.size(); at-- > 0;) {
            evaluation const& from = value_.evaluations[at];
            error_ptr unknown_cause = states[at].unknown_cause;
            for (std::size_t i = 0; i < from.schema->edges.size() && states[at].result != verdict::failed;
                 ++i) {
                edge_state const& state = value_.edges_of(from)[i];
                // A failed group fails the value anyway, so members that its blamed branch names get no
                // further error. If no branch was blamed, the members of every branch count as evaluated.
                if ((states[at].is_unblamed || state.is_unblamed) && state.target != edge_state::nobody &&
                    from.schema->edges[i].as != role::negated)
                    states[state.target] = {verdict::passed, nullptr, true};
                verdict const own = state.is_blamed ? verdict::passed : value_.verdict_of_edge(state);
                verdict const result = std::min({states[at].result, own, applies(value_, from, i)});
                if (own == verdict::unknown)
                    unknown_cause = value_.evaluations[state.target].pending->unknown_cause;
                if (from.schema->edges[i].as != role::negated && result != verdict::failed &&
                    result > states[state.target].result)
                    states[state.target] = {result, unknown_cause, false};
            }
        }
        return states;
    }

    void resolve_unevaluated() {
        std::vector<annotation> const states = find_annotations();
        for (excusable_errors const& group : source_.rare->excusable) {
            annotation best;
            for (std::size_t at = 0; at < states.size(); ++at)
                if (states[at].result > best.result &&
                    std::ranges::find(group.annotators, value_.evaluations[at].schema) !=
                        group.annotators.end())
                    best = states[at];
            if (best.result == verdict::failed)
                absorb(group.errors);
            else if (best.result == verdict::unknown)
                report_.queue.mark_unknown(source_, source_.mode, best.unknown_cause);
        }
    }

    frame& value_;
    evaluation& source_;
    error_reporter& report_;
    std::vector<edge> const& edges_ = source_.schema->edges;
    std::span<edge_state> states_ = value_.edges_of(source_);
    edge_verdicts verdicts_;
};

/// A child has not passed `unevaluated*`. Its errors count unless a subschema that has evaluated it passes.
void settle_unevaluated(frame const& value, link const& from, error_queue& queue) {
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
            return queue.mark_unknown(parent, parent.mode, match.pending->unknown_cause);
        if (match.result == verdict::passed && source->is_certain)
            return;
        if (match.result == verdict::passed)
            annotators.push_back(source->source);
    }
    if (annotators.empty())
        return queue.absorb(parent, parent.mode, value.evaluations[from.target]);
    std::vector<excusable_errors>& groups = parent.extra().excusable;
    auto group = std::ranges::find(groups, annotators, &excusable_errors::annotators);
    if (group == groups.end())
        group = groups.insert(group, {annotators, {}});
    queue.absorb(group->errors, from.mode(), value.evaluations[from.target]);
}

} // namespace

void raise_broken(frame const& value, evaluation& state, keyword_set broken, scalar const& content,
                  error_reporter& report) {
    if ((broken & runaway_pattern) != 0)
        report.raise_unknown(state, keyword::pattern, value, value.start, content.text);
    state.misfit = (broken & bit_of(keyword::type)) != 0 ? max_misfit : state.misfit;
    for (broken &= ~runaway_pattern; broken != 0; broken &= broken - 1) {
        auto const word = static_cast<keyword>(std::countr_zero(broken));
        report.raise(state, value, value.start, [&] {
            return report.errors.broken_value_rule(*state.schema, word, content, report.name_of(value));
        });
    }
}

void resolve(frame& value, evaluation& source, scalar const& content, error_reporter& report) {
    for (predicate_rule const& rule : source.schema->predicates)
        if (source.is_active && !rule.allows(content, value.count))
            report.raise(source, value, value.start,
                         [&] { return report.errors.broken_predicate(*source.schema, rule, content); });
    if (!source.schema->edges.empty())
        resolution{value, source, report}.run();
}

void evaluate_scalar(frame& value, scalar const& content, error_reporter& report) {
    value.add_evaluations();
    update_modes(value, report.queue);
    for (evaluation& state : value.evaluations) {
        if (state.is_active)
            raise_broken(value, state, state.schema->values.broken_by(content), content, report);
        resolve(value, state, content, report);
    }
}

outcome const& outcome_of(frame const& value, link const& from) {
    static outcome const passed;
    static outcome const unread{verdict::unknown, 0, false, std::make_unique<waiting_errors>()};
    return !value.evaluations.empty() ? value.evaluations[from.target] : value.has_unread ? unread : passed;
}

void settle_links(frame const& value, frame& container, error_queue& queue) {
    container.has_unread = container.has_unread || value.has_unread;
    for (link const& from : value.links) {
        evaluation& parent = *from.parent;
        if (parent.schema == nullptr) // It stands for a container outside the engine.
            continue;
        outcome const& child = outcome_of(value, from);
        if (child.result == verdict::failed && from.why == link_purpose::required) {
            container.are_modes_stale = true;
            parent.penalty += penalty_for(child.misfit);
        }
        if (from.why == link_purpose::contained) {
            parent.contained.add(child.result);
            if (child.result == verdict::unknown)
                parent.add_pending().unknown_cause = child.pending->unknown_cause;
        } else if (from.why == link_purpose::required || value.evaluations.empty()) {
            queue.absorb(parent, parent.mode, child);
        } else if (child.result != verdict::passed) {
            container.are_modes_stale = true;
            settle_unevaluated(value, from, queue);
        }
    }
}

} // namespace sluice::detail
