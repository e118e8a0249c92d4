#pragma once
// Walks bytes and shapes together. Every value gets one walk, which checks its syntax and the rules that
// always apply to it. For {"kind": "box", "w": 3} under a `oneOf` that `kind` decides:
//
//     the shape has a switch, so the tag is sought first      tag_finder.hpp
//     "box" leads to a variant with that branch folded in     flatten.hpp
//     each name leads to the shape of its value               member_predictor.hpp
//     which "box" and 3 pass                                  strings.hpp, number_checks.hpp
//     what did not fold in is checked at the closing brace    residual_checks.hpp
//
// This file has the loops that valid data stays in; failure_log.hpp has what follows a failure. `IsRare`
// loops do the bookkeeping for residual checks, which the others are spared.

#include "lane/member_predictor.hpp"
#include "lane/number_checks.hpp"
#include "lane/tag_finder.hpp"

namespace sluice::detail::SLUICE_TARGET {

class walker final : public value_walker {
public:
    explicit walker(lane_scan& scan)
        : scan_{scan}, scratch_{scan.scratch}, newline_{scan.options.within_line ? ' ' : '\n'},
          min_plain_depth_{scan.options.unique_names ? UINT32_MAX : 1}, members_{scan}, tags_{scan},
          free_starts_{scratch_.predictions->member_starts.data()} {}

    /// Walks a value of the scan, and returns its end, or null if it is left. `start` is where its name or
    /// its line starts, and `keys` has room for the plan's slots, or is null.
    [[gnu::always_inline]] char const* take(char const* start, char const* at, walk_scope scope,
                                            captured_key* keys) {
        scan_plan const& plan = scan_.plan;
        scan_.budget.begin_value(at);
        no_summary none;
        walked const found = keys == nullptr ? value(*plan.required, at, scope, none)
                                             : probed(*plan.required, at, scope, plan.keys, keys);
        if (found.has_passed() && !plan.has_counted_links) [[likely]]
            return found.end;
        return checks_.end_value(found, start, at, scope, keys);
    }

    [[nodiscard]] char const* after_space(char const* at) const { return skip_space(at, newline_); }

    walked check(shape const& wanted, char const* at, unsigned depth) override {
        return checked(wanted, at, walk_scope{depth});
    }
    walked hash(char const* at, unsigned depth, digest& out) override {
        return hashed_value(scan_.shapes.anything(), at, walk_scope{depth}, out);
    }
    walked capture(char const* at, unsigned depth, key_probe const& probe, captured_key* keys) override {
        return probed(scan_.shapes.anything(), at, walk_scope{depth}, probe, keys);
    }
    char const* skip_value(char const* at) override { return tags_.skip_value(at); }

private:
    template <class Summary>
    [[gnu::always_inline]] walked value(shape const& wanted, char const* at, walk_scope scope,
                                        Summary& summary) {
        char const first = *at;
        if (first == '"')
            return check_string(wanted, at, scratch_.string, summary);
        if (static_cast<unsigned char>(first - '-') <= '9' - '-')
            return check_number(wanted, at, scan_.options.limits, summary);
        if (first == '{')
            return object(wanted, at, scope, summary);
        if (first == '[')
            return array(wanted, at, scope, summary);
        if (first <= ' ') [[unlikely]] // A name may be followed by more white space than was predicted.
            return *(at = after_space(at)) > ' ' ? whole_value(wanted, at, scope, summary) : walked{};
        return check_literal(wanted, at, summary);
    }
    template <class Summary>
    [[gnu::noinline]] walked whole_value(shape const& wanted, char const* at, walk_scope scope,
                                         Summary& summary) {
        return value(wanted, at, scope, summary);
    }
    walked checked(shape const& wanted, char const* at, walk_scope scope) {
        no_summary none;
        return whole_value(wanted, at, scope, none);
    }
    [[gnu::noinline]] walked hashed_value(shape const& wanted, char const* at, walk_scope scope,
                                          digest& out) {
        hashed summary{scan_.shapes.hashes};
        walked const found = value(wanted, at, scope, summary);
        out = {summary.value.low, summary.value.high}; // One wide copy of the fresh words would stall.
        return found;
    }

