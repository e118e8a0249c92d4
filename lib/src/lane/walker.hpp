#pragma once
// Walks bytes and shapes together: no tokens, no allocation, no messages.
//
// Every value gets one walk that checks its syntax and the rules that always apply. A function returns the
// end of its value, or null. This file has the loops that valid data stays in. What is rare is in
// walker_trials.hpp, and what follows a refusal is in walker_suspects.hpp.

#include "lane/tag_walker.hpp"

namespace sluice::detail {

template <class Bytes>
class walker : tag_walker<Bytes> {
    using base = tag_walker<Bytes>;
    using base::furthest_, base::guesses_, base::probe_, base::offset_of, base::rescanned_bytes_,
        base::shapes_, base::skip_value;
    using base::give_up, base::hash_, base::hashes_, base::is_undecided_, base::job_, base::scratch_,
        base::sketch_, base::unsketched_;
    using typename base::scan;

public:
    walker(lane_job const& job, std::string_view text, lane_run& out)
        : base{job, text}, plan_{*job.plan}, run_{out}, depth_{static_cast<unsigned>(
                                                            std::min(job.limits.depth, deepest))},
          least_plain_depth_{job.unique_names ? UINT32_MAX : 1}, free_starts_{guesses_.member_starts.data()},
          finds_suspects_{job.takes_notable} {}

    /// Null unless the item meets the plan's demands, or has become notable. `start` is where its name or its
    /// line starts, and `keys` has room for the plan's slots.
    [[gnu::always_inline]] char const* item(char const* start, char const* at, captured_key* keys) {
        item_start_ = furthest_ = at;
        rescanned_bytes_ = 0;
        keys_ = keys;
        char const* const end = keys == nullptr ? value<walk::plain>(plan_.item, at, depth_)
                                                : probed(plan_.item, at, depth_, plan_.keys);
        return end != nullptr && plan_.refused.empty() ? end : unusual_item(start, at, end);
    }

    [[nodiscard]] bool has_filled_run() const { return has_filled_run_; }

    using base::skip_space;

private:
    /// Bounds the recursion, trials included.
    static constexpr std::uint64_t deepest = 400;

    /// A container that has been walked once. `depth` is what is left inside it.
    struct walked {
        char const* begin = nullptr;
        char const* end = nullptr;
        std::uint64_t count = 0;
        unsigned depth = 0;
        std::uint64_t marks = 0;
        char const** starts = nullptr; ///< Of the marked members' values.
        bool has_repeats = false;      ///< Of a marked name.
    };

    template <walk Mode>
    [[gnu::always_inline]] char const* value(shape const& wanted, char const* at, unsigned depth) {
        char const first = *at;
        if (first == '"')
            return base::template string<Mode>(wanted, at);
        if (static_cast<unsigned char>(first - '-') <= '9' - '-')
            return base::template number<Mode>(wanted, at);
        if (first == '{')
            return object<Mode>(wanted, at, depth);
        if (first == '[')
            return array<Mode>(wanted, at, depth);
        if (first <= ' ') [[unlikely]]
            return spaced_value<Mode>(wanted, at, depth);
        return base::template literal<Mode>(wanted, at);
    }

    template <walk Mode>
    [[gnu::noinline]] char const* whole_value(shape const& wanted, char const* at, unsigned depth) {
        return value<Mode>(wanted, at, depth);
    }

    /// A step may be followed by more white space than when it was learned.
    template <walk Mode>
    [[gnu::noinline]] char const* spaced_value(shape const& wanted, char const* at, unsigned depth) {
        at = skip_space(at);
        return *at > ' ' ? whole_value<Mode>(wanted, at, depth) : nullptr;
    }

    [[gnu::always_inline]] char const* probed(shape const& wanted, char const* at, unsigned depth,
                                              key_probe const& probe) {
        if (!probe.is_one_key)
            return probed_within(wanted, at, depth, probe);
        char const* const end = probe.wants_digest ? whole_value<walk::hashing>(wanted, at, depth)
                                                   : whole_value<walk::plain>(wanted, at, depth);
        if (end != nullptr)
            capture(keys_[probe.slots.front()], at, end);
        return end;
    }

