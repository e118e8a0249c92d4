#pragma once
// The way from one member to the next is read once, and from then on only compared. Records mostly repeat
// their names in one order, so each prediction points to the one that followed it last time:
//
//     {"id": 7, "name": "x"}       `{"id": `  →  `, "name": `
//
// One vector comparison then stands for the comma, the white space, the name's scan and its lookup. If that
// fails, the prediction is sought by a hash of the text, without which real collections take a fifth longer.

#include "lane/strings.hpp"

namespace sluice::detail::SLUICE_TARGET {

/// Whether the prediction is of this text, under this cache key. It must fit in the block.
template <class Block>
[[gnu::always_inline]] inline bool predicts(member_prediction const& known, std::uint64_t key,
                                            char const* at) {
    return known.cache_key == key && (~Block{at}.same(Block{known.text.data()}) & known.span) == 0;
}

class member_predictor {
public:
    explicit member_predictor(lane_scan& scan)
        : scan_{scan}, tables_{*scan.scratch.predictions}, newline_{scan.options.within_line ? ' ' : '\n'},
          mode_bits_{(scan.options.within_line ? within_line : 0) |
                     (scan.options.unique_names ? hashes_names : 0)} {}

    /// What a prediction depends on besides its text.
    [[nodiscard]] std::uint64_t cache_key(object_shape const& rules, bool needs_names,
                                          key_probe const* probe) const {
        return (4 * rules.id + mode_bits_) | (needs_names ? hashes_names : 0) |
               (probe != nullptr ? probe->number * probe_unit : 0);
    }
    /// Where the prediction of an object's first member is kept. Each depth has its own, which makes
    /// recursive schemas 5% faster.
    [[nodiscard]] member_prediction*& opening(object_shape const& rules, unsigned depth) const {
        return entry_at(tables_.openings, rules.id + 65ULL * depth);
    }

    /// The closing brace, if that follows `{` or the end of a member. Otherwise null.
    [[gnu::always_inline]] char const* closing_brace(char const* from, bool is_first) const {
        char const* const next = skip_space(from + (is_first ? 1 : 0), newline_);
        return *next == '}' ? next : nullptr;
    }

    /// Goes from `{`, or from the end of a member, to the start of the next value. `guess` has failed, and
    /// becomes that member's prediction.
    template <bool IsFirst>
    [[gnu::noinline]] walked find(object_shape const& rules, std::uint64_t key, char const* from,
                                  member_prediction*& guess, key_probe const* probe) {
        if (predicts<wide_block>(*guess, key, from))
            return walked::pass(from + guess->size);
        object const in{rules, key, probe, IsFirst};
        std::uint16_t& misses = entry_at(tables_.misses, rules.id);
        if (misses >= max_misses) {
            misses = (misses + 1) % unpredicted_members;
            return read(in, from, *(guess = &tables_.unkept));
        }
        // A second miss in a row counts against predicting, if the shape has so few rules that reading is as
        // quick.
        bool const is_futile = &guess == after_miss_ && rules.names.size() == 0 && rules.patterns.size() <= 2;
        misses = is_futile ? misses + 1 : misses - std::min<std::uint16_t>(misses, 2);
        // The hash takes the end and the middle of the name, whose colon follows a quote.
        wide_block const bytes{from};
        unsigned const colon =
            first_bit((bytes.equal('"') << 1U & bytes.equal(':')) | std::uint64_t{1} << 63U);
        std::uint64_t const hash =
            scattered(leading_bytes(from + std::max(colon, 8U) - 8, colon) +
                      load_word(from + colon / 4) * (colon >= 12 ? 31 : 0) + (key << 8U) + colon);
        walked const found = IsFirst ? find_in(tables_.first_members, hash, in, from, colon, guess)
                                     : find_in(tables_.later_members, hash, in, from, colon, guess);
        after_miss_ = &guess->next;
        return found;
    }

private:
    /// The object that is being walked.
    struct object {
        object_shape const& rules;
        std::uint64_t key;
        key_probe const* probe;
        bool is_at_start;
    };