    // Keys.

    /// Walks a value at which keys stand, or through which their pointers lead.
    [[gnu::always_inline]] walked probed(shape const& wanted, char const* at, walk_scope scope,
                                         key_probe const& probe, captured_key* keys) {
        if (!probe.is_one_key)
            return probed_within(wanted, at, scope, probe, keys);
        captured_key& key = keys[probe.slots.front()];
        walked const found =
            probe.wants_digest ? hashed_value(wanted, at, scope, key.hash) : checked(wanted, at, scope);
        key.begin = scan_.offset_of(at);
        key.end = found.has_passed() ? scan_.offset_of(found.end) : 0;
        return found;
    }

    [[gnu::noinline]] walked probed_within(shape const& wanted, char const* at, walk_scope scope,
                                           key_probe const& probe, captured_key* keys) {
        for (std::size_t const slot : probe.slots_below) // Of a repeated name, the last one counts.
            keys[slot].end = 0;
        digest own;
        walked found = undecided;
        if (probe.children.empty() || (*at | ' ') != '{') {
            found = probe.wants_digest ? hashed_value(wanted, at, scope, own) : checked(wanted, at, scope);
        } else if (key_capture inside{{}, probe, keys}; probe.number != 0) {
            found = *at == '{' ? object(wanted, at, scope, inside) : unusual_array(wanted, at, scope, inside);
            if (found.has_passed() && probe.wants_digest)
                found = hash(at, scope.depth(), own);
        }
        if (found.has_passed())
            for (std::size_t const slot : probe.slots)
                keys[slot] = {own, scan_.offset_of(at), scan_.offset_of(found.end)};
        return found;
    }

    // Objects.

    template <class Summary>
    [[gnu::always_inline]] walked object(shape const& wanted, char const* start, walk_scope scope,
                                         Summary& summary) {
        object_shape const* const rules = wanted.plain_object.load(std::memory_order_acquire);
        if (rules == nullptr || scope.depth() < min_plain_depth_) [[unlikely]]
            return unusual_object(wanted, start, scope, summary);
        return members<false>(*rules, start, scope.inner(), summary);
    }

    template <class Summary>
    [[gnu::noinline]] walked unusual_object(shape const& wanted, char const* start, walk_scope scope,
                                            Summary& summary) {
        object_shape const* rules = scope.depth() != 0 ? &scan_.shapes.object_of(wanted) : nullptr;
        while (rules != nullptr && rules->next_switch)
            rules = follow_switch(*rules, start, scope.depth() - 1);
        if (rules == nullptr) [[unlikely]]
            return undecided;
        if (!rules->has_rare_rules && !scan_.options.unique_names)
            return members<false>(*rules, start, scope.inner(), summary);
        if (rules->is_impossible)
            return checks_.refuse_unwalked(wanted, *rules, start, scope);
        char const** const starts = free_starts_;
        if (rules->seen_count > scratch_.predictions->member_starts.end() - starts) [[unlikely]]
            return undecided;
        if (rules->seen_count > seen_bits::last_number)
            std::fill_n(starts, rules->seen_count, nullptr);
        std::size_t const digests = scratch_.digests.size();
        free_starts_ += rules->seen_count;
        walked const found = members<true>(*rules, start, scope.inner(), summary);
        free_starts_ = starts;
        if (checks_.counts_names(*rules))
            scratch_.digests.resize(digests);
        return found;
    }

    /// Null if it cannot tell which variant applies.
    [[gnu::noinline]] object_shape const* follow_switch(object_shape const& rules, char const* start,
                                                        unsigned depth) {
        shape const* const test = rules.next_switch->test_shape;
        if (scan_.budget.is_spent())
            return nullptr;
        if (test == nullptr)
            return tags_.variant_for(rules, start);
        char const* const end = tags_.skip_value(start);
        verdict const found = end != nullptr ? checks_.attempt(*test, start, depth, end) : verdict::unknown;
        return found != verdict::unknown ? &scan_.shapes.variant_of(rules, found) : nullptr;
    }

