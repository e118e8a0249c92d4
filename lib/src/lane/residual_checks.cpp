#include "lane/residual_checks.hpp"

#include "runtime/assert.hpp"

namespace sluice::detail {

verdict residual_checker::attempt(shape const& wanted, char const* at, unsigned depth, char const* limit) {
    scan_.budget.reach(limit);
    walked const found = scan_.budget.is_spent() ? undecided : walker_.check(wanted, at, depth);
    if (found.has_passed()) {
        scan_.budget.spend(found.end - at);
        return verdict::passed;
    }
    constexpr std::ptrdiff_t cost_of_a_scalar = 4;
    scan_.budget.spend((*at | ' ') == '{' ? limit - at : cost_of_a_scalar);
    return found.status == walk_status::failed ? verdict::failed : verdict::unknown;
}

verdict residual_checker::run_test(subschema_test const& test, walked_container const& value) {
    if (((~value.seen & test.required) | (value.seen & test.forbidden)) != 0 || !test.size.holds(value.count))
        return verdict::failed;
    if (!test.is_by_members || value.has_repeats)
        return test.whole != nullptr ? attempt(*test.whole, value.begin, value.scope.depth(), value.end)
                                     : verdict::passed;
    verdict found = verdict::passed;
    for (auto member = test.members.begin(); member != test.members.end() && found == verdict::passed;
         ++member)
        if ((value.seen >> member->first & 1U) != 0)
            found = attempt(*member->second, value.starts[member->first], value.scope.depth(), value.end);
    for (auto inner = test.checks.begin(); inner != test.checks.end() && found == verdict::passed; ++inner)
        found = run_check(*inner, value);
    return found;
}

verdict residual_checker::run_check(residual_check const& check, walked_container const& value) {
    if (check.trigger != 0 && !value.has_member(check.trigger))
        return verdict::passed;
    std::uint64_t passed = 0;
    for (subschema_test const& test : check.tests) {
        if ((value.seen & test.required) != test.required)
            continue;
        verdict const found = run_test(test, value);
        if (found == verdict::unknown)
            return found;
        passed += found == verdict::passed ? 1 : 0;
        if (check.passing.has_max() ? check.passing.is_too_many(passed) : check.passing.holds(passed))
            break;
    }
    bool const holds = check.passing.holds(passed);
    // If another branch passes, the group's verdict depends on the branch that was walked.
    if (!holds && check.other_branches_of)
        return verdict::unknown;
    return check.outcomes.empty() ? verdict_of(holds) : run_test(check.outcomes[holds ? 1 : 0], value);
}

[[gnu::always_inline]] inline verdict residual_checker::run_checks(container_shape const& rules,
                                                                   walked_container const& value) {
    if (digest hash; !rules.sets.empty()) {
        if (!walker_.hash(value.begin, value.scope.depth() + 1, hash).has_passed())
            return verdict::unknown;
        if (!std::ranges::all_of(rules.sets, [&](value_set const* set) { return set->contains(hash); }))
            return verdict::failed;
    }
    for (residual_check const& check : rules.checks) {
        // If the branch that was walked has passed, the others of an `anyOf` do not matter.
        if (check.other_branches_of == role::any && (value.seen & seen_bits::has_failures) == 0)
            continue;
        if (verdict const found = run_check(check, value); found != verdict::passed)
            return found;
    }
    return verdict::passed;
}

/// Whether a name on the path of a known member occurs twice, or the text does not show that none does.
bool residual_checker::may_repeat_names(known_members const& known, char const* begin) const {
    for (known_member const& member : known.members) {
        std::uint64_t at = scan_.offset_of(begin);
        for (auto name = member.path.begin();
             name != member.path.end() && at != unbounded && scan_.text[at] == '{'; ++name) {
            auto const is_not_repeated = [&](member_start const& found) {
                return well_formed_prefix(found.name) == found.name.size() &&
                       (unescaped(found.name, scan_.scratch.name) != *name ||
                        std::exchange(at, found.value) == unbounded);
            };
            if (!for_each_member(scan_.kernel, scan_.whole(), std::exchange(at, unbounded), is_not_repeated))
                return true;
        }
    }
    return false;
}

walked residual_checker::refuse(object_shape const& rules, char const* begin, walk_scope scope,
                                walked cause) const {
    // Where failures are located, the event engine has the last word on this object anyway.
    bool const has_guards = rules.has_guards && !scope.locates();
    cause = doubt(rules, cause);
    return cause.status == walk_status::failed && has_guards && may_repeat_names(rules.known, begin)
               ? undecided
               : cause;
}

walked residual_checker::refuse_unwalked(shape const& wanted, object_shape const& rules, char const* begin,
                                         walk_scope scope) {
    walked const found = log_.locate(refuse(rules, begin, scope), wanted, begin, scope);
    if (found.status == walk_status::located && rules.failed_by_tag != nullptr &&
        !may_repeat_names(rules.known, begin))
        scan_.out.parts.back().failed_by_tag = rules.failed_by_tag;
    return found;
}

walked residual_checker::end_object(object_shape const& rules, walked_container& object) {
    if (counts_names(rules) &&
        !scan_.scratch.has_distinct_digests(scan_.scratch.digests.size() - object.count))
        return undecided;
    bool const lacks_members =
        (~object.seen & rules.required & ~seen_bits::any_member) != 0 ||
        std::ranges::any_of(rules.other_required, [&](object_shape::requirement rule) {
            return (rule.trigger == 0 || object.has_member(rule.trigger)) && !object.has_member(rule.needed);
        });
    if ((lacks_members && !object.scope.locates()) || !rules.size.holds(object.count))
        return refuse(rules, object.begin, object.scope);
    object.seen |= lacks_members ? seen_bits::has_failures : 0;
    if (verdict const found = run_checks(rules, object); found != verdict::passed)
        return refuse(rules, object.begin, object.scope, walked::of(found));
    if ((object.seen & seen_bits::has_failures) == 0)
        return walked::pass(object.end);
    SLUICE_ASSERT(object.scope.locates());
    if (rules.has_guards && log_.has_failed_guard(object.begin) &&
        may_repeat_names(rules.known, object.begin))
        return undecided;
    if (lacks_members)
        log_.add_presence_part(rules, object);
    return log_.end(rules, object);
}

verdict residual_checker::has_distinct_items(walked_container const& array) {
    std::vector<digest>& digests = scan_.scratch.digests;
    std::size_t const first = digests.size();
    walked item = walked::pass(array.begin);
    for (digest hash; item.has_passed() && digests.size() - first < array.count; digests.push_back(hash))
        item = walker_.hash(next_item(item.end), array.scope.depth(), hash);
    verdict const found =
        item.has_passed() ? verdict_of(scan_.scratch.has_distinct_digests(first)) : verdict::unknown;
    digests.resize(first);
    return found;
}

[[gnu::flatten]] verdict residual_checker::count_matches(contains_rule const& rule,
                                                         walked_container const& array) {
    std::uint64_t matches = 0;
    char const* end = array.begin;
    for (std::uint64_t i = 0; i < array.count && (rule.matches.is_too_few(matches) || rule.matches.has_max());
         ++i) {
        char const* const at = next_item(end);
        end = walker_.skip_value(at);
        verdict const found = attempt(*rule.test, at, array.scope.depth(), end);
        if (found == verdict::unknown)
            return found;
        matches += found == verdict::passed ? 1 : 0;
    }
    return verdict_of(rule.matches.holds(matches));
}

verdict residual_checker::check_keys(array_shape const& rules, walked_container const& array) {
    std::size_t const slots = rules.keys.slots.size() + rules.keys.slots_below.size();
    std::vector<captured_key>& keys = scan_.scratch.nested_keys;
    keys.resize(array.count * slots);
    walked item = walked::pass(array.begin);
    for (std::uint64_t i = 0; i < array.count && item.has_passed(); ++i)
        item = walker_.capture(next_item(item.end), array.scope.depth(), rules.keys, keys.data() + i * slots);
    return item.has_passed() ? verdict_of(scan_.scratch.keeps_keyed_rules(rules, slots, scan_.text.data()))
                             : verdict::unknown;
}

walked residual_checker::end_array(array_shape const& rules, walked_container const& array) {
    verdict found = verdict::passed;
    for (auto rule = rules.contains.begin(); rule != rules.contains.end() && found == verdict::passed; ++rule)
        found = count_matches(*rule, array);
    if (found == verdict::passed && rules.has_keyed_rules())
        found = check_keys(rules, array);
    if (found = found == verdict::passed ? run_checks(rules, array) : found; found != verdict::passed)
        return refuse(rules, walked::of(found));
    return array.seen == 0 ? walked::pass(array.end) : log_.end(rules, array);
}

char const* residual_checker::end_value(walked found, char const* start, char const* at, walk_scope scope,
                                        captured_key* keys) {
    scan_plan const& plan = scan_.plan;
    scan_result& out = scan_.out;
    auto const leave = [&](fallback reason) {
        out.left = reason;
        return nullptr;
    };
    bool const has_failed = !found.has_passed();
    if (has_failed)
        found = log_.locate(found, *plan.required, at, scope);
    if (found.status > walk_status::located)
        return leave(!scope.locates()                          ? fallback::waiting_errors
                     : found.status == walk_status::malformed  ? fallback::malformed
                     : found.status == walk_status::too_costly ? fallback::too_costly
                                                               : fallback::undecided);
    // A walk that fails may not have captured the keys.
    if ((has_failed && keys != nullptr &&
         !walker_.capture(at, scope.depth(), plan.keys, keys).has_passed()) ||
        plan.of_link.size() > 64)
        return leave(fallback::undecided);

    std::uint32_t const first_part = out.claimed_parts();
    unusual_value noted{static_cast<std::uint32_t>(out.values.size()), scan_.offset_of(start), first_part,
                        static_cast<std::uint32_t>(out.parts.size() - first_part)};
    for (std::size_t i = 0; i < plan.of_link.size(); ++i) {
        bool const is_counted = plan.rules.links[i].is_counted;
        verdict const of_link = is_counted || (has_failed && !plan.has_one_required_link)
                                    ? attempt(*plan.of_link[i], at, scope.depth(), found.end)
                                    : verdict_of(!has_failed);
        if (of_link == verdict::unknown)
            return leave(fallback::undecided);
        if (of_link == verdict_of(is_counted))
            (is_counted ? noted.matched_links : noted.failed_links) |= std::uint64_t{1} << i;
    }
    noted.max_conditional_size = log_.take_max_conditional_size();
    if (has_failed || noted.matched_links != 0)
        out.unusual.push_back(noted);
    return found.end;
}

} // namespace sluice::detail
