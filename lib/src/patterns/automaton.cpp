// A table with a row for each state and a column for each class of characters, filled in as texts need it.
//
// Long texts spend most of their bytes in runs, so each state also gets a `loop`: a set of bytes that vector
// code can pass over. For `^[a-z]*=$` it is the letters, and "abc...xyz=" takes one skip and one step.

#include "patterns/automaton.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <numeric>
#include <set>
#include <utility>

#include "patterns/alphabet.hpp"
#include "patterns/determinizer.hpp"
#include "simd/byte_set.hpp"

namespace sluice::detail {
namespace {

/// The code points whose UTF-8 starts with this byte, from 0xC2 to 0xF4.
code_points::range led_by(unsigned lead) {
    unsigned const followers = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    char32_t const first = (lead & (0x3FU >> followers)) << (6 * followers);
    char32_t const shortest = followers == 1 ? 0x80 : followers == 2 ? 0x800 : 0x10000;
    return {std::max(first, shortest),
            std::min<char32_t>(first + (1U << (6 * followers)) - 1, last_code_point)};
}

} // namespace

/// Any `period` of these bytes lead from a state back to it: 1 in `[a-z]*`, and 4 in `(?:[a-z]{4})*`.
/// Periods make the usual pattern for base64 five times as fast, and `goes_by_last` makes `\S+@` twice.
struct automaton::loop {
    byte_set bytes;
    std::size_t period = 1;
    /// If set, the state after a run depends only on its last character, and need not be the same.
    bool goes_by_last = false;
};

class automaton::builder {
public:
    builder(term const& pattern, std::size_t max_memory)
        : machine_{pattern, nfa::purpose::determinizing}, max_memory_{max_memory} {
        for (std::size_t i = 0; i < finals_.size(); ++i)
            finals_[i].store(&finals_[i - i % width_], std::memory_order_relaxed);
        rows_ = {finals_.data(), finals_.data() + width_};
        add_row();
    }

    [[nodiscard]] row row_of(determinizer::state number) const { return rows_[number]; }
    [[nodiscard]] row unknown() const { return &finals_[2 * width_]; }
    [[nodiscard]] std::size_t column_of(char32_t point) const {
        return first_class_column + classes_.class_of(point);
    }

    /// Computes a cell of the table. Gives the unknown row if there is no room for another state.
    row fill(row state, std::size_t column) {
        if (is_full_.load(std::memory_order_relaxed))
            return unknown();
        std::scoped_lock const lock{mutex_};
        return fill_locked(state, column);
    }

    loop const& find_loop(row state) {
        std::scoped_lock const lock{mutex_};
        cell& known = rows_[numbers_.at(state)][loop_column];
        if (known.load(std::memory_order_relaxed) == unknown()) {
            bool const has_room = loops_.size() < max_memory_ / sizeof(loop) / 8;
            known.store(has_room ? &loops_.emplace_back(widest_loop(state)) : &no_loop_,
                        std::memory_order_release);
        }
        return *static_cast<loop const*>(known.load(std::memory_order_relaxed));
    }

private:
    static constexpr std::size_t row_overhead = 96;
    static constexpr std::size_t max_period = 4;

    void add_row() {
        std::vector<cell>& added = storage_.emplace_back(width_);
        for (cell& one : added)
            one.store(unknown(), std::memory_order_relaxed);
        numbers_.emplace(added.data(), rows_.size());
        rows_.push_back(added.data());
    }

    row fill_locked(row state, std::size_t column) {
        if (row const known = follow(state, column); known != unknown() || state == unknown() || is_full_)
            return known;
        determinizer::state const from = numbers_.at(state);
        // An allocation that failed may have left the tables halfway.
        is_full_ = std::exchange(is_filling_, true);
        if (is_full_)
            return unknown();
        char32_t const point = column == end_column ? text_place::no_character
                                                    : classes_.example_of(column - first_class_column);
        auto const to = states_.next(from, point);
        is_full_ = !to;
        if (is_full_)
            return unknown();
        while (*to >= rows_.size())
            add_row();
        rows_[from][column].store(rows_[*to], std::memory_order_release);
        is_filling_ = false;
        return rows_[*to];
    }

    row after_class(row state, std::size_t number) { return fill_locked(state, first_class_column + number); }

    /// The states through which a repeated character leads back to `state`, or none if it does not.
    std::vector<row> cycle_of(row state, std::size_t column) {
        std::vector<row> cycle{fill_locked(state, column)};
        while (cycle.back() != state && cycle.size() < max_period)
            cycle.push_back(fill_locked(cycle.back(), column));
        return cycle.back() == state && max_period % cycle.size() == 0 ? cycle : std::vector<row>{};
    }

