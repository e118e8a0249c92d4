#pragma once
// Walks bytes and shapes together: no tokens, no allocation, no messages.
//
// Every value gets one walk that checks its syntax and the rules that always apply. Alternatives that did not
// fold away are then tried one by one on the same bytes; since those are known to be sound, a refusal in a
// trial is a true "invalid" unless `is_undecided_` is set.

#include "lane/name_walker.hpp"

namespace sluice::detail {

template <class Bytes>
class walker : name_walker<Bytes> {
    using base = name_walker<Bytes>;
    using base::give_up, base::hash_, base::hashes_, base::is_undecided_, base::job_, base::scratch_;
    using base::name_, base::newline_, base::shapes_;
    using typename base::scan;

public:
    walker(lane_job const& job, std::string_view text) : base{job}, text_{text} {}

    /// Null unless the item meets the plan's demands. `keys` has room for the plan's slots.
    [[gnu::always_inline]] char const* item(char const* at, captured_key* keys) {
        lane_plan const& plan = *job_.plan;
        item_start_ = at;
        retried_bytes_ = 0;
        keys_ = keys;
        auto const depth = static_cast<unsigned>(std::min(job_.limits.depth, deepest));
        char const* const end = keys == nullptr ? value<walk::plain>(plan.item, at, depth)
                                                : probed(plan.item, at, depth, plan.keys);
        for (shape const* refused : plan.refused)
            if (end != nullptr && attempt(*refused, at, end, depth) != verdict::failed)
                return nullptr;
        return end;
    }

    using base::skip_space;

private:
    /// Bounds the recursion, trials included.
    static constexpr std::uint64_t deepest = 400;
    static constexpr std::uint64_t retries_per_byte = 48;
    static constexpr std::uint64_t free_retries = 16384;

    template <walk Mode>
    [[gnu::always_inline]] char const* value(shape const& wanted, char const* at, unsigned depth) {
        char const first = *at;
        if (first == '"')
            return base::template string<Mode>(wanted, at);
        if (first <= '9')
            return base::template number<Mode>(wanted, at);
        if (first == '{')
            return object<Mode>(wanted, at, depth);
        if (first == '[')
            return array<Mode>(wanted, at, depth);
        return base::template literal<Mode>(wanted, at);
    }

    template <walk Mode>
    [[gnu::noinline]] char const* whole_value(shape const& wanted, char const* at, unsigned depth) {
        return value<Mode>(wanted, at, depth);
    }

    char const* probed(shape const& wanted, char const* at, unsigned depth, key_probe const& probe) {
        for (std::size_t const slot : probe.slots_below) // Of a repeated name, the last one counts.
            keys_[slot].end = 0;
        char const* end = nullptr;
        if (probe.children.empty() || (*at | ' ') != '{') {
            end = probe.wants_digest ? whole_value<walk::hashing>(wanted, at, depth)
                                     : whole_value<walk::plain>(wanted, at, depth);
        } else {
            probe_ = &probe;
            end = *at == '{' ? object<walk::probing>(wanted, at, depth)
                             : array<walk::probing>(wanted, at, depth);
            if (end != nullptr && probe.wants_digest)
                end = whole_value<walk::hashing>(shapes_.anything(), at, depth);
        }
        if (end != nullptr)
            for (std::size_t const slot : probe.slots)
                keys_[slot] = {hash_, offset_of(at), offset_of(end)};
        return end;
    }

    [[nodiscard]] std::uint32_t offset_of(char const* at) const {
        return static_cast<std::uint32_t>(at - text_.data());
    }

    char const* refuse(container_shape const& rules) { return rules.is_stricter ? give_up() : nullptr; }

    // Objects.

    /// The text of the tag's value. Empty if the object has none, or is malformed before it.
    std::string_view find_tag(char const* at, std::string_view name) {
        do {
            at = skip_space(at + 1);
            char const* const quote = *at == '"' ? scan::string(at + 1).end : nullptr;
            if (quote == nullptr || *skip_space(quote + 1) != ':')
                break;
            char const* const value = skip_space(skip_space(quote + 1) + 1);
            char const* const end = skip_value(value);
            if (end == nullptr || !may_retry(at, end))
                break;
            if (text_between(at + 1, quote) == name)
                return text_between(value, end);
            at = skip_space(end);
        } while (*at == ',');
        return text_.substr(0, 0); // It is looked up, so it must point at readable bytes.
    }

