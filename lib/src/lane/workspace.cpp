#include "lane/workspace.hpp"

#include "schema/queries.hpp"
#include "syntax/number.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t most_compared_in_pairs = 24;

} // namespace

workspace& workspace::of_this_thread() {
    thread_local auto const own = std::make_unique<workspace>();
    return *own;
}

bool workspace::pop_distinct(std::size_t base) {
    std::span<digest> const found = std::span{digests}.subspan(base);
    bool is_distinct = true;
    if (found.size() > most_compared_in_pairs) {
        std::ranges::sort(found);
        is_distinct = std::ranges::adjacent_find(found) == found.end();
    } else {
        for (std::size_t i = 1; i < found.size(); ++i)
            for (std::size_t j = 0; j < i; ++j)
                is_distinct = is_distinct && found[i] != found[j];
    }
    digests.resize(base);
    return is_distinct;
}

bool workspace::keeps_keyed_rules(array_shape const& array, std::span<captured_key const> captured,
                                  char const* text) {
    slots_.clear();
    for (array_rules const* rules : array.keyed)
        add_slots(slots_, *rules);
    keys_.resize(slots_.size());
    key_texts_.resize(slots_.size());
    std::vector<violation> found;
    for (array_rules const* rules : array.keyed) {
        tally_.begin(*rules, slots_);
        for (std::size_t index = 0; index * slots_.size() < captured.size() && found.empty(); ++index) {
            for (std::size_t slot = 0; slot < slots_.size(); ++slot)
                keys_[slot] = captured[index * slots_.size() + slot].read(text, key_texts_[slot]);
            tally_.take(keys_, {index, {}}, {}, found);
        }
    }
    tally_.clear();
    return found.empty();
}

verdict judge_all(shape const& wanted, scalar const& value) {
    verdict found = wanted.is_undecided ? verdict::unknown : verdict::passed;
    for (node const* schema : wanted.nodes)
        found = both(found, judge(*schema, value));
    return found;
}

std::string_view number_at(char const* text) {
    char const* end = text;
    while (is_word_byte(*end))
        ++end;
    std::string_view const word = text_between(text, end);
    return number_size(word) == word.size() && !has_huge_exponent(word) ? word : std::string_view{};
}

} // namespace sluice::detail
