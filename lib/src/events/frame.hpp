#pragma once
// A frame is one open value, with an evaluation for each subschema that applies to it. A subschema that is
// reached twice has one evaluation, so recursive alternatives cannot multiply.

#include <set>
#include <unordered_map>

#include "arrays/array_tally.hpp"
#include "events/branch_chooser.hpp"
#include "events/error_queue.hpp"

namespace sluice::detail {

/// The members or items that fail an `unevaluated*` rule, unless one of the same few subschemas passes.
struct excusable_faults {
    std::vector<node const*> annotators;
    outcome faults;
};

struct evaluation : outcome {
    /// What few evaluations need.
    struct extras {
        std::vector<node const*> annotators; ///< Of the current member or item.
        std::vector<excusable_faults> excusable;
        fault_ptr surplus; ///< Its `maxItems` error.
    };

    node const* schema = nullptr;
    report_mode mode = report_mode::none;
    report_mode next_mode = report_mode::none;
    bool is_awaited = false; ///< While modes are worked out: somebody wants its faults deferred.
    bool is_active = true;   ///< Once false, it sees no more events.
    bool has_too_many_matches = false;
    std::uint32_t first_edge = 0;
    std::uint32_t first_seen = 0;
    verdict_count contained;
    array_tally* tally = nullptr;
    std::unique_ptr<extras> rare;

    /// `is_kept`: the one who asks keeps its faults.
    void ask_for(report_mode wanted, bool is_kept) {
        next_mode = std::max(next_mode, wanted);
        is_awaited =
            is_awaited || wanted == report_mode::deferred || (is_kept && wanted == report_mode::immediate);
    }

    extras& extra() {
        if (!rare)
            rare = std::make_unique<extras>();
        return *rare;
    }
};

struct edge_state {
    static constexpr std::uint32_t nobody = UINT32_MAX;

    std::uint32_t target = nobody; ///< An evaluation of the same frame; nobody if the type rules it out.
    bool is_dismissed = false;     ///< It has failed, and is not the branch that was meant.
    bool is_rival = false;         ///< It was not meant, but may yet pass.
    bool is_doubtful = false;      ///< It may not be meant, even if no other is left.
    bool is_blamed = false;        ///< It has failed, and its faults have become those of its source.
    bool is_excused = false;       ///< Its group has failed with no branch to blame.
};

/// A subschema that applies to a value, and the evaluation of its container that wants it.
struct link {
    node const* schema = nullptr;
    evaluation* parent = nullptr;
    link_purpose why = link_purpose::required;
    std::uint32_t target = 0; ///< Its evaluation in the value's frame.

    [[nodiscard]] report_mode mode() const {
        return std::min(parent->mode, why == link_purpose::required    ? report_mode::immediate
                                      : why == link_purpose::contained ? report_mode::verdict_only
                                                                       : report_mode::deferred);
    }
};

/// Not a character type, so that storing one is known to change nothing else.
enum class seen_mark : bool { no, yes };

/// The keys of a container's current item, which fill as the item passes.
struct captured_keys {
    std::vector<key_slot> slots;
    std::vector<item_key> keys;
    std::vector<std::string> texts;

    void fit_to_slots() {
        if (keys.size() != slots.size())
            keys.resize(slots.size());
        if (texts.size() < slots.size())
            texts.resize(slots.size());
    }

    /// With the copies that ordering makes: it keeps the last key, and compares both in UTF-16 to fold case.
    [[nodiscard]] std::uint64_t memory() const {
        constexpr std::uint64_t copies = 6;
        std::uint64_t total = 0;
        for (std::string const& text : texts)
            total += copies * text.capacity();
        return total;
    }
};

/// A key slot of an enclosing array, whose pointer leads to or through a value.
struct probe {
    captured_keys* owner;
    std::size_t slot;
    std::size_t matched; ///< How many of the pointer's tokens lie behind.
};

struct frame {
    // Set before the value starts.
    std::size_t level = 0;
    std::vector<link> links;
    std::vector<probe> probes;
    std::vector<tag_watcher> tag_watchers;
    bool wants_digest = false;
    bool wants_text = false;
    bool is_watched = false;                       ///< The listener hears of its children.
    std::optional<std::uint64_t> first_item_label; ///< Only if it is watched.

    // Set when it does.
    bool is_in_ordered_value = false; ///< Only then does it keep the faults that its parents keep.
    position start;
    kind_set kind = kind::none;
    std::vector<evaluation> evaluations; ///< The target of an edge comes before its source.
    std::vector<edge_state> edges;
    /// The one schema, if nothing but its plain rules concerns the container; see plain_containers.hpp.
    node const* plain = nullptr;
    bool is_plain_set = false;       ///< An array that would be plain but for `uniqueItems`.
    bool has_unread = false;         ///< Some of it is not JSON, so it has no digest.
    bool is_indivisible = false;     ///< Its children cannot be evaluated apart from it.
    std::uint64_t ordered_until = 0; ///< See `event_engine::holds_back`.
    std::uint64_t count = 0;         ///< Of the members or items that have ended.
    digest hash;
    std::uint64_t names_size = 0; ///< Of the member names that lead to the container.