    /// `scope` is that of the members.
    template <bool IsRare, class Summary>
    [[gnu::noinline]] walked members(object_shape const& rules, char const* const start,
                                     walk_scope const scope, Summary& summary) {
        bool const keeps_names = IsRare && checks_.counts_names(rules);
        std::uint64_t const key =
            members_.cache_key(rules, Summary::needs_names || keeps_names, probe_of(summary));
        char const** const starts = free_starts_ - (IsRare ? rules.seen_count : 0);
        member_prediction** guess = &members_.opening(rules, scope.depth());
        std::uint64_t seen = 0;
        std::uint64_t repeated = 0;
        std::uint64_t count = 0;
        char const* at = start;
        do {
            member_prediction* member = *guess;
            if (predicts<narrow_block>(*member, key, at)) [[likely]] {
                at += member->size;
            } else if (char const* const brace = members_.closing_brace(at, at == start)) {
                at = brace;
                break;
            } else {
                walked const found = at == start
                                         ? members_.find<true>(rules, key, at, *guess, probe_of(summary))
                                         : members_.find<false>(rules, key, at, *guess, probe_of(summary));
                if (!found.has_passed())
                    return checks_.refuse(rules, start, scope, found);
                at = found.end;
                member = *guess;
            }
            // The walk of the value may put another prediction in this one's place, so it is read first.
            guess = &member->next;
            shape const& wanted = *member->value;
            if constexpr (IsRare) {
                repeated |= seen & member->seen;
                starts[member->seen_number] = at;
                ++count;
                if (keeps_names) [[unlikely]]
                    scratch_.digests.push_back(member->name_hash);
            }
            seen |= member->seen;
            walked found = member_value(*member, at, scope, summary);
            if (!found.has_passed()) [[unlikely]] {
                if (found = log_.locate_child(found, wanted, at, scope, failure_log::of_member);
                    found.status != walk_status::located)
                    return checks_.refuse(rules, start, scope, found);
                seen |= seen_bits::has_failures;
            }
            at = found.end;
        } while (*at != '}');
        summary.end_object();
        if (!IsRare && (seen & (rules.required | seen_bits::has_failures)) == rules.required) [[likely]]
            return walked::pass(at + 1);
        bool const has_repeats = (repeated & ~(seen_bits::any_member | seen_bits::other_member)) != 0;
        count = IsRare ? count : seen & seen_bits::any_member;
        walked_container object{start, at + 1, count, scope, seen, starts, has_repeats};
        return checks_.end_object(rules, object);
    }

    static key_probe const* probe_of(key_capture const& capture) { return &capture.probe; }
    static key_probe const* probe_of(auto const& /*summary*/) { return nullptr; }

    template <class Summary>
    [[gnu::always_inline]] walked member_value(member_prediction const& member, char const* at,
                                               walk_scope scope, Summary& object) {
        if constexpr (std::is_same_v<Summary, key_capture>)
            if (member.probed_child != 0)
                return probed(*member.value, after_space(at), scope,
                              object.probe.children[member.probed_child - 1U], object.keys);
        digest const name = member.name_hash;
        auto child = object.child();
        walked const found = value(*member.value, at, scope, child);
        object.add_member(name, child);
        return found;
    }

    // Arrays.

    template <class Summary>
    [[gnu::always_inline]] walked array(shape const& wanted, char const* start, walk_scope scope,
                                        Summary& summary) {
        array_shape const* const rules = wanted.plain_array.load(std::memory_order_acquire);
        if (rules == nullptr || scope.depth() == 0) [[unlikely]]
            return unusual_array(wanted, start, scope, summary);
        return items<false>(*rules, start, scope.inner(), summary);
    }

