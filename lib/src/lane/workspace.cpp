#include "lane/workspace.hpp"

#include "arrays/order_tally.hpp"
#include "schema/queries.hpp"
#include "syntax/number.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t most_compared_in_pairs = 10;

bool has_equal_pair(auto const& values) {
    for (std::size_t i = 1; i < values.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
            if (values[i] == values[j])
                return true;
    return false;
}

struct thread_workspaces {
    std::vector<std::unique_ptr<workspace>> all;
    std::size_t lent = 0;
};

thread_local thread_workspaces own_workspaces;

} // namespace

workspace_loan::workspace_loan() {
    thread_workspaces& own = own_workspaces;
    if (own.lent == own.all.size())
        own.all.push_back(std::make_unique<workspace>());
    workspace& taken = *own.all[own.lent++];
    taken.digests.clear();
    taken.sketches.clear();
}

workspace_loan::~workspace_loan() {
    --own_workspaces.lent;
}

workspace& workspace::of_this_thread() {
    thread_workspaces const& own = own_workspaces;
    return *own.all[own.lent - 1];
}

workspace::workspace() : zeros_{std::calloc(1, sizeof(guess_tables) + alignof(guess_tables)), &std::free} {
    void* start = zeros_.get();
    std::size_t size = sizeof(guess_tables) + alignof(guess_tables);
    if (start == nullptr)
        throw std::bad_alloc{};
    guesses =
        static_cast<guess_tables*>(std::align(alignof(guess_tables), sizeof(guess_tables), start, size));
    guesses->openings.fill(guesses->first_steps.steps.data());
}

bool workspace::has_distinct_sketches(std::size_t base) {
    std::span<std::uint64_t const> const found = std::span{sketches}.subspan(base);
    if (found.size() <= most_compared_in_pairs)
        return !has_equal_pair(found);
    std::size_t const slots = std::bit_ceil(found.size() * 4);
    sketch_table_.assign(slots, 0);
    // Sketches are not keyed, so a crowded table only means that the digests must decide.
    std::size_t probes_left = 4 * found.size();
    for (std::uint64_t const sketch : found) {
        std::size_t at = (sketch * 0x9E3779B97F4A7C15ULL) >> (64 - std::countr_zero(slots));
        for (; sketch_table_[at] != 0; at = (at + 1) & (slots - 1))
            if (sketch_table_[at] == (sketch | 1U) || probes_left-- == 0)
                return false;
        sketch_table_[at] = sketch | 1U;
    }
    return true;
}

bool workspace::has_distinct_digests(std::size_t base) {
    std::span<digest> const found = std::span{digests}.subspan(base);
    if (found.size() <= most_compared_in_pairs)
        return !has_equal_pair(found);
    std::ranges::sort(found);
    return std::ranges::adjacent_find(found) == found.end();
}

std::optional<std::uint32_t> workspace::meant_branch(object_shape const& object, trial const& failed) {
    constexpr std::size_t most_remembered = 1024;
    std::array const numbers{object.id, static_cast<std::uint64_t>(&failed - object.trials.data()),
                             members.count * 2 + (members.has_others ? 1 : 0)};
    string.assign(reinterpret_cast<char const*>(numbers.data()), sizeof numbers)
        .append(members.kinds.begin(), members.kinds.end());
    if (auto const known = meant_branches_.find(string); known != meant_branches_.end())
        return known->second;
    if (meant_branches_.size() == most_remembered)
        meant_branches_.clear();
    branch_choice choice = failed.condition.choice;
    failed.condition.table->choose_by_members(choice, members);
    return meant_branches_[string] =
               choice.has_one_branch() ? std::optional{choice.meant.front()} : std::nullopt;
}

bool workspace::has_distinct_keys(unique_key const& key, std::size_t slots) {
    std::size_t const base = digests.size();
    keys_.resize(slots);
    for (std::size_t first = 0; first < nested_keys.size(); first += slots) {
        for (std::size_t slot = 0; slot < slots; ++slot)
            keys_[slot] = nested_keys[first + slot].digest_only();
        digests.push_back(key.of(keys_, {}, string).value_or(digest{}));
    }
    bool const is_distinct = has_distinct_digests(base);
    digests.resize(base);
    return is_distinct;
}

bool workspace::is_in_order(bound_ordering const& rule, std::size_t slots, char const* text) {
    auto const key_at = [&](std::size_t at, std::string& scratch) {
        item_key const key = nested_keys[at].read(text, scratch);
        return sort_key{key.kind, key.text};
    };
    // A lone item is compared with itself, which tells whether its keys are usable.
    for (std::size_t first = nested_keys.size() > slots ? slots : 0; first < nested_keys.size();
         first += slots) {
        order_comparison items;
        for (std::size_t i = 0; i < rule.slots.size(); ++i)
            if (!items.take(rule.specifiers[i], key_at(first - std::min(first, slots) + rule.slots[i], name),
                            key_at(first + rule.slots[i], string)))
                return false;
    }
    return true;
}

bool workspace::keeps_keyed_rules(array_shape const& array, std::size_t slots, char const* text) {
    return std::ranges::all_of(array.unique_keys,
                               [&](unique_key const& key) { return has_distinct_keys(key, slots); }) &&
           std::ranges::all_of(array.orderings,
                               [&](bound_ordering const& rule) { return is_in_order(rule, slots, text); });
}

verdict judge_number(shape const& wanted, scalar const& value) {
    if (!wanted.number_rules)
        return judge_all(wanted, value);
    return verdict_of(std::ranges::all_of(
        *wanted.number_rules, [&](value_rules const* rules) { return rules->broken_by(value) == 0; }));
}

std::string_view number_at(char const* text) {
    char const* end = text;
    while (is_word_byte(*end))
        ++end;
    std::string_view const word = text_between(text, end);
    return number_size(word) == word.size() && !has_huge_exponent(word) ? word : std::string_view{};
}

} // namespace sluice::detail