    loop widest_loop(row state) {
        std::map<std::vector<row>, std::string> by_cycle;
        for (char32_t point = 0; point < 0x80; ++point)
            by_cycle[cycle_of(state, column_of(point))] += static_cast<char>(point);
        loop widest;
        std::size_t max = 0;
        for (auto const& [cycle, bytes] : by_cycle)
            if (!cycle.empty() && bytes.size() > max) {
                max = bytes.size();
                widest = {byte_set{}.with(bytes), cycle.size()};
            }
        if (widest.period != 1)
            return widest;
        std::vector<bool> const forgetful = forgetful_classes(state);
        std::size_t ascii_members = 0;
        for (char32_t point = 0; point < 0x80; ++point)
            ascii_members += forgetful[classes_.class_of(point)] ? 1 : 0;
        if (ascii_members > max)
            return {bytes_of([&](std::size_t number) { return bool{forgetful[number]}; }), 1, true};
        return {bytes_of([&](std::size_t number) { return after_class(state, number) == state; })};
    }

    /// Finds classes that forget each other: from `state`, any run of them leads where its last alone would.
    std::vector<bool> forgetful_classes(row state) {
        constexpr std::size_t max_tried = 16;
        std::vector<bool> kept(classes_.size());
        std::vector<std::size_t> taken;
        auto const forgets = [&](std::size_t first, std::size_t second) {
            return after_class(after_class(state, first), second) == after_class(state, second);
        };
        for (std::size_t const number : likeliest_classes(max_tried)) {
            row const next = after_class(state, number);
            auto const both_forget = [&](std::size_t other) {
                return forgets(number, other) && forgets(other, number);
            };
            bool const is_live = next != unknown() && next != rows_[determinizer::dead] &&
                                 next != rows_[determinizer::matched];
            kept[number] = is_live && forgets(number, number) && std::ranges::all_of(taken, both_forget);
            if (kept[number])
                taken.push_back(number);
        }
        return kept;
    }

    /// The `count` classes that have the most ASCII members.
    [[nodiscard]] std::vector<std::size_t> likeliest_classes(std::size_t count) const {
        std::vector<std::size_t> members(classes_.size());
        for (char32_t point = 0; point < 0x80; ++point)
            ++members[classes_.class_of(point)];
        std::vector<std::size_t> numbers(members.size());
        std::iota(numbers.begin(), numbers.end(), 0);
        std::ranges::stable_sort(numbers, std::greater{},
                                 [&](std::size_t number) { return members[number]; });
        numbers.resize(std::min(count, numbers.size()));
        return numbers;
    }

    /// The bytes that a run of the classes may pass. A lead byte counts only if all its characters do, and
    /// continuation bytes always count, so a run never stops inside a character.
    template <class Takes>
    byte_set bytes_of(Takes takes_class) {
        byte_set bytes;
        for (unsigned char byte = 0; byte < 0xC2; ++byte)
            if (byte >= 0x80 || takes_class(classes_.class_of(byte)))
                bytes.add(byte);
        for (unsigned char lead = 0xC2; lead <= 0xF4; ++lead)
            if (std::ranges::all_of(classes_.classes_in(led_by(lead)), takes_class))
                bytes.add(lead);
        return bytes;
    }

