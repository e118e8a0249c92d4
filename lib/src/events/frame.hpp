#pragma once
// A frame is one open value, with an evaluation for each subschema that applies to it. A subschema that is
// reached twice has one evaluation, so recursive alternatives cannot multiply.

#include <set>
#include <unordered_map>

#include "arrays/array_tally.hpp"
#include "events/outbox.hpp"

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
        fault_ptr surplus;     ///< Its `maxItems` error.
        std::string tag_value; ///< As spelled, if it ruled out every branch.
    };

    node const* schema = nullptr;
    voice speaking = voice::none;
    voice next_voice = voice::none;
    bool is_active = true; ///< Once false, it sees no more events.
    bool has_too_many_matches = false;
    std::uint32_t first_edge = 0;
    std::uint32_t first_seen = 0;
    verdict_count contained;
    array_tally* tally = nullptr;
    std::unique_ptr<extras> rare;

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
    bool tag_matches = false;
    bool is_blamed = false; ///< It has failed, and its faults have become those of its source.
};

/// Why a subschema applies to a value.
struct link {
    enum class purpose : std::uint8_t { required, contained, unevaluated };

    node const* schema = nullptr;
    evaluation* parent = nullptr;
    purpose why = purpose::required;
    std::uint32_t target = 0; ///< Its evaluation in the value's frame.

    [[nodiscard]] voice speaking() const {
        return std::min(parent->speaking, why == purpose::required    ? voice::live
                                          : why == purpose::contained ? voice::mute
                                                                      : voice::held);
    }
};

/// Not a character type, so that storing one is known to change nothing else.
enum class seen_mark : bool { no, yes };

struct frame;

/// A key slot of an enclosing array, whose pointer leads to or through a value.
struct probe {
    frame* owner;
    std::size_t slot;
    std::size_t matched; ///< How many of the pointer's tokens lie behind.
};

struct frame {
    // Set before the value starts.
    std::size_t level = 0;
    std::vector<link> links;
    std::vector<probe> probes;
    bool wants_digest = false;
    bool wants_text = false;
    bool is_record = false;
    bool leads_to_records = false;

    // Set when it does.
    position start;
    kind_set kind = kind::none;
    std::vector<evaluation> evaluations; ///< The target of an edge comes before its source.
    std::vector<edge_state> edges;
    /// The one schema, if nothing but its plain rules concerns the container. A child that passes at once
    /// then needs no frame and no links.
    node const* plain = nullptr;
    bool is_plain_set = false; ///< An array that would be plain but for `uniqueItems`.
    bool holds_records = false;
    bool has_tags = false;
    bool is_impatient = false; ///< Faults pile up, so a branch that has failed no longer counts as meant.
    std::uint64_t count = 0;   ///< Of the members or items that have ended.
    digest hash;

    // For an object.
    std::string_view name; ///< In `own_name`, or in the schema.
    std::string own_name;
    position name_start;
    digest name_hash;
    std::vector<seen_mark> seen;
    std::set<digest> distinct_names;
    std::uint64_t distinct_names_needed = 0;
    std::unique_ptr<unique_tally> all_names;

    // For an array.
    std::vector<key_slot> slots;
    std::vector<item_key> keys;
    std::vector<std::string> key_texts;
    std::vector<std::unique_ptr<array_tally>> tallies;
    bool is_refused = false; ///< It holds the records, and may not be an array: none of them counts as valid.
    bool has_tallies = false;
    bool holds_items = false; ///< A key function needs each item's text.
    bool tracks_contains = false;
    bool has_failed_item = false; ///< Voices change only once the item has ended, whoever checks it.

    /// Makes the evaluations that `links` lead to, and gives them their voices.
    void evaluate(outbox& faults);

    /// The same for a plain container in a plain parent.
    void evaluate_plain(node const& schema, evaluation& parent) {
        links.resize(1);
        links.front() = {&schema, &parent};
        probes.clear();
        wants_digest = wants_text = is_record = leads_to_records = holds_records = false;
        clear_evaluations();
        evaluation& only = evaluations.emplace_back();
        only.schema = plain = &schema;
        only.speaking = parent.speaking;
        if (kind == kind::object)
            clear_seen(schema.object.names.size());
        distinct_names_needed = 0;
        slots.clear();
        has_tallies = holds_items = has_failed_item = false;
    }

    /// Whether a plain container that ends now has no fault.
    [[nodiscard]] bool ends_well() const {
        if (evaluations.front().result != verdict::passed)
            return false;
        if (kind == kind::array)
            return count >= plain->array.min_items;
        for (std::uint32_t const number : plain->object.required)
            if (seen[number] == seen_mark::no)
                return false;
        return count >= plain->object.min_members && plain->object.dependencies.empty();
    }

    /// Works the voices out again, after a failure, a tag or a dependency's member has changed the picture.
    void revoice(outbox& faults);

    void release_memory();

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
    /// How many branches of the group have not been dismissed.
    [[nodiscard]] std::size_t candidates(evaluation const& source, role group);

private:
    static constexpr std::size_t most_scanned = 32;

    void clear_evaluations() {
        if (evaluations.size() > most_scanned)
            by_node_.clear();
        evaluations.clear();
        edges.clear();
        has_tags = is_impatient = is_plain_set = false;
        count = 0;
    }
    void clear_seen(std::size_t names) {
        constexpr std::size_t usual = 32; // A fixed size needs no call.
        if (names <= usual && seen.size() >= usual)
            std::fill_n(seen.begin(), usual, seen_mark{});
        else
            seen.assign(std::max(names, usual), seen_mark{});
    }
    std::uint32_t add_evaluation(node const& schema);
    void dismiss_failed_branches(evaluation const& source, role group);
    void pass_voice_on(evaluation const& source);

    std::unordered_map<node const*, std::uint32_t> by_node_; ///< Only when there are many.
};

} // namespace sluice::detail
