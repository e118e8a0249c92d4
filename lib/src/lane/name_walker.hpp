#pragma once
// The walker's way from one member to the next. It is read once, and from then on only compared.

#include "lane/scalar_walker.hpp"

namespace sluice::detail {

template <class Bytes>
class name_walker : protected scalar_walker<Bytes> {
    using base = scalar_walker<Bytes>;

protected:
    using base::entry_at, base::hashes_, base::scattered, base::scratch_;
    using typename base::scan;

    explicit name_walker(lane_job const& job)
        : base{job}, shapes_{job.plan->shapes}, guesses_{*scratch_.guesses},
          circumstances_{(job.within_line ? within_line : 0) | (job.unique_names ? hashes_names : 0)},
          newline_{job.within_line ? ' ' : '\n'} {}

    [[nodiscard]] char const* skip_space(char const* at) const { return scan::skip_space(at, newline_); }

    // Where guesses keep failing, as in a map with ids for names, members are just read for a while.
    static constexpr std::uint16_t most_misses = 1024;
    static constexpr std::uint16_t unguessed_members = 32768;

    // The circumstances of a step, beside its object shape's id.
    static constexpr std::uint64_t hashes_names = 1;
    static constexpr std::uint64_t within_line = 2;
    static constexpr std::uint64_t probe_unit = std::uint64_t{1} << 44U; ///< Times the number of a key probe.

    [[nodiscard]] std::uint64_t owner_of(object_shape const& rules) const {
        return 4 * rules.id + circumstances_;
    }

    /// False for a step that is longer than one block.
    [[gnu::always_inline]] static bool repeats(member_step const& step, std::uint64_t owner, char const* at) {
        using block = typename scan::narrow;
        return step.owner == owner && (~block{at}.same(block{step.text.data()}) & step.span) == 0;
    }
    [[gnu::always_inline]] static bool repeats_long(member_step const& step, std::uint64_t owner,
                                                    char const* at) {
        using block = typename scan::wide;
        return step.owner == owner && (~block{at}.same(block{step.text.data()}) & step.span) == 0;
    }

    struct step_taken {
        char const* at = nullptr;
        member_step* step = nullptr;
    };

    /// Goes from `{`, or from the end of a member, to the next value. It corrects the guess that has failed.
    /// Without a step, it gives the closing brace, or null if there is a fault.
    [[gnu::noinline]] step_taken find_step(object_shape const& rules, char const* from, std::uint64_t owner,
                                           member_step*& guess, bool is_first) {
        if (repeats_long(*guess, owner, from))
            return {from + guess->size, guess};
        if (char const* const next = skip_space(from + (is_first ? 1 : 0));
            *next == '}' || (!is_first && *next != ','))
            return {*next == '}' ? next : nullptr};
        std::uint16_t& misses = entry_at(guesses_.misses, rules.id);
        if (misses >= most_misses) {
            misses = (misses + 1) % unguessed_members;
            return read_step(rules, from, owner, guesses_.passing_step);
        }
        // A name that is found again saves nothing if reading it is as quick, and the one before it failed
        // too.
        bool const is_futile = &guess == after_miss_ && rules.names.size() == 0 && rules.patterns.size() <= 2;
        misses = is_futile ? misses + 1 : misses - std::min<std::uint16_t>(misses, 2);
        unsigned const colon =
            scan::first_bit(typename scan::wide{from}.equal(':') | std::uint64_t{1} << 63U);
        std::uint64_t const hash =
            scattered(base::leading_bytes(from + std::max(colon, 8U) - 8, colon) +
                      load_word(from + colon / 4) * (colon >= 12 ? 31 : 0) + (owner << 8U) + colon);
        step_taken const taken =
            is_first ? find_in(guesses_.first_steps, hash, rules, {from, colon + 1}, owner, guess)
                     : find_in(guesses_.later_steps, hash, rules, {from, colon + 1}, owner, guess);
        after_miss_ = &guess->next;
        return taken;
    }

