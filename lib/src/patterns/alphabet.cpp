#include "patterns/alphabet.hpp"

#include <algorithm>
#include <map>

namespace sluice::detail {

alphabet::alphabet(nfa const& machine) : starts_{0} {
    code_points const word = code_points::of_class('w');
    std::vector<code_points const*> sets;
    if (machine.has_word_boundary)
        sets.push_back(&word);
    for (indexed_code_points const& set : machine.sets)
        sets.push_back(&set.all());
    for (code_points const* const set : sets)
        for (auto const [first, last] : set->ranges)
            starts_.insert(starts_.end(), {first, std::min<char32_t>(last + 1, last_code_point)});
    std::ranges::sort(starts_);
    starts_.erase(std::unique(starts_.begin(), starts_.end()), starts_.end());

    // Each set splits its members off the classes that they were in.
    classes_.resize(starts_.size());
    std::uint32_t unused = 1;
    for (code_points const* const set : sets) {
        std::map<std::uint32_t, std::uint32_t> split;
        for (auto const [first, last] : set->ranges)
            for (std::size_t i = range_of(first); i < starts_.size() && starts_[i] <= last; ++i)
                classes_[i] = split.try_emplace(classes_[i], unused + split.size()).first->second;
        unused += static_cast<std::uint32_t>(split.size());
    }
    std::map<std::uint32_t, std::uint32_t> in_order;
    for (std::size_t i = 0; i < starts_.size(); ++i) {
        auto const [found, is_new] = in_order.try_emplace(classes_[i], in_order.size());
        if (is_new)
            examples_.push_back(starts_[i]);
        classes_[i] = found->second;
    }
    // A table makes a pattern with many ranges, such as `\p{L}+`, up to half again as fast.
    constexpr std::size_t short_search = 64;
    char32_t const tabled = starts_.size() > short_search && size() <= UINT8_MAX ? 0x10000 : 0;
    for (std::size_t i = 0; first_classes_.size() < tabled; ++i)
        first_classes_.resize(i + 1 < starts_.size() ? std::min(starts_[i + 1], tabled) : tabled,
                              static_cast<std::uint8_t>(classes_[i]));
}

std::size_t alphabet::range_of(char32_t point) const {
    // This binary search has no branches, because the processor could not predict them.
    std::size_t first = 0;
    for (std::size_t count = starts_.size(); count > 1; count -= count / 2)
        first += starts_[first + count / 2] <= point ? count / 2 : 0;
    return first;
}

std::vector<std::uint32_t> alphabet::classes_in(code_points::range points) const {
    return {classes_.data() + range_of(points.first), classes_.data() + range_of(points.last) + 1};
}

} // namespace sluice::detail
