#pragma once
// A frame is one open value, with an evaluation for each node that applies to it. For example, under
//
//     {"properties": {"a": {"$ref": "#/$defs/d"}}, "allOf": [{"properties": {"a": {"$ref": "#/$defs/d"}}}]}
//
// the object has two evaluations. The value of `a` gets a link from each, and both lead to one evaluation of
// d. A node that is reached twice has one evaluation, so recursive alternatives cannot multiply.

#include <map>
#include <set>
#include <unordered_map>

#include "events/constraints.hpp"
#include "events/tags.hpp"
#include "runtime/assert.hpp"
#include "sequences/sequence_checker.hpp"

namespace sluice::detail {

/// The members or items that fail an `unevaluated*` rule, unless one of the same few subschemas passes.
struct excusable_errors {
    std::vector<node const*> annotators;
    outcome errors;
};

/// How one node fares on one value.
struct evaluation : outcome {
    /// What few evaluations need.
    struct extras {
        std::vector<node const*> annotators; ///< Of the current member or item.
        std::vector<excusable_errors> excusable;
        error_ptr surplus; ///< The `maxItems` error, kept for the final length.
    };

    node const* schema = nullptr;
    report_mode mode = report_mode::none;
    report_mode next_mode = report_mode::none; ///< Scratch for `update_modes`.
    bool is_awaited = false; ///< Scratch for `update_modes`: a branch wants its errors held.
    bool is_active = true;   ///< Once false, it sees no more events.
    bool has_too_many_matches = false;
    std::uint32_t first_edge = 0; ///< In `frame::edges`.
    std::uint32_t first_seen = 0; ///< In `object_state::seen`.
    std::uint64_t penalty = 0;    ///< For the items that fail it; see `race_branches`.
    verdict_count contained;
    sequence_checker* checker = nullptr;
    std::unique_ptr<extras> rare;

    extras& extra() {
        if (!rare)
            rare = std::make_unique<extras>();
        return *rare;
    }
    [[nodiscard]] bool has_excusable_errors() const { return rare && !rare->excusable.empty(); }
};

struct edge_state {
    static constexpr std::uint32_t nobody = UINT32_MAX;

    std::uint32_t target = nobody; ///< An evaluation of the same frame; nobody if the type rules it out.
    bool is_dismissed = false;     ///< It has failed, and is not the branch that was meant.
    bool is_other_branch = false;  ///< A tag has picked another branch, but this one may yet pass.
    bool is_doubtful = false;      ///< No branch lists the tag, so errors wait even if no other is left.
    bool is_blamed = false;        ///< It has failed, and its errors have become those of its source.
    bool is_unblamed = false;      ///< Its group has failed with no branch to blame.
    std::uint64_t score = 0;       ///< The sum of the branch's penalties; see `race_branches`.
    std::uint64_t first_bad_item = unbounded;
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

/// The keys of a container's current item, which fill as the item passes.
struct captured_keys {
    std::vector<key_slot> slots;
    std::vector<item_key> keys;
    std::vector<std::string> texts;

    [[nodiscard]] std::uint64_t memory() const {
        // Ordering keeps the last key too, and compares both in UTF-16 to fold case.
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

    [[nodiscard]] key_slot const& wanted() const { return owner->slots[slot]; }
    [[nodiscard]] bool has_arrived() const { return matched == wanted().pointer->tokens.size(); }
};

/// An enum, because a store to a `char` may alias anything, and so makes the compiler reload other values.
enum class seen_bit : bool { no, yes };

struct object_state {
    std::string_view name; ///< Of the current member. It lies in `own_name`, or in the schema.
    std::string own_name;
    bool has_unlisted_name = false; ///< No rule mentions the name.
    position name_start;
    digest name_hash;
    std::vector<seen_bit> seen;      ///< For each evaluation in turn, by the numbers of its node's names.
    std::set<digest> distinct_names; ///< As many as `minProperties` needs.
    std::unique_ptr<unique_checker> all_names;
    std::vector<branch_chooser> choosers;
};

struct array_state {
    captured_keys current;
    std::vector<std::unique_ptr<sequence_checker>> checkers; ///< They keep their memory for later arrays.
    std::size_t checkers_in_use = 0;
    // See `error_reporter::raise_on_item`.
    std::map<std::uint64_t, sent_flag::page_ptr> duplicate_pages;
    std::uint64_t spill_tick = 0;
};

/// What is asked of a value beside its links. `frame::prepare` resets all of it.
struct value_needs {
    bool wants_digest = false;
    bool wants_text = false;
    bool is_watched = false; ///< The listener hears of its children.
    std::optional<std::uint64_t> first_item_label = {};
    branch_table const* failed_by_tag = nullptr; ///< See `value_request`.
};

/// How far a value has come. `frame::begin` resets all of it.
struct value_progress {
    position start = {};
    kind_set kind = kind::none;
    bool is_plain_set = false;        ///< See `takes_into_set`.
    bool has_unread = false;          ///< Some of it is not JSON, so it has no digest.
    bool is_indivisible = false;      ///< Its children cannot be evaluated apart from it.
    bool are_modes_stale = false;     ///< Something has happened that `update_modes` must hear of.
    bool is_in_ordered_value = false; ///< It starts before `ordered_until`; see `outcome::keeps_errors`.
    bool holds_items = false;         ///< A key function needs each item's text.
    bool tracks_contains = false;     ///< `unevaluatedItems` needs every match.
    node const* plain = nullptr;      ///< Its one node, if it is plain; see plain_containers.hpp.
    std::uint64_t count = 0;          ///< Of the members or items that have ended.
    std::uint64_t ordered_until = 0;  ///< Up to this offset, errors wait so as to come in input order.
    std::uint64_t names_size = 0;     ///< Of the member names that lead to it.
    std::uint64_t distinct_names_needed = 0;
    std::size_t child_digests_needed = 0;
    std::uint64_t unread_name = unbounded; ///< The index of the last member whose name is not JSON.
};

struct frame : value_needs, value_progress {
    std::size_t level = 0;
    std::vector<link> links;
    std::vector<probe> probes;
    std::vector<tag_watcher> tag_watchers;
    /// The target of an edge comes before its source. A scalar that has passed at once has none.
    std::vector<evaluation> evaluations;
    std::vector<edge_state> edges;
    digest hash;
    std::vector<digest> child_digests; ///< The first few, for `value_set::difference`.
    object_state members;
    array_state items;