    [[gnu::noinline]] char const* probed_within(shape const& wanted, char const* at, unsigned depth,
                                                key_probe const& probe) {
        for (std::size_t const slot : probe.slots_below) // Of a repeated name, the last one counts.
            keys_[slot].end = 0;
        char const* end = nullptr;
        if (probe.children.empty() || (*at | ' ') != '{') {
            end = probe.wants_digest ? whole_value<walk::hashing>(wanted, at, depth)
                                     : whole_value<walk::plain>(wanted, at, depth);
        } else {
            if (probe.number == 0) [[unlikely]]
                return give_up();
            probe_ = &probe;
            end = *at == '{' ? object<walk::probing>(wanted, at, depth)
                             : array<walk::probing>(wanted, at, depth);
            if (end != nullptr && probe.wants_digest)
                end = whole_value<walk::hashing>(shapes_.anything(), at, depth);
        }
        if (end != nullptr)
            for (std::size_t const slot : probe.slots)
                capture(keys_[slot], at, end);
        return end;
    }

    /// The digest has just been stored as two words, and one load of both would have to wait for them.
    [[gnu::always_inline]] void capture(captured_key& key, char const* begin, char const* end) const {
        key.hash.low = hash_.low;
        std::atomic_signal_fence(std::memory_order_acq_rel);
        key.hash.high = hash_.high;
        key.begin = offset_of(begin);
        key.end = offset_of(end);
    }

    // Objects.

    template <walk Mode>
    [[gnu::always_inline]] char const* object(shape const& wanted, char const* start, unsigned depth) {
        object_shape const* const rules = wanted.plain_object.load(std::memory_order_acquire);
        if (rules == nullptr || depth < least_plain_depth_) [[unlikely]]
            return unusual_object<Mode>(wanted, start, depth);
        return members<Mode, false>(*rules, start, depth - 1);
    }

    template <walk Mode>
    [[gnu::noinline]] char const* unusual_object(shape const& wanted, char const* start, unsigned depth) {
        object_shape const* rules = wanted.object.load(std::memory_order_acquire);
        if (rules == nullptr) [[unlikely]]
            rules = &shapes_.object_of(wanted);
        return shaped_object<Mode>(rules, start, depth);
    }

    template <walk Mode>
    [[gnu::always_inline]] char const* shaped_object(object_shape const* rules, char const* start,
                                                     unsigned depth) {
        if (depth != 0 && rules->next_switch)
            rules = choose_variant(rules, start, depth - 1);
        if (depth == 0 || rules == nullptr) [[unlikely]]
            return give_up();
        if (!rules->has_rare_rules && !job_.unique_names)
            return members<Mode, false>(*rules, start, depth - 1);
        if (rules->is_impossible)
            return rules->is_stricter ? give_up() : nullptr;
        char const** const starts = free_starts_;
        if (rules->mark_count > static_cast<std::size_t>(guesses_.member_starts.end() - starts)) [[unlikely]]
            return give_up();
        if (rules->mark_count > mark::last_with_bit)
            std::fill_n(starts, rules->mark_count, nullptr);
        std::size_t const digests = scratch_.digests.size();
        free_starts_ += rules->mark_count;
        char const* const end = members<Mode, true>(*rules, start, depth - 1);
        free_starts_ = starts;
        if (counts_names(*rules))
            scratch_.digests.resize(digests);
        return end;
    }

    [[nodiscard]] bool counts_names(object_shape const& rules) const {
        return job_.unique_names || rules.least > 1;
    }

    /// `depth` is what is left inside it.
    template <walk Mode, bool IsRare>
    [[gnu::noinline]] char const* members(object_shape const& rules, char const* const start,
                                          unsigned const depth) {
        key_probe const* const probe = probe_;
        bool const keeps_names = IsRare && counts_names(rules);
        std::uint64_t const owner = base::owner_of(rules) |
                                    (Mode == walk::hashing || keeps_names ? base::hashes_names : 0) |
                                    (Mode == walk::probing ? probe->number * base::probe_unit : 0);
        char const** const starts = free_starts_ - (IsRare ? rules.mark_count : 0);
        member_step** guess = &base::entry_at(guesses_.openings, rules.id + 65ULL * depth);
        std::uint64_t marks = 0;
        std::uint64_t repeated = 0;
        std::uint64_t count = 0;
        digest sum;
        char const* at = start;
        do {
            member_step* taken_step = *guess;
            if (base::repeats(*taken_step, owner, at)) [[likely]] {
                at += taken_step->size;
            } else {
                if constexpr (Mode == walk::probing)
                    probe_ = probe;
                auto const taken = base::find_step(rules, at, owner, *guess, at == start);
                if (at = taken.at; at == nullptr)
                    return refuse(rules, start);
                if (taken_step = taken.step; taken_step == nullptr)
                    break;
            }
            // The walk of the value may learn another step in this one's place.
            member_step const& step = *taken_step;
            guess = &taken_step->next;
            shape const& wanted = *step.value;
            digest const name_hash = step.name_hash;
            if constexpr (IsRare) {
                repeated |= marks & step.marks;
                starts[step.mark] = at;
                ++count;
                if (keeps_names) [[unlikely]]
                    scratch_.digests.push_back(name_hash);
            }
            marks |= step.marks;
            char const* end = member_value<Mode>(step, at, depth, probe);
            if (end == nullptr) [[unlikely]] {
                if (end = go_on_after(wanted, at, depth, std::nullopt); end == nullptr)
                    return refuse(rules, start);
                marks |= mark::has_suspects;
            }
            at = end;
            if constexpr (Mode == walk::hashing)
                sum = hasher::with_member(sum, name_hash, hash_);
        } while (*at != '}');
        bool const has_repeats = (repeated & ~(mark::any_member | mark::other_member)) != 0;
        if ((IsRare || (marks & (rules.required | mark::has_suspects)) != rules.required) &&
            !end_object(rules, {start, at + 1, IsRare ? count : marks & mark::any_member, depth, marks,
                                starts, has_repeats}))
            return nullptr;
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_object(sum);
        return at + 1;
    }