    template <class Summary>
    [[gnu::noinline]] walked unusual_array(shape const& wanted, char const* start, walk_scope scope,
                                           Summary& summary) {
        array_shape const& rules = scan_.shapes.array_of(wanted);
        if (scope.depth() == 0 || rules.is_impossible) [[unlikely]]
            return scope.depth() == 0 ? undecided : residual_checker::refuse(rules);
        return rules.has_unique_items ? unique_items(rules, start, scope.inner(), summary)
                                      : items<true>(rules, start, scope.inner(), summary);
    }

    template <class Summary>
    [[gnu::noinline]] walked unique_items(array_shape const& rules, char const* start, walk_scope scope,
                                          Summary& summary) {
        auto const sketches = static_cast<std::ptrdiff_t>(scratch_.sketches.size());
        sketch own;
        walked const found = std::is_same_v<Summary, no_summary> ? items<true>(rules, start, scope, own)
                                                                 : items<true>(rules, start, scope, summary);
        scratch_.sketches.erase(scratch_.sketches.begin() + sketches, scratch_.sketches.end());
        return found;
    }

    /// `scope` is that of the items.
    template <bool IsRare, class Summary>
    [[gnu::noinline]] walked items(array_shape const& rules, char const* const start, walk_scope const scope,
                                   Summary& summary) {
        constexpr bool has_fingerprints = IsRare && has_fingerprint<Summary>;
        std::uint64_t count = 0;
        std::uint64_t seen = 0;
        summary.begin_array();
        char const* at = after_space(start + 1);
        for (bool has_more = *at != ']'; has_more; ++count) {
            shape const& wanted = IsRare && count < rules.prefix.size() ? *rules.prefix[count] : *rules.rest;
            auto item = summary.child();
            walked found = item_value(wanted, at, scope, item, summary, count);
            if (!found.has_passed()) [[unlikely]] {
                if (found = log_.locate_child(found, wanted, at, scope, count);
                    found.status != walk_status::located)
                    return residual_checker::refuse(rules, found);
                seen = seen_bits::has_failures;
            }
            summary.add_item(item);
            at = *found.end == ',' ? found.end : after_space(found.end);
            if ((has_more = *at == ','))
                at = after_space(at + 1);
            if constexpr (has_fingerprints)
                if (rules.has_unique_items && (count != 0 || has_more))
                    scratch_.sketches.push_back(item.fingerprint());
        }
        if (*at != ']' || !rules.size.holds(count)) [[unlikely]]
            return residual_checker::refuse(rules);
        if (IsRare && rules.has_unique_items && count > 1) {
            bool is_proven = false;
            if constexpr (has_fingerprints)
                is_proven = seen == 0 && scratch_.has_distinct_sketches(scratch_.sketches.size() - count);
            if (verdict const found =
                    is_proven ? verdict::passed : checks_.has_distinct_items({start, at + 1, count, scope});
                found != verdict::passed)
                return residual_checker::refuse(rules, walked::of(found));
        }
        return seen == 0 && !(IsRare && rules.has_rare_rules)
                   ? walked::pass(at + 1)
                   : checks_.end_array(rules, {start, at + 1, count, scope, seen});
    }

    template <class Item, class Summary>
    [[gnu::always_inline]] walked item_value(shape const& wanted, char const* at, walk_scope scope,
                                             Item& item, Summary const& array, std::uint64_t index) {
        if constexpr (std::is_same_v<Summary, key_capture>) {
            key_probe const* const child = array.probe.child_at(index);
            return child != nullptr ? probed(wanted, at, scope, *child, array.keys)
                                    : checked(wanted, at, scope);
        } else {
            return value(wanted, at, scope, item);
        }
    }

    lane_scan& scan_;
    workspace& scratch_;
    char newline_;
    /// 1, or the maximum under `unique_names`, so that one comparison tests the depth limit and that option.
    unsigned min_plain_depth_;
    member_predictor members_;
    tag_finder tags_;
    failure_log log_{scan_, *this};
    residual_checker checks_{scan_, *this, log_};
    char const** free_starts_; ///< The top of a stack of the open objects' `walked_container::starts`.
};

} // namespace sluice::detail::SLUICE_TARGET
