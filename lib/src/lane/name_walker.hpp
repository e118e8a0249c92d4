#pragma once
// The walker's way from one member to the next. It is read once, and from then on only compared.

#include "lane/scalar_walker.hpp"

namespace sluice::detail {

template <class Bytes>
class name_walker : protected scalar_walker<Bytes> {
    using base = scalar_walker<Bytes>;

protected:
    using base::hashes_, base::scratch_;
    using typename base::scan;

    explicit name_walker(lane_job const& job)
        : base{job}, shapes_{job.plan->shapes}, newline_{job.within_line ? ' ' : '\n'} {}

    [[nodiscard]] char const* skip_space(char const* at) const { return scan::skip_space(at, newline_); }

    // The circumstances of a step, beside its object shape's id.
    static constexpr std::uint64_t first_member = 1;
    static constexpr std::uint64_t hashes_names = 2;
    static constexpr std::uint64_t within_line = 4;

    /// A member's name, once read.
    struct step_taken {
        char const* value = nullptr; ///< Or the closing brace if `step` is null; null if there is a fault.
        member_step const* step = nullptr;
    };

    [[gnu::always_inline]] static bool repeats(member_step const& step, std::uint64_t owner, char const* at) {
        if (step.owner != owner)
            return false;
        using block = typename scan::narrow;
        std::uint64_t same = block{at}.same(block{step.text.data()});
        if (step.size > 32) [[unlikely]]
            same |= block{at + 16}.same(block{step.text.data() + 16}) << 16U;
        return scan::first_bit(~same) >= step.size && at[step.size] > ' ';
    }

    /// Goes from `{`, or from the end of a member, to the next value, and corrects the guess that failed.
    [[gnu::noinline]] step_taken find_step(object_shape const& rules, char const* from, std::uint64_t owner,
                                           member_step& guess) {
        unsigned const colon = scan::first_bit(typename scan::narrow{from}.equal(':') | 1U << 31U);
        std::uint64_t const name_end =
            colon < 8 ? load_word(from) << (56 - 8 * colon) : load_word(from + colon - 8);
        member_step& known =
            scratch_.steps_by_text[scattered(name_end + (owner << 8U) + colon) % workspace::step_count];
        if (repeats(known, owner, from)) {
            guess = known;
            name_ = {from + known.name_begin, known.name_size};
            return {from + known.size, &guess};
        }
        step_taken const taken = learn_step(rules, from, owner, guess);
        if (taken.step != nullptr)
            known = guess;
        return taken;
    }

    [[gnu::noinline]] step_taken learn_step(object_shape const& rules, char const* const from,
                                            std::uint64_t owner, member_step& kept) {
        bool const is_first = (owner & first_member) != 0;
        char const* at = skip_space(from + (is_first ? 1 : 0));
        if (*at == '}')
            return {at};
        if (!is_first && *at != ',')
            return {};
        at = is_first ? at : skip_space(at + 1);
        scanned_string const found = *at == '"' ? scan::string(at + 1) : scanned_string{};
        char const* const colon = found.end != nullptr ? skip_space(found.end + 1) : nullptr;
        if (colon == nullptr || *colon != ':')
            return {};
        char const* const value = skip_space(colon + 1);
        name_ = text_between(at + 1, found.end);
        std::uint32_t number = name_index::absent;
        if (found.has_escapes) [[unlikely]]
            number = rules.names.find(name_ = unescaped(name_, scratch_.name));
        else if (rules.names.size() != 0)
            number = rules.names.find_padded(name_);
        for (node const* rule : rules.name_rules)
            if (base::conclude(judge(*rule, scalar::of_string(name_)), value) == nullptr)
                return {};

        bool const is_known = number != name_index::absent;
        auto const size = static_cast<std::size_t>(value - from);
        std::memcpy(kept.text.data(), from, member_step::longest);
        kept.owner = size <= member_step::longest && !found.has_escapes ? owner : 0;
        kept.size = static_cast<std::uint8_t>(size);
        kept.name_begin = static_cast<std::uint8_t>(at + 1 - from);
        kept.name_size = static_cast<std::uint8_t>(name_.size());
        kept.value = is_known ? rules.members[number].value : other_member(rules);
        kept.mark = is_known ? rules.members[number].mark : member_shape::unmarked;
        kept.next = static_cast<std::uint16_t>(
            (rules.id + 1 + (is_known ? number : number_of(at + 1, name_.size()))) % workspace::step_count);
        if ((owner & hashes_names) != 0)
            kept.name_hash = hashes_.of_name(name_);
        return {value, &kept};
    }

    shape const* other_member(object_shape const& rules) {
        shape const* const usual =
            rules.patterns.empty() ? rules.by_pattern.front().load(std::memory_order_acquire) : nullptr;
        return usual != nullptr ? usual : shapes_.other_member(rules, name_);
    }

    /// Any number that a name keeps from one record to the next.
    static std::uint64_t number_of(char const* name, std::size_t size) {
        return scattered((load_word(name) << (size < 7 ? 56 - 8 * size : 0)) + size);
    }

    static std::uint64_t scattered(std::uint64_t word) {
        return (word ^ word >> 32U) * 0x9E3779B97F4A7C15ULL >> 48U;
    }

    shape_cache& shapes_;
    char newline_;
    std::string_view name_; ///< Of the member at hand, in a probing walk or a new step.
};

} // namespace sluice::detail
