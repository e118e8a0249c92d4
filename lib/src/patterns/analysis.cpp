#include "patterns/analysis.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

using form = term::form;

/// Below this, counting in the automaton's states is as quick.
constexpr std::uint32_t large_count = 32;

std::uint64_t repeated_length(std::uint64_t length, std::uint32_t count) {
    if (length == 0 || count == 0)
        return 0;
    return count == term::endless || length > length_range::endless / count ? length_range::endless
                                                                            : length * count;
}

bool is_plain_group(term const& part) {
    return part.is == form::sequence || part.is == form::capture;
}

bool has_fixed_length(term const& part) {
    auto const [min, max] = lengths_of(part);
    return min == max && max != length_range::endless;
}

void list_in_sequence(term& part, std::vector<term*>& list) {
    if (!is_plain_group(part))
        return list.push_back(&part);
    for (term& inner : part.parts)
        list_in_sequence(inner, list);
}

} // namespace

length_range lengths_of(term const& part) {
    switch (part.is) {
    case form::set: return {1, 1};
    case form::backreference: return {};
    case form::repeat: {
        auto const [min, max] = lengths_of(part.parts.front());
        return {repeated_length(min, part.min), repeated_length(max, part.max)};
    }
    case form::choice: {
        length_range any{length_range::endless, 0};
        for (term const& option : part.parts) {
            auto const [min, max] = lengths_of(option);
            any = {std::min(any.min, min), std::max(any.max, max)};
        }
        return any;
    }
    case form::sequence:
    case form::capture: {
        length_range sum{0, 0};
        for (term const& inner : part.parts) {
            auto const [min, max] = lengths_of(inner);
            sum = {std::min(sum.min + min, length_range::endless),
                   std::min(sum.max + max, length_range::endless)};
        }
        return sum;
    }
    default: return {0, 0};
    }
}

std::uint64_t unrolled_size(term const& part) {
    std::uint64_t size = 1;
    for (term const& inner : part.parts)
        size = std::min(size + unrolled_size(inner), length_range::endless);
    if (part.is != form::repeat || as_one_set(part.parts.front()))
        return size;
    std::uint32_t const last_round = part.min > 1 ? 1 : 0;
    return repeated_length(size, std::max(part.max == term::endless ? part.min + last_round : part.max, 1U));
}

bool refers_back(term const& part) {
    return part.is == form::backreference || std::ranges::any_of(part.parts, refers_back);
}

bool is_skippable(term const& part) {
    if (part.is == form::repeat)
        return part.min == 0 || is_skippable(part.parts.front());
    if (part.is == form::choice)
        return std::ranges::any_of(part.parts, is_skippable);
    return is_plain_group(part) && std::ranges::all_of(part.parts, is_skippable);
}

bool is_anchored(term const& part, bool backwards) {
    auto const holds = [&](term const& inner) { return is_anchored(inner, backwards); };
    if (part.is == form::choice)
        return std::ranges::all_of(part.parts, holds);
    // Whatever stands before an anchor can only match the empty string.
    if (is_plain_group(part) || (part.is == form::repeat && part.min > 0))
        return std::ranges::any_of(part.parts, holds);
    return part.is == (backwards ? form::text_end : form::text_start);
}

std::optional<code_points> as_one_set(term const& part) {
    if (part.is == form::set)
        return part.set;
    if (part.is != form::choice && (!is_plain_group(part) || part.parts.size() != 1))
        return std::nullopt;
    code_points all;
    for (term const& option : part.parts) {
        auto const set = as_one_set(option);
        if (!set)
            return std::nullopt;
        all.add(*set);
    }
    return all.merged();
}

std::optional<length_range> extract_length_bounds(term& pattern) {
    if (!is_anchored(pattern, false) || !is_anchored(pattern, true))
        return std::nullopt;
    std::vector<term*> parts;
    list_in_sequence(pattern, parts);
    for (term* const part : parts) {
        if (part->is != form::repeat || (part->max == term::endless ? part->min : part->max) < large_count)
            continue;
        // The text's length gives the number of rounds only if nothing else can vary, and the anchors must
        // not vanish with the rounds.
        term const& round = part->parts.front();
        if (!has_fixed_length(round) || lengths_of(round).min == 0 || is_anchored(round, false) ||
            is_anchored(round, true))
            continue;
        if (!std::ranges::all_of(parts,
                                 [&](term* other) { return other == part || has_fixed_length(*other); }))
            return std::nullopt;
        length_range const bounds = lengths_of(pattern);
        part->min = 0;
        part->max = term::endless;
        return bounds;
    }
    return std::nullopt;
}

} // namespace sluice::detail