    template <walk Mode>
    [[gnu::always_inline]] char const* member_value(member_step const& step, char const* at, unsigned depth,
                                                    key_probe const* probe) {
        constexpr walk unprobed = Mode == walk::probing ? walk::plain : Mode;
        if (Mode == walk::probing && step.probed_child != 0)
            return probed(*step.value, skip_space(at), depth, probe->children[step.probed_child - 1U]);
        return value<unprobed>(*step.value, at, depth);
    }

    // Arrays.

    template <walk Mode>
    [[gnu::always_inline]] char const* array(shape const& wanted, char const* start, unsigned depth) {
        array_shape const* const rules = wanted.plain_array.load(std::memory_order_acquire);
        if constexpr (Mode != walk::probing)
            if (rules != nullptr && depth != 0) [[likely]]
                return items<Mode, false>(*rules, start, depth - 1);
        return unusual_array<Mode>(wanted, start, depth);
    }

    template <walk Mode>
    [[gnu::noinline]] char const* unusual_array(shape const& wanted, char const* start, unsigned depth) {
        array_shape const* rules = wanted.array.load(std::memory_order_acquire);
        if (rules == nullptr) [[unlikely]]
            rules = &shapes_.array_of(wanted);
        if (depth == 0 || rules->is_impossible) [[unlikely]]
            return depth == 0 ? give_up() : refuse(*rules);
        if (Mode == walk::plain && rules->has_unique_items)
            return items<walk::sketching, true>(*rules, start, depth - 1);
        return items<Mode, true>(*rules, start, depth - 1);
    }

    /// `depth` is what is left inside it.
    template <walk Mode, bool IsRare>
    [[gnu::noinline]] char const* items(array_shape const& rules, char const* const start,
                                        unsigned const depth) {
        key_probe const* const probe = probe_;
        bool const is_set = IsRare && rules.has_unique_items;
        std::size_t const first_sketch = IsRare ? scratch_.sketches.size() : SIZE_MAX;
        std::uint64_t const unsketched = unsketched_;
        std::uint64_t count = 0;
        std::uint64_t marks = 0;
        digest hash = Mode == walk::hashing ? hashes_.of_empty_array() : digest{};
        char const* at = skip_space(start + 1);
        if (*at != ']') {
            for (;; at = skip_space(at + 1)) {
                shape const& wanted = item_shape<IsRare>(rules, count);
                std::uint64_t const sketch_before = sketch_;
                char const* end = nullptr;
                if constexpr (Mode == walk::probing)
                    end = probed_item(wanted, {at, nullptr, count, depth}, *probe);
                else
                    end = value<Mode>(wanted, at, depth);
                if (end == nullptr) [[unlikely]] {
                    if (end = go_on_after(wanted, at, depth, count); end == nullptr)
                        return leave_array(rules, first_sketch);
                    marks = mark::has_suspects;
                }
                ++count;
                if constexpr (Mode == walk::hashing)
                    hash = hashes_.with_item(hash, hash_);
                at = *end == ',' ? end : skip_space(end);
                if (is_set && (count > 1 || *at == ','))
                    scratch_.sketches.push_back(Mode == walk::hashing ? hash_.low : sketch_ - sketch_before);
                if (*at != ',')
                    break;
            }
        }
        if (!ends_items<IsRare>(rules, {start, at + 1, count, depth, marks}, first_sketch,
                                Mode != walk::probing && unsketched == unsketched_))
            return nullptr;
        if constexpr (Mode == walk::hashing)
            hash_ = hash;
        return at + 1;
    }

