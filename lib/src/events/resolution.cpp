#include "events/resolution.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

fault const* first_fault(outcome const& branch) {
    return branch.pending && !branch.pending->held.empty() ? branch.pending->held.front().get() : nullptr;
}

/// The branch that got deepest before it failed, and of those the one with the fewest faults.
evaluation const& closest_of(std::vector<evaluation const*> const& branches) {
    return **std::ranges::min_element(branches, {}, [](evaluation const* branch) {
        fault const* const first = first_fault(*branch);
        return first == nullptr ? std::pair{SIZE_MAX, SIZE_MAX}
                                : std::pair{SIZE_MAX - first->level, branch->pending->held.size()};
    });
}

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
        resolve_group(role::any, keyword::any_of);
        resolve_group(role::one, keyword::one_of);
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

    void resolve_group(role group, keyword word) {
        if (verdicts_.of_group(group) != verdict::failed)
            return verdicts_.of_group(group) == verdict::unknown ? take_unknown_from(group) : void();
        source_.result = verdict::failed;
        if (!error_queue::has_use_for_fault(source_, source_.mode))
            return;
        std::vector<std::size_t> passing;
        std::vector<std::size_t> candidates;
        std::vector<std::size_t> tagged;
        std::size_t branches = 0;
        for (std::size_t i = 0; i < edges_.size(); ++i) {
            if (edges_[i].as != group)
                continue;
            if (value_.verdict_of_edge(states_[i]) == verdict::passed)
                passing.push_back(branches);
            if (!states_[i].is_dismissed)
                (states_[i].tag_matches ? tagged : candidates).push_back(i);
            ++branches;
        }
        std::vector<std::size_t> const& meant = tagged.empty() ? candidates : tagged;
        std::optional<std::uint32_t> const named = source_.rare ? source_.rare->named_branch : std::nullopt;
        if (!passing.empty())
            raise([&] { return several_branches_match(passing); });
        else if (named && edges_[*named].as == group && !states_[*named].is_dismissed)
            absorb_edge(*named);
        else if (meant.empty())
            raise([&] { return explain_dismissal(group, word); });
        else if (meant.size() == 1)
            absorb_edge(meant.front());
        else
            raise_for_all(word, branches, meant);
    }

    [[nodiscard]] violation explain_dismissal(role group, keyword word) const {
        kind_set possible = kind::none;
        std::vector<value_set const*> tags;
        std::optional<std::string> const& tag = source_.schema->tag_of(group);
        for (edge const& branch : edges_) {
            possible |= branch.as == group ? branch.target->possible_kinds : kind::none;
            if (branch.as == group && tag)
                collect_tag_values(*branch.target, *tag, tags);
        }
        return (possible & value_.kind) == 0 ? no_branch_has_type(word, possible, value_.kind)
                                             : no_branch_has_tag(word, *tag, tags, source_.rare->tag_value);
    }

    /// Its path starts at the value, so that the message is the same wherever the value is evaluated.
    [[nodiscard]] std::string detail_of(fault const* cause) const {
        if (cause == nullptr)
            return {};
        error own;
        report_.write_path(own, value_.level);
        std::string_view below =
            std::string_view{cause->data.path}.substr(std::min(own.path.size(), cause->data.path.size()));
        below.remove_prefix(below.starts_with('.') ? 1 : 0);
        return std::string{below} + (below.empty() ? "" : ": ") + cause->data.message;
    }

    void raise_for_all(keyword word, std::size_t branches, std::vector<std::size_t> const& meant_edges) {
        std::vector<evaluation const*> meant(meant_edges.size());
        std::ranges::transform(meant_edges, meant.begin(), [&](std::size_t i) { return &target(i); });
        std::vector<std::string> expected;
        for (evaluation const* branch : meant)
            if (fault const* const first = first_fault(*branch); first != nullptr &&
                                                                 first->level == value_.level &&
                                                                 first->data.message.starts_with("must be "))
                expected.push_back(first->data.expected);
        evaluation const& closest = closest_of(meant);
        fault const* cause = first_fault(closest);
        if (expected.size() == meant.size())
            return raise([&] { return no_branch_allows(word, expected, cause->data.got); });
        while (cause != nullptr && !cause->causes.empty())
            cause = cause->causes.front().get();
        fault_ptr const found = report_.word(*source_.schema, value_, value_.start,
                                             no_branch_matches(word, branches, detail_of(cause)));
        // A fault under a label needs only its first cause; one around many labels needs them all.
        if (cause != nullptr)
            found->causes = found->label ? std::vector{closest.pending->held.front()} : closest.pending->held;
        report_.faults.deliver(source_, source_.mode, found);
    }

    struct reach {
        verdict result = verdict::failed;
        fault_ptr unknown_cause;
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
                // The value fails either way,
                // and the members that a blamed branch names are no further fault.
                verdict const own = state.is_blamed ? verdict::passed : value_.verdict_of_edge(state);
                verdict const result = std::min({reaches[at].result, own, applies(value_, from, i)});
                if (own == verdict::unknown)
                    unknown_cause = value_.evaluations[state.target].pending->unknown_cause;
                if (from.schema->edges[i].as != role::negated && result != verdict::failed &&
                    result > reaches[state.target].result)
                    reaches[state.target] = {result, unknown_cause};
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