    // For an object.
    std::string_view name; ///< In `own_name`, or in the schema.
    std::string own_name;
    bool has_unlisted_name = false; ///< No rule mentions the name.
    position name_start;
    digest name_hash;
    std::vector<seen_mark> seen;
    std::set<digest> distinct_names;
    std::uint64_t distinct_names_needed = 0;
    std::unique_ptr<unique_tally> all_names;
    std::vector<branch_chooser> choosers;

    // For an array.
    captured_keys item;
    std::vector<std::unique_ptr<array_tally>> tallies;
    bool has_tallies = false;
    bool holds_items = false; ///< A key function needs each item's text.
    bool tracks_contains = false;
    bool has_failed_item = false; ///< Modes change only once the item has ended, whoever checks it.

    /// Makes the evaluations that `links` lead to, and gives them their modes.
    void evaluate(error_queue& faults);

    /// The same for a plain container in a plain parent.
    void evaluate_plain(node const& schema, evaluation& parent) {
        if (links.size() != 1)
            links.resize(1);
        links.front() = {&schema, &parent};
        probes.clear();
        tag_watchers.clear();
        wants_digest = wants_text = is_watched = false;
        // Most often the frame was plain last time too, and then its one evaluation has nothing to forget.
        if (plain == nullptr || evaluations.size() != 1 || evaluations.front().result != verdict::passed ||
            evaluations.front().rare) {
            clear_evaluations();
            evaluations.emplace_back();
        }
        count = 0;
        has_unread = is_indivisible = false;
        evaluation& only = evaluations.front();
        only.is_active = true;
        only.schema = plain = &schema;
        only.mode = parent.mode;
        only.keeps_faults = false;
        if (kind == kind::object)
            clear_seen(schema.object.names.size());
        distinct_names_needed = 0;
        item.slots.clear();
        has_tallies = holds_items = has_failed_item = false;
    }

    // The rules that judge a container when it ends. Each gives `raise` a function that makes a violation.

    template <class Raise>
    void check_length(evaluation const& state, Raise raise) const {
        if (std::uint64_t const least = state.schema->array.min_items; count < least)
            raise([&] { return bad_count(keyword::min_items, least, count); });
    }

    template <class Raise>
    void check_members(evaluation const& state, Raise raise) const {
        object_rules const& rules = state.schema->object;
        seen_mark const* const marks = seen.data() + state.first_seen;
        for (std::uint32_t const number : rules.required)
            if (marks[number] == seen_mark::no)
                raise([&] { return missing_member(rules, number); });
        for (object_rules::dependency const& rule : rules.dependencies)
            if (marks[rule.trigger] == seen_mark::yes && marks[rule.needed] == seen_mark::no)
                raise([&] {
                    return missing_dependency(rule.word, rules.names[rule.trigger], rules.names[rule.needed]);
                });
        std::uint64_t const distinct = distinct_names_needed > 1 ? distinct_names.size() : count;
        if (distinct < rules.min_members)
            raise([&] { return bad_count(keyword::min_properties, rules.min_members, distinct); });
    }

    /// Whether the array's next item is the first one too many.
    [[nodiscard]] bool is_at_surplus(node const& schema) const { return count == schema.array.max_items; }

    /// Whether another match of `contains` could change anything.
    [[nodiscard]] bool counts_matches(evaluation const& state) const {
        array_rules const& rules = state.schema->array;
        return rules.contains != nullptr &&
               (tracks_contains || state.contained.passed < rules.least_contained() ||
                (rules.max_contains != unbounded && state.contained.passed <= rules.max_contains));
    }

    /// Works the modes out again, after a failure, a tag or a dependency's member has changed the picture.
    void update_modes(error_queue& faults);

    /// Sets the branches apart that the chooser's tags have not picked.
    void follow_choice(branch_chooser const& chooser);

    void release_memory();
    /// What it holds of names, keys and waiting faults.
    [[nodiscard]] std::uint64_t memory() const;

    [[nodiscard]] std::span<edge_state> edges_of(evaluation const& source) {
        return {edges.data() + source.first_edge, source.schema->edges.size()};
    }
    [[nodiscard]] bool has_seen(evaluation const& by, std::uint32_t number) const {
        return kind == kind::object && seen[by.first_seen + number] == seen_mark::yes;
    }
    /// So far.
    [[nodiscard]] verdict verdict_of_edge(edge_state const& state) const {
        return state.target == edge_state::nobody || state.is_dismissed ? verdict::failed
                                                                        : evaluations[state.target].result;
    }
    [[nodiscard]] bool has_waiting_faults() const;
    /// How many branches of the group have not been dismissed.
    [[nodiscard]] std::size_t candidates(evaluation const& source, role group);

private:
    static constexpr std::size_t most_scanned = 32;

    void clear_evaluations() {
        evaluations.clear();
        edges.clear();
        choosers.clear();
        is_plain_set = has_unread = is_indivisible = false;
        count = 0;
    }
    [[gnu::always_inline]] void clear_seen(std::size_t names) {
        constexpr std::size_t usual = 32; // A fixed size needs no call.
        if (names <= usual && seen.size() >= usual)
            std::fill_n(seen.begin(), usual, seen_mark{});
        else
            seen.assign(std::max(names, usual), seen_mark{});
    }
    std::uint32_t add_evaluation(node const& schema);
    void dismiss_failed_branches(evaluation const& source, role group);
    void pass_mode_on(evaluation const& source);

    std::unordered_map<node const*, std::uint32_t> by_node_; ///< Stale unless there are many.
};

} // namespace sluice::detail