    /// Unlike `push_back`, this writes the fields in place, with no copy through the stack.
    [[gnu::always_inline]] void add_link(link const& added) { links.emplace_back() = added; }
    /// Forgets what was asked of the last value at this level.
    void prepare() {
        static_cast<value_needs&>(*this) = {};
        links.clear();
        probes.clear();
        tag_watchers.clear();
    }
    /// Starts a value in the container `parent`.
    [[gnu::always_inline]] void begin(position const& at, kind_set type, frame const& parent) {
        static_cast<value_progress&>(*this) = {
            .start = at,
            .kind = type,
            .is_in_ordered_value = at.offset < parent.ordered_until,
            .ordered_until = parent.ordered_until,
            .names_size = parent.names_size + (parent.kind == kind::object ? parent.members.name.size() : 0)};
        evaluations.clear();
        edges.clear();
        members.choosers.clear();
    }
    /// Makes the evaluations that the links lead to. `update_modes` must follow.
    void add_evaluations();

    void add_to_digest(digest child, hasher const& hashes) {
        hash = kind == kind::array ? hashes.with_item(hash, child)
                                   : hasher::with_member(hash, members.name_hash, child);
        if (child_digests.size() < child_digests_needed)
            child_digests.push_back(kind == kind::array ? hash
                                                        : hasher::with_member({}, members.name_hash, child));
    }

    /// Follows the keys of its container's items from this item on.
    void probe_for(captured_keys& owner) {
        owner.keys.assign(owner.slots.size(), {});
        owner.texts.resize(std::max(owner.texts.size(), owner.slots.size()));
        for (std::size_t slot = 0; slot < owner.slots.size(); ++slot)
            probes.push_back({&owner, slot, 0});
    }
    /// Takes over the probes of its container that lead on through this child.
    void follow_probes(frame const& parent);
    /// Fills the key slots that end at this value, which has ended.
    void capture(std::string_view text) const;

    [[nodiscard]] std::span<edge_state> edges_of(evaluation const& source) {
        return {edges.data() + source.first_edge, source.schema->edges.size()};
    }
    /// The states of `source.schema->edges_as(as)`.
    [[nodiscard]] std::span<edge_state> edges_of(evaluation const& source, role as) {
        std::span<edge const> const wanted = source.schema->edges_as(as);
        return edges_of(source).subspan(static_cast<std::size_t>(wanted.data() - source.schema->edges.data()),
                                        wanted.size());
    }
    [[nodiscard]] bool has_seen(evaluation const& by, std::uint32_t number) const {
        return kind == kind::object && members.seen[by.first_seen + number] == seen_bit::yes;
    }
    /// The verdict so far.
    [[nodiscard]] verdict verdict_of_edge(edge_state const& state) const {
        return state.is_dismissed ? verdict::failed : evaluations[state.target].result;
    }
    /// What it holds of names, keys and waiting errors.
    [[nodiscard]] std::uint64_t memory() const;

private:
    std::uint32_t add_evaluation(node const& schema);

    std::unordered_map<node const*, std::uint32_t> by_node_; ///< Stale unless there are many evaluations.
};

} // namespace sluice::detail