    char const* skip_value(char const* at) {
        if (*at == '"') {
            char const* const quote = scan::string(at + 1).end;
            return quote != nullptr ? quote + 1 : nullptr;
        }
        if ((*at | ' ') != '{')
            return whole_value<walk::plain>(shapes_.anything(), at, 0);
        extent_scan state;
        std::size_t const size = scan::find_end(state, text_.substr(offset_of(at)));
        return size != std::string_view::npos ? at + size : nullptr;
    }

    [[gnu::noinline]] object_shape const* choose_variant(object_shape const* rules, char const* at) {
        while (rules->tag) {
            std::uint32_t const spelling = rules->tag->spellings.find_padded(find_tag(at, rules->tag->name));
            if (spelling == name_index::absent)
                break;
            rules = &shapes_.variant_of(*rules, spelling);
        }
        return rules;
    }

    template <walk Mode>
    [[gnu::noinline]] char const* object(shape const& wanted, char const* const start, unsigned depth) {
        key_probe const* const probe = probe_;
        object_shape const* rules = wanted.object.load(std::memory_order_acquire);
        if (rules == nullptr) [[unlikely]]
            rules = &shapes_.object_of(wanted);
        if (rules->tag)
            rules = choose_variant(rules, start);
        if (depth == 0 || rules->is_impossible) [[unlikely]]
            return depth == 0 ? give_up() : refuse(*rules);

        bool const is_rare = rules->has_rare_rules || job_.unique_names;
        std::size_t const stacked = is_rare ? begin_rare_object(*rules) : 0;
        std::uint64_t const owner = rules->id << 3U | (newline_ == ' ' ? base::within_line : 0) |
                                    (Mode == walk::hashing || is_rare ? base::hashes_names : 0);
        std::uint64_t expected_owner = owner | base::first_member;
        member_step* guess = &scratch_.steps[rules->id % workspace::step_count];
        std::uint64_t marks = 0;
        std::uint64_t count = 0;
        digest sum;
        char const* at = start;
        for (; *at != '}'; ++count, expected_owner = owner) {
            if (base::repeats(*guess, expected_owner, at)) [[likely]] {
                if constexpr (Mode == walk::probing)
                    name_ = {at + guess->name_begin, guess->name_size};
                at += guess->size;
            } else {
                auto const taken = base::find_step(*rules, at, expected_owner, *guess);
                at = taken.value;
                if (at == nullptr)
                    return refuse(*rules);
                if (taken.step == nullptr)
                    break;
            }
            // The walk of the value may learn another step in this one's place.
            member_step const& step = *std::exchange(guess, &scratch_.steps[guess->next]);
            digest const name_hash = step.name_hash;
            marks |= step.mark < 64 ? std::uint64_t{1} << step.mark : 0;
            if (is_rare) [[unlikely]]
                note_rare_member(*rules, step, stacked);
            at = member_value<Mode>(*step.value, at, depth - 1, probe);
            if (at == nullptr) [[unlikely]]
                return refuse(*rules);
            if constexpr (Mode == walk::hashing)
                sum = hasher::with_member(sum, name_hash, hash_);
        }
        if ((~marks & rules->required.front()) != 0 || count < rules->least || count > rules->most ||
            (is_rare && !end_rare_object(*rules, {start, at + 1, count, depth - 1}, stacked)))
            return refuse(*rules);
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_object(sum);
        return at + 1;
    }

    template <walk Mode>
    [[gnu::always_inline]] char const* member_value(shape const& wanted, char const* at, unsigned depth,
                                                    key_probe const* probe) {
        if constexpr (Mode == walk::probing) {
            for (key_probe const& child : probe->children)
                if (child.token.name == name_)
                    return probed(wanted, at, depth, child);
            return value<walk::plain>(wanted, at, depth);
        } else {
            return value<Mode>(wanted, at, depth);
        }
    }

    /// A container that its first walk has passed. `depth` is what is left inside it.
    struct walked {
        char const* begin;
        char const* end;
        std::uint64_t count;
        unsigned depth;
    };

    [[nodiscard]] bool counts_names(object_shape const& rules) const {
        return job_.unique_names || rules.least > 1;
    }