    // Where guesses keep failing, as in a map with ids for names, members are just read for a while. That
    // makes such maps up to twice as fast.
    static constexpr std::uint16_t max_misses = 1024;
    static constexpr std::uint16_t misses_per_new_name = 3;
    static constexpr std::uint16_t unpredicted_members = 32768;

    // The parts of a cache key, beside the object shape's id.
    static constexpr std::uint64_t hashes_names = 1;
    static constexpr std::uint64_t within_line = 2;
    static constexpr std::uint64_t probe_unit = std::uint64_t{1} << 44U; ///< Times the probe's number.

    template <class Ring>
    [[gnu::always_inline]] walked find_in(Ring& ring, std::uint64_t hash, object const& in, char const* from,
                                          unsigned colon, member_prediction*& guess) {
        std::array<std::uint16_t, 2>& places = entry_at(ring.by_text, hash);
        for (std::uint16_t const place : places) {
            if (!predicts<wide_block>(ring.predictions[place], in.key, from))
                continue;
            guess = &ring.predictions[place];
            // Both give the same place, but the first lets the CPU walk on while it fetches the prediction.
            if (guess->span >> colon == 1) [[likely]]
                return walked::pass(from + colon + 1);
            return walked::pass(from + guess->size);
        }
        places = {static_cast<std::uint16_t>(ring.added++ % ring.predictions.size()), places.front()};
        member_prediction& made = ring.predictions[places.front()];
        walked const found = learn(in, from, made);
        guess = &made; // Only now, since `guess` may be the `next` of the prediction that is overwritten.
        return found;
    }

    [[gnu::noinline]] walked learn(object const& in, char const* from, member_prediction& made) {
        entry_at(tables_.misses, in.rules.id) += misses_per_new_name;
        made.cache_key = 0; // Reading may throw, and must not leave half a prediction.
        walked const found = read(in, from, made);
        if (!found.has_passed())
            return found;
        auto const size = static_cast<std::size_t>(found.end - from);
        std::memcpy(made.text.data(), from, made.text.size());
        made.cache_key = size < made.text.size() ? in.key : 0;
        made.span = first_bits(size % 64);
        made.size = static_cast<std::uint8_t>(size);
        return found;
    }

    /// Reads the name, and fills in what it means. `learn` adds the text by which it is recognised later.
    [[gnu::always_inline]] walked read(object const& in, char const* from, member_prediction& out) {
        object_shape const& rules = in.rules;
        if (from = skip_space(from, newline_); !in.is_at_start && *from != ',')
            return {};
        char const* const at = skip_space(from + 1, newline_);
        scanned_string const found = *at == '"' ? scan_string(at + 1) : scanned_string{};
        char const* const colon = found.end != nullptr ? skip_space(found.end + 1, newline_) : nullptr;
        if (colon == nullptr || *colon != ':')
            return {};
        if (no_summary none; rules.member_names != nullptr)
            if (walked const name = check_string(*rules.member_names, at, scan_.scratch.string, none);
                !name.has_passed())
                return name;
        std::string_view name = text_between(at + 1, found.end);
        std::uint32_t number = name_index::absent;
        if (found.has_escapes) [[unlikely]]
            number = rules.names.find(name = unescaped(name, scan_.scratch.name));
        else if (rules.names.size() != 0)
            number = rules.names.find_padded(name);

        bool const is_listed = number != name_index::absent;
        out.value =
            is_listed ? scan_.shapes.listed_member(rules, number) : scan_.shapes.other_member(rules, name);
        out.seen_number = is_listed ? rules.seen_numbers[number] : 0;
        out.seen = seen_bits::any_member | seen_bits::bit_of(out.seen_number);
        out.next = &tables_.unkept;
        if ((in.key & hashes_names) != 0)
            out.name_hash = scan_.shapes.hashes.of_name(name);
        if (in.probe != nullptr)
            out.probed_child = in.probe->child_named(name);
        return walked::pass(skip_space(colon + 1, newline_));
    }

    lane_scan& scan_;
    prediction_tables& tables_;
    char newline_;
    std::uint64_t mode_bits_;
    member_prediction* const* after_miss_ = nullptr; ///< The guess that follows the last one that failed.
};

} // namespace sluice::detail::SLUICE_TARGET