    template <class Ring>
    [[gnu::always_inline]] step_taken find_in(Ring& ring, std::uint64_t hash, object_shape const& rules,
                                              std::string_view to_colon, std::uint64_t owner,
                                              member_step*& guess) {
        char const* const from = to_colon.data();
        std::array<std::uint16_t, 2>& places = entry_at(ring.by_text, hash);
        for (std::uint16_t const place : places) {
            member_step& known = ring.steps[place];
            if (!repeats_long(known, owner, from))
                continue;
            // The same place either way; but the value's walk can then start while the step is being fetched.
            if (known.size == opaque(to_colon.size()))
                return {from + opaque(to_colon.size()), guess = &known};
            return {from + known.size, guess = &known};
        }
        places = {static_cast<std::uint16_t>(ring.added++ % ring.steps.size()), places.front()};
        guess = &ring.steps[places.front()];
        return learn_step(rules, from, owner, *guess);
    }

    [[gnu::noinline]] step_taken learn_step(object_shape const& rules, char const* const from,
                                            std::uint64_t owner, member_step& step) {
        entry_at(guesses_.misses, rules.id) += 3;
        step_taken const taken = read_step(rules, from, owner, step);
        if (taken.at == nullptr)
            return {};
        auto const size = static_cast<std::size_t>(taken.at - from);
        std::memcpy(step.text.data(), from, member_step::longest);
        step.owner = size < member_step::longest ? owner : 0;
        step.span = (std::uint64_t{1} << (size % 64)) - 1;
        step.size = static_cast<std::uint8_t>(size);
        return taken;
    }

    /// Fills in what the member's name means, and nothing that would let the step be guessed.
    [[gnu::always_inline]] step_taken read_step(object_shape const& rules, char const* const from,
                                                std::uint64_t owner, member_step& step) {
        char const* const at = skip_space(skip_space(from) + 1);
        scanned_string const found = *at == '"' ? scan::string(at + 1) : scanned_string{};
        char const* const colon = found.end != nullptr ? skip_space(found.end + 1) : nullptr;
        if (colon == nullptr || *colon != ':' ||
            (rules.member_names != nullptr &&
             base::template string<walk::plain>(*rules.member_names, at) == nullptr))
            return {};
        char const* const value = skip_space(colon + 1);
        std::string_view name = text_between(at + 1, found.end);
        std::uint32_t number = name_index::absent;
        if (found.has_escapes) [[unlikely]]
            number = rules.names.find(name = unescaped(name, scratch_.name));
        else if (rules.names.size() != 0)
            number = rules.names.find_padded(name);

        bool const is_listed = number != name_index::absent;
        step.value = is_listed ? shapes_.listed_member(rules, number) : other_member(rules, name);
        step.mark = is_listed ? rules.marks[number] : 0;
        step.marks = mark::any_member | mark::bit_of(step.mark);
        step.next = &guesses_.passing_step;
        if ((owner & hashes_names) != 0)
            step.name_hash = hashes_.of_name(name);
        if (owner >= probe_unit) {
            auto const child =
                std::ranges::find(probe_->children, name,
                                  [](key_probe const& one) -> std::string_view { return one.token.name; });
            step.probed_child = static_cast<std::uint16_t>(
                child != probe_->children.end() ? child - probe_->children.begin() + 1 : 0);
        }
        return {value, &step};
    }

    shape const* other_member(object_shape const& rules, std::string_view name) {
        shape const* const usual =
            rules.patterns.empty() ? rules.by_pattern.front().load(std::memory_order_acquire) : nullptr;
        return usual != nullptr ? usual : shapes_.other_member(rules, name);
    }

    /// Keeps the compiler from putting an equal value in its place, or from choosing without a branch.
    [[gnu::always_inline]] static std::size_t opaque(std::size_t number) {
        asm volatile("" : "+r"(number));
        return number;
    }

    shape_cache& shapes_;
    guess_tables& guesses_;
    std::uint64_t circumstances_;
    char newline_;
    member_step* const* after_miss_ = nullptr; ///< The guess that follows the last one that failed.
    key_probe const* probe_ = nullptr; ///< For the container that a probing walk is in, or enters next.
};

} // namespace sluice::detail
