#pragma once
// What did not fold away: switches before an object's walk, and trials after a container's.
//
// A trial runs on bytes that are known to be sound, so its refusal is a true "invalid" unless `is_undecided_`
// is set. The walk has noted where each member that a trial names starts, so most read only those.

#include "lane/walker.hpp"

namespace sluice::detail {

/// For a walk on the side: it notes no suspects, and leaves no trace in the sketch or the probe.
template <class Bytes>
class walker<Bytes>::quiet_walk {
public:
    explicit quiet_walk(walker& of)
        : walker_{of}, sketch_{of.sketch_}, probe_{of.probe_}, finds_suspects_{
                                                                   std::exchange(of.finds_suspects_, false)} {
        of.is_undecided_ = false;
    }
    quiet_walk(quiet_walk const&) = delete;
    quiet_walk& operator=(quiet_walk const&) = delete;
    ~quiet_walk() {
        walker_.sketch_ = sketch_;
        walker_.probe_ = probe_;
        walker_.finds_suspects_ = finds_suspects_;
    }

private:
    walker& walker_;
    std::uint64_t sketch_;
    key_probe const* probe_;
    bool finds_suspects_;
};

template <class Bytes>
bool walker<Bytes>::may_rescan() const {
    constexpr std::uint64_t rescans_per_byte = 48;
    constexpr std::uint64_t free_rescans = 16384;
    return rescanned_bytes_ <=
           free_rescans + rescans_per_byte * static_cast<std::uint64_t>(furthest_ - item_start_);
}

/// `at` is the opening bracket or the end of an item, and there is another.
template <class Bytes>
char const* walker<Bytes>::next_item(char const* at) const {
    return skip_space(skip_space(at) + 1);
}

/// Null if it cannot tell.
template <class Bytes>
object_shape const* walker<Bytes>::choose_variant(object_shape const* rules, char const* start,
                                                  unsigned depth) {
    typename base::path_end tag{0, start, nullptr};
    while (rules != nullptr && rules->next_switch) {
        object_switch const& asked = *rules->next_switch;
        if (!may_rescan())
            return nullptr;
        if (asked.test != nullptr) {
            char const* const end = skip_value(start);
            verdict const found =
                end != nullptr ? attempt(*asked.test_shape, start, depth, end) : verdict::unknown;
            rules = found != verdict::unknown ? &shapes_.variant_of(*rules, found) : nullptr;
            continue;
        }
        std::size_t const parent_depth = asked.path.size() - 1;
        bool const has_parent =
            asked.has_same_parent && tag.depth == parent_depth + (tag.value != nullptr ? 1 : 0);
        tag = base::follow_path(asked.path,
                                {has_parent ? parent_depth : 0, has_parent ? tag.parent : start, nullptr});
        rules = base::variant_for(*rules, tag);
    }
    return rules;
}

/// The value does not reach past `limit`.
template <class Bytes>
verdict walker<Bytes>::attempt(shape const& wanted, char const* at, unsigned depth, char const* limit) {
    quiet_walk const quiet{*this};
    furthest_ = std::max(furthest_, limit);
    char const* const end = may_rescan() ? whole_value<walk::plain>(wanted, at, depth) : give_up();
    constexpr std::uint64_t least_charge = 4;
    rescanned_bytes_ += end != nullptr || (*at | ' ') == '{'
                            ? static_cast<std::uint64_t>((end != nullptr ? end : limit) - at)
                            : least_charge;
    return end != nullptr ? verdict::passed : is_undecided_ ? verdict::unknown : verdict::failed;
}

template <class Bytes>
verdict walker<Bytes>::run_test(subschema_test const& test, walked const& value) {
    if (((~value.marks & test.required) | (value.marks & test.forbidden)) != 0 || value.count < test.least ||
        value.count > test.most)
        return verdict::failed;
    if (!test.is_by_members || value.has_repeats)
        return test.whole != nullptr ? attempt(*test.whole, value.begin, value.depth, value.end)
                                     : verdict::passed;
    for (auto const& [number, wanted] : test.members)
        if ((value.marks >> number & 1U) != 0)
            if (verdict const found =
                    attempt(*wanted, skip_space(value.starts[number]), value.depth, value.end);
                found != verdict::passed)
                return found;
    for (trial const& inner : test.trials) {
        std::uint64_t passed = 0;
        if (verdict const found = run_trial(inner, value, passed); found != verdict::passed)
            return found;
    }
    return verdict::passed;
}

template <class Bytes>
verdict walker<Bytes>::run_trial(trial const& rule, walked const& value, std::uint64_t& passed) {
    if (rule.trigger != 0 && !has_mark(value, rule.trigger))
        return verdict::passed;
    for (subschema_test const& test : rule.tests) {
        if ((value.marks & test.required) != test.required)
            continue;
        verdict const found = run_test(test, value);
        if (found == verdict::unknown)
            return found;
        passed += found == verdict::passed ? 1 : 0;
        if (passed > rule.most || (passed >= rule.least && rule.most == unbounded))
            break;
    }
    bool const holds = passed >= rule.least && passed <= rule.most;
    if (!holds && rule.condition.has_rivals_only)
        return verdict::unknown;
    return rule.outcomes.empty() ? verdict_of(holds) : run_test(rule.outcomes[holds ? 1 : 0], value);
}

template <class Bytes>
bool walker<Bytes>::is_listed(container_shape const& rules, walked const& value) {
    quiet_walk const quiet{*this};
    return whole_value<walk::hashing>(shapes_.anything(), value.begin, value.depth + 1) != nullptr &&
           std::ranges::all_of(rules.sets, [&](value_set const* set) { return set->contains(hash_); });
}

template <class Bytes>
bool walker<Bytes>::has_mark(walked const& object, std::uint32_t number) {
    return number <= mark::last_with_bit ? (object.marks >> number & 1U) != 0
                                         : object.starts[number] != nullptr;
}

template <class Bytes>
bool walker<Bytes>::applies(object_fault const& fault, walked const& object) {
    return (fault.trigger == 0 || has_mark(object, fault.trigger)) &&
           (fault.needed == 0 || !has_mark(object, fault.needed));
}

template <class Bytes>
bool walker<Bytes>::end_object(object_shape const& rules, walked const& object) {
    if (counts_names(rules) && !scratch_.has_distinct_digests(scratch_.digests.size() - object.count))
        return give_up() != nullptr;
    bool const has_fault =
        (object.marks & (rules.required | mark::has_suspects)) != rules.required ||
        (rules.has_conditional_faults && std::ranges::any_of(rules.faults, [&](object_fault const& fault) {
             return applies(fault, object);
         }));
    if ((has_fault && !finds_suspects_) || object.count < rules.least || object.count > rules.most ||
        (!rules.sets.empty() && !is_listed(rules, object)))
        return refuse(rules, object.begin) != nullptr;
    for (trial const& rule : rules.trials) {
        if (rule.condition.has_rivals_only && rule.condition.as == role::any && !has_fault)
            continue;
        std::uint64_t passed = 0;
        verdict const found = run_trial(rule, object, passed);
        if (found == verdict::unknown)
            return give_up() != nullptr;
        if (found == verdict::failed) {
            if (finds_suspects_)
                walk_folded(rules, rule, passed, object);
            return refuse(rules, object.begin) != nullptr;
        }
    }
    if (has_fault)
        end_with_suspects(rules, object);
    return !has_fault;
}

template <class Bytes>
bool walker<Bytes>::has_distinct_items(walked const& array, std::size_t first_sketch, bool has_sketches) {
    bool is_distinct = has_sketches && scratch_.has_distinct_sketches(first_sketch);
    scratch_.sketches.resize(first_sketch);
    if (is_distinct)
        return true;
    quiet_walk const quiet{*this};
    std::size_t const first = scratch_.digests.size();
    char const* end = array.begin;
    for (std::uint64_t i = 0; i < array.count && end != nullptr; ++i) {
        end = whole_value<walk::hashing>(shapes_.anything(), next_item(end), array.depth);
        scratch_.digests.push_back(hash_);
    }
    is_distinct = end != nullptr && scratch_.has_distinct_digests(first);
    scratch_.digests.resize(first);
    return is_distinct;
}

template <class Bytes>
bool walker<Bytes>::has_contained(contains_rule const& rule, walked const& array) {
    std::uint64_t matches = 0;
    char const* end = array.begin;
    for (std::uint64_t i = 0; i < array.count && (matches < rule.least || rule.most != unbounded); ++i) {
        char const* const at = next_item(end);
        end = skip_value(at);
        verdict const found = attempt(*rule.test, at, array.depth, end);
        if (found == verdict::unknown)
            return false;
        matches += found == verdict::passed ? 1 : 0;
    }
    return matches >= rule.least && matches <= rule.most;
}

template <class Bytes>
bool walker<Bytes>::keeps_keyed_rules(array_shape const& rules, walked const& array) {
    quiet_walk const quiet{*this};
    std::size_t const slots = rules.keys.slots.size() + rules.keys.slots_below.size();
    scratch_.nested_keys.resize(array.count * slots);
    captured_key* const outer_keys = std::exchange(keys_, scratch_.nested_keys.data());
    char const* end = array.begin;
    for (std::uint64_t i = 0; i < array.count && end != nullptr; ++i, keys_ += slots)
        end = probed(shapes_.anything(), next_item(end), array.depth, rules.keys);
    keys_ = outer_keys;
    return end != nullptr && scratch_.keeps_keyed_rules(rules, slots, base::text_.data());
}

template <class Bytes>
bool walker<Bytes>::end_array(array_shape const& rules, walked const& array) {
    bool const passes =
        std::ranges::all_of(rules.contains,
                            [&](contains_rule const& rule) { return has_contained(rule, array); }) &&
        (!rules.has_keyed_rules() || keeps_keyed_rules(rules, array)) &&
        (rules.sets.empty() || is_listed(rules, array)) &&
        std::ranges::all_of(rules.trials, [&](trial const& rule) {
            std::uint64_t passed = 0;
            return run_trial(rule, array, passed) == verdict::passed;
        });
    if (!passes || (array.marks != 0 && rules.is_stricter))
        return refuse(rules) != nullptr;
    suspected_end_ = array.marks != 0 ? array.end : nullptr;
    return array.marks == 0;
}

} // namespace sluice::detail