    std::size_t begin_rare_object(object_shape const& rules) {
        std::size_t const stacked = scratch_.marks.size();
        scratch_.marks.resize(stacked + rules.required.size());
        return stacked;
    }

    void note_rare_member(object_shape const& rules, member_step const& step, std::size_t stacked) {
        if (step.mark != member_shape::unmarked)
            scratch_.marks[stacked + step.mark / 64] |= std::uint64_t{1} << (step.mark % 64);
        if (counts_names(rules))
            scratch_.digests.push_back(step.name_hash);
    }

    [[nodiscard]] bool has_mark(std::size_t stacked, std::uint32_t mark) const {
        return (scratch_.marks[stacked + mark / 64] >> (mark % 64) & 1U) != 0;
    }

    [[gnu::noinline]] bool end_rare_object(object_shape const& rules, walked const& object,
                                           std::size_t stacked) {
        if (counts_names(rules) && !scratch_.pop_distinct(scratch_.digests.size() - object.count))
            return give_up() != nullptr;
        for (std::size_t word = 0; word < rules.required.size(); ++word)
            if ((~scratch_.marks[stacked + word] & rules.required[word]) != 0)
                return false;
        for (auto const& [trigger, needed] : rules.dependencies)
            if (has_mark(stacked, trigger) && !has_mark(stacked, needed))
                return false;
        bool const passes = passes_trials(rules, object, stacked);
        scratch_.marks.resize(stacked);
        return passes;
    }

    // Arrays.

    template <walk Mode>
    [[gnu::noinline]] char const* array(shape const& wanted, char const* const start, unsigned depth) {
        array_shape const* rules = wanted.array.load(std::memory_order_acquire);
        if (rules == nullptr) [[unlikely]]
            rules = &shapes_.array_of(wanted);
        if (depth == 0 || rules->is_impossible) [[unlikely]]
            return depth == 0 ? give_up() : refuse(*rules);
        if (Mode == walk::plain && rules->has_unique_items)
            return items<walk::hashing, false>(*rules, start, depth - 1);
        return items<Mode, Mode == walk::hashing>(*rules, start, depth - 1);
    }

    template <walk Mode, bool HashesWhole>
    [[gnu::always_inline]] char const* items(array_shape const& rules, char const* const start,
                                             unsigned depth) {
        key_probe const* const probe = probe_;
        std::uint64_t count = 0;
        digest hash = HashesWhole ? hashes_.of_empty_array() : digest{};
        char const* at = skip_space(start + 1);
        for (bool goes_on = *at != ']'; goes_on; ++count) {
            shape const& wanted = count < rules.prefix.size() ? *rules.prefix[count] : *rules.rest;
            if constexpr (Mode == walk::probing)
                at = probed_item(rules, wanted, {at, nullptr, count, depth}, *probe);
            else
                at = value<Mode>(wanted, at, depth);
            if (at == nullptr) [[unlikely]]
                return refuse(rules);
            if (Mode != walk::plain && rules.has_unique_items)
                scratch_.digests.push_back(hash_);
            if constexpr (HashesWhole)
                hash = hashes_.with_item(hash, hash_);
            at = skip_space(at);
            goes_on = *at == ',';
            at = goes_on ? skip_space(at + 1) : at;
        }
        if (*at != ']' || count < rules.least || count > rules.most ||
            (Mode != walk::plain && rules.has_unique_items &&
             !scratch_.pop_distinct(scratch_.digests.size() - count)) ||
            (rules.has_rare_rules && !end_rare_array(rules, {start, at + 1, count, depth})))
            return refuse(rules);
        if constexpr (HashesWhole)
            hash_ = hash;
        return at + 1;
    }

    /// `item.count` is its index.
    char const* probed_item(array_shape const& rules, shape const& wanted, walked const& item,
                            key_probe const& probe) {
        auto const child = std::ranges::find(
            probe.children, item.count, [](key_probe const& candidate) { return candidate.token.index; });
        char const* const end = child != probe.children.end()
                                    ? probed(wanted, item.begin, item.depth, *child)
                                    : whole_value<walk::plain>(wanted, item.begin, item.depth);
        return end != nullptr && rules.has_unique_items
                   ? whole_value<walk::hashing>(shapes_.anything(), item.begin, item.depth)
                   : end;
    }

    /// `at` is the opening bracket or the end of an item, and there is another.
    [[nodiscard]] char const* next_item(char const* at) const { return skip_space(skip_space(at) + 1); }