    template <bool IsRare>
    [[gnu::always_inline]] static shape const& item_shape(array_shape const& rules, std::uint64_t index) {
        return IsRare && index < rules.prefix.size() ? *rules.prefix[index] : *rules.rest;
    }

    template <bool IsRare>
    [[gnu::always_inline]] bool ends_items(array_shape const& rules, walked const array,
                                           std::size_t first_sketch, bool has_sketches) {
        if (array.end[-1] != ']' || array.count < rules.least || array.count > rules.most) [[unlikely]]
            return leave_array(rules, first_sketch) != nullptr;
        if (IsRare && rules.has_unique_items && array.count > 1 &&
            !has_distinct_items(walked{array}, first_sketch, has_sketches))
            return refuse(rules) != nullptr;
        // The copies let `array` stay in registers.
        return (array.marks == 0 && !(IsRare && rules.has_rare_rules)) || end_array(rules, walked{array});
    }

    /// `item.count` is its index.
    char const* probed_item(shape const& wanted, walked const& item, key_probe const& probe) {
        auto const child = std::ranges::find(
            probe.children, item.count, [](key_probe const& candidate) { return candidate.token.index; });
        return child != probe.children.end() ? probed(wanted, item.begin, item.depth, *child)
                                             : whole_value<walk::plain>(wanted, item.begin, item.depth);
    }

    char const* refuse(container_shape const& rules) { return rules.is_stricter ? give_up() : nullptr; }
    [[gnu::noinline]] char const* leave_array(array_shape const& rules, std::size_t first_sketch) {
        scratch_.sketches.resize(std::min(first_sketch, scratch_.sketches.size()));
        return refuse(rules);
    }

    // walker_trials.hpp
    class quiet_walk;
    [[nodiscard]] bool may_rescan() const;
    [[nodiscard]] char const* next_item(char const* at) const;
    [[gnu::noinline]] object_shape const* choose_variant(object_shape const* rules, char const* start,
                                                         unsigned depth);
    verdict attempt(shape const& wanted, char const* at, unsigned depth, char const* limit);
    verdict run_test(subschema_test const& test, walked const& value);
    verdict run_trial(trial const& rule, walked const& value, std::uint64_t& passed);
    [[gnu::noinline]] bool is_listed(container_shape const& rules, walked const& value);
    [[nodiscard]] static bool has_mark(walked const& object, std::uint32_t number);
    [[nodiscard]] static bool applies(object_fault const& fault, walked const& object);
    [[gnu::noinline]] bool end_object(object_shape const& rules, walked const& object);
    [[gnu::noinline]] bool has_distinct_items(walked const& array, std::size_t first_sketch,
                                              bool has_sketches);
    bool has_contained(contains_rule const& rule, walked const& array);
    bool keeps_keyed_rules(array_shape const& rules, walked const& array);
    [[gnu::noinline]] bool end_array(array_shape const& rules, walked const& array);

    // walker_suspects.hpp
    [[gnu::noinline]] char const* unusual_item(char const* start, char const* at, char const* end);
    [[gnu::noinline]] char const* refuse(object_shape const& rules, char const* start);
    void drop_suspects_from(char const* at);
    char const* suspect_value(shape const& wanted, char const* at, unsigned depth);
    [[gnu::noinline]] char const* go_on_after(shape const& wanted, char const* at, unsigned depth,
                                              std::optional<std::uint64_t> index);
    [[gnu::noinline]] void end_with_suspects(object_shape const& rules, walked const& object);
    [[gnu::noinline]] void walk_folded(object_shape const& rules, trial const& failed, std::uint64_t passed,
                                       walked const& object);

    lane_plan const& plan_;
    lane_run& run_;
    unsigned depth_;
    unsigned least_plain_depth_;
    char const** free_starts_;
    char const* item_start_ = nullptr;
    captured_key* keys_ = nullptr;

    bool finds_suspects_;                 ///< Else the first refusal ends the walk.
    char const* suspected_end_ = nullptr; ///< Of a container that has been refused, with its suspects noted.
    std::uint32_t longest_variant_ = 0;
    bool has_filled_run_ = false;
};

} // namespace sluice::detail