    nfa machine_;
    std::size_t max_memory_;
    alphabet classes_{machine_};
    std::size_t width_ = first_class_column + classes_.size();
    std::mutex mutex_;
    std::atomic<bool> is_full_ = false;
    bool is_filling_ = false;
    determinizer states_{machine_, width_ * sizeof(cell) + row_overhead, max_memory_};
    std::vector<cell> finals_ = std::vector<cell>(3 * width_); ///< The rows dead, matched and unknown.
    std::vector<std::vector<cell>> storage_;
    std::vector<cell*> rows_; ///< By the determinizer's numbers.
    std::map<row, determinizer::state> numbers_;
    std::deque<loop> loops_;
    loop no_loop_;
};

automaton::automaton(term const& pattern, std::size_t max_memory)
    : builder_{std::make_unique<builder>(pattern, max_memory)} {
    dead_ = builder_->row_of(determinizer::dead);
    matched_ = builder_->row_of(determinizer::matched);
    start_ = builder_->row_of(determinizer::start);
    unknown_ = builder_->unknown();
    // Classes are numbered by their first members, so those of ASCII fit a byte.
    for (char32_t byte = 0; byte < byte_columns_.size(); ++byte)
        byte_columns_[byte] =
            static_cast<std::uint8_t>(byte < 0x80 ? builder_->column_of(byte) : non_ascii_column);
}

automaton::~automaton() = default;

[[gnu::always_inline]] inline automaton::row automaton::filled(row state, std::size_t column) const {
    row const known = follow(state, column);
    return known != unknown_ ? known : builder_->fill(state, column);
}

[[gnu::always_inline]] inline automaton::progress automaton::past_loop(progress from,
                                                                       std::string_view text) const {
    void const* const known = from.state[loop_column].load(std::memory_order_acquire);
    loop const& found =
        known != unknown_ ? *static_cast<loop const*>(known) : builder_->find_loop(from.state);
    std::size_t const end =
        from.at + ((found.bytes.end_of_run(text, from.at) - from.at) & ~(found.period - 1));
    if (!found.goes_by_last || end == from.at)
        return {end, from.state};
    char const* last = text.data() + end;
    return {end, filled(from.state, builder_->column_of(read_code_point(last, true)))};
}

verdict automaton::finds(std::string_view text) const {
    constexpr std::size_t worthwhile_run = 4;
    constexpr std::size_t max_pause = 256;
    progress now{0, start_};
    // Where runs are short, trying costs more than it saves, so each try in vain doubles the pause.
    // That is worth a quarter on real collections.
    for (std::size_t pause = 1; now.at < text.size() && !is_final(now.state);) {
        now = stepped(now, text, std::min(now.at + pause, text.size()));
        if (now.at == text.size() || is_final(now.state))
            break;
        std::size_t const before = now.at;
        now = past_loop(now, text);
        pause = now.at - before >= worthwhile_run ? 1 : std::min(2 * pause + 2, max_pause);
    }
    return verdict_at(is_final(now.state) ? now.state : filled(now.state, end_column));
}

/// Reads characters until it has reached `until`, and fills in the table.
[[gnu::always_inline]] inline automaton::progress automaton::stepped(progress from, std::string_view text,
                                                                     std::size_t until) const {
    row state = from.state;
    char const* at = text.data() + from.at;
    char const* const end = text.data() + until;
    while (end - at >= 4) {
        row const next = after_four(state, at);
        if (next == unknown_)
            break;
        state = next;
        at += 4;
    }
    while (at < end && !is_final(state))
        state = filled(state, byte_of(*at) < 0x80 ? byte_columns_[byte_of(*at++)]
                                                  : builder_->column_of(take_code_point(at)));
    return {static_cast<std::size_t>(at - text.data()), state};
}

std::uint64_t automaton::max_sure_text_size(spacing spaces) const {
    constexpr std::uint64_t max_tried_size = 256;
    constexpr std::size_t max_states = 16;
    auto const after_any = [&](std::set<row> const& states, bool may_be_space) {
        std::set<std::uint8_t> const columns{byte_columns_.begin() + (may_be_space ? 0x20 : 0x21),
                                             byte_columns_.begin() + 0x80};
        std::set<row> next;
        for (row const state : states)
            for (std::uint8_t const column : columns)
                next.insert(filled(state, column));
        return next;
    };
    std::set<row> states{start_};
    for (std::uint64_t size = 0; size < max_tried_size; ++size) {
        if (states.size() > max_states ||
            !std::ranges::all_of(after_any(states, spaces == spacing::anywhere),
                                 [&](row last) { return filled(last, end_column) == matched_; }))
            return size;
        std::set<row> next =
            after_any(states, spaces == spacing::anywhere || (spaces == spacing::inside_only && size != 0));
        if (size != 0 && next == states)
            return UINT64_MAX;
        states = std::move(next);
    }
    return max_tried_size;
}

std::unique_ptr<byte_ranges> automaton::sure_ranges() const {
    auto made = std::make_unique<byte_ranges>();
    row state = start_;
    for (std::size_t place = 0; place + 1 < byte_ranges::places && state != nullptr; ++place) {
        std::set<row> next;
        std::vector<std::pair<char, char>> ranges;
        for (unsigned byte = ' '; byte < 0x80; ++byte) {
            row const after_byte = filled(state, byte_columns_[byte]);
            if (after_byte == dead_)
                continue;
            next.insert(after_byte);
            if (ranges.empty() || byte_of(ranges.back().second) != byte - 1)
                ranges.emplace_back(byte - 1, byte);
            ranges.back().second = static_cast<char>(byte);
        }
        if (next.empty() || ranges.size() > byte_ranges::max_ranges)
            break;
        made->row_count = std::max(made->row_count, ranges.size());
        for (std::size_t i = 0; i < ranges.size(); ++i)
            std::tie(made->rows[i].before_first[place], made->rows[i].last[place]) = ranges[i];
        if (std::ranges::all_of(next, [&](row last) { return filled(last, end_column) == matched_; }))
            made->sizes |= std::uint64_t{2} << place;
        state = next.size() == 1 ? *next.begin() : nullptr;
    }
    return made->sizes != 0 ? std::move(made) : nullptr;
}

} // namespace sluice::detail