    bool has_contained(trial const& rule, walked const& array) {
        std::uint64_t matches = 0;
        char const* end = array.begin;
        for (std::uint64_t i = 0; i < array.count && (matches < rule.least || rule.most != unbounded); ++i) {
            char const* const at = next_item(end);
            end = skip_value(at);
            verdict const found = attempt(*rule.tests.front(), at, end, array.depth);
            if (found == verdict::unknown)
                return false;
            matches += found == verdict::passed ? 1 : 0;
        }
        return matches >= rule.least && matches <= rule.most;
    }

    bool keeps_keyed_rules(array_shape const& rules, walked const& array) {
        std::size_t const slots = rules.keys.slots.size() + rules.keys.slots_below.size();
        scratch_.nested_keys.resize(array.count * slots);
        captured_key* const outer_keys = std::exchange(keys_, scratch_.nested_keys.data());
        char const* end = array.begin;
        for (std::uint64_t i = 0; i < array.count && end != nullptr; ++i, keys_ += slots)
            end = probed(shapes_.anything(), next_item(end), array.depth, rules.keys);
        keys_ = outer_keys;
        return end != nullptr && scratch_.keeps_keyed_rules(rules, scratch_.nested_keys, text_.data());
    }

    [[gnu::noinline]] bool end_rare_array(array_shape const& rules, walked const& array) {
        for (trial const& rule : rules.contains)
            if (!has_contained(rule, array))
                return false;
        return (rules.keyed.empty() || keeps_keyed_rules(rules, array)) && passes_trials(rules, array, 0);
    }

    // Trials.

    /// Nested alternatives could take exponential time, which the event engine never does.
    bool may_retry(char const* begin, char const* end) {
        retried_bytes_ += static_cast<std::uint64_t>(end - begin);
        return retried_bytes_ <=
               free_retries + retries_per_byte * static_cast<std::uint64_t>(end - item_start_);
    }

    verdict attempt(shape const& wanted, char const* begin, char const* end, unsigned depth) {
        std::size_t const digests = scratch_.digests.size();
        std::size_t const marks = scratch_.marks.size();
        if ((may_retry(begin, end) ? whole_value<walk::plain>(wanted, begin, depth) : give_up()) != nullptr)
            return verdict::passed;
        scratch_.digests.resize(digests);
        scratch_.marks.resize(marks);
        return is_undecided_ ? verdict::unknown : verdict::failed;
    }

    bool passes_trial(trial const& rule, walked const& value, std::size_t stacked) {
        std::uint64_t passed = 0;
        for (std::size_t i = 0; i < rule.tests.size(); ++i) {
            if (!rule.needed_marks.empty() && rule.needed_marks[i] != 0 &&
                (rule.needed_marks[i] & scratch_.marks[stacked]) == 0)
                continue;
            verdict const found = attempt(*rule.tests[i], value.begin, value.end, value.depth);
            if (found == verdict::unknown)
                return false;
            passed += found == verdict::passed ? 1 : 0;
            if (passed > rule.most || (passed >= rule.least && rule.most == unbounded))
                break;
        }
        bool const holds = passed >= rule.least && passed <= rule.most;
        if (!rule.is_choice)
            return holds;
        shape const* const chosen = holds ? rule.then : rule.otherwise;
        return chosen == nullptr || attempt(*chosen, value.begin, value.end, value.depth) == verdict::passed;
    }

    bool passes_trials(container_shape const& rules, walked const& value, std::size_t stacked) {
        if (!rules.sets.empty() &&
            whole_value<walk::hashing>(shapes_.anything(), value.begin, value.depth + 1) == nullptr)
            return false;
        return std::ranges::all_of(rules.sets, [&](value_set const* set) { return set->contains(hash_); }) &&
               std::ranges::all_of(rules.trials, [&](trial const& rule) {
                   return (rule.trigger && !has_mark(stacked, *rule.trigger)) ||
                          passes_trial(rule, value, stacked);
               });
    }

    std::string_view text_;

    char const* item_start_ = nullptr;
    std::uint64_t retried_bytes_ = 0;
    captured_key* keys_ = nullptr;
    key_probe const* probe_ = nullptr; ///< For the container that a probing walk enters next.
};

} // namespace sluice::detail
