// Thompson's construction, then the subset construction over classes of code points that no set tells apart.

#include "patterns/automaton.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace sluice::detail {
namespace {

using form = term::form;

constexpr std::size_t most_steps = 8192;
constexpr std::size_t most_cells = 1U << 16U;
constexpr std::size_t most_columns = 254;
constexpr std::size_t most_work = 1U << 21U;

} // namespace

/// A state of the nondeterministic automaton. Step 0 is the match.
struct nfa_step {
    form is = form::choice;
    std::vector<std::size_t> next;
    std::size_t set = 0;
};

using step_set = std::vector<std::size_t>;

class automaton_builder {
public:
    explicit automaton_builder(bool backwards) : backwards_{backwards} {}

    std::optional<automaton> build(term const& pattern) {
        entry_ = add(pattern, 0);
        if (!is_possible_ || !classify())
            return std::nullopt;
        add_final_states();
        // The start is a state of its own, because only there does `^` hold.
        result_.start_ = add_state(closure({entry_}, true, false), true);
        for (std::size_t done = 0; done < states_.size(); ++done) {
            if (result_.table_.size() > most_cells || work_ > most_work)
                return std::nullopt;
            for (std::size_t column = 0; column < columns_.size(); ++column) {
                std::uint32_t const target = state_of(successors(states_[done], column));
                result_.table_[(3 + done) * row_size() + 1 + column] = target;
            }
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] std::size_t row_size() const { return columns_.size() + 2; }
    [[nodiscard]] std::uint32_t matched() const { return static_cast<std::uint32_t>(row_size()); }

    void add_final_states() {
        result_.foreign_ = 2 * matched();
        for (std::uint32_t const state : {automaton::dead, matched(), result_.foreign_})
            result_.table_.resize(state + row_size(), state);
    }

    std::size_t add_step(nfa_step added) {
        is_possible_ = is_possible_ && steps_.size() < most_steps;
        steps_.push_back(std::move(added));
        return steps_.size() - 1;
    }

    /// Returns the step that matches `part` and goes on to `next`.
    std::size_t add(term const& part, std::size_t next) {
        is_possible_ = is_possible_ && ++work_ < most_work;
        if (!is_possible_)
            return next;
        switch (part.is) {
        case form::set:
            return add_step({form::set, {next}, sets_.emplace(&part.set, sets_.size()).first->second});
        case form::sequence:
        case form::capture:
            for (std::size_t i = 0; i < part.parts.size(); ++i)
                next = add(part.parts[backwards_ ? i : part.parts.size() - 1 - i], next);
            return next;
        case form::choice: {
            nfa_step fork;
            for (term const& option : part.parts)
                fork.next.push_back(add(option, next));
            return add_step(std::move(fork));
        }
        case form::repeat: return add_repeat(part, next);
        case form::text_start: return add_step({backwards_ ? form::text_end : form::text_start, {next}});
        case form::text_end: is_possible_ = !backwards_; return add_step({form::text_end, {next}});
        default: is_possible_ = false; return next;
        }
    }

    std::size_t add_repeat(term const& repeat, std::size_t next) {
        std::size_t entry = next;
        if (repeat.most == term::endless) {
            entry = add_step({form::choice, {next}});
            std::size_t const body = add(repeat.parts.front(), entry);
            steps_[entry].next.push_back(body);
        } else {
            for (std::uint32_t i = repeat.least; i < repeat.most && is_possible_; ++i)
                entry = add_step({form::choice, {add(repeat.parts.front(), entry), next}});
        }
        for (std::uint32_t i = 0; i < repeat.least && is_possible_; ++i)
            entry = add(repeat.parts.front(), entry);
        return entry;
    }

    bool classify() {
        std::set<char32_t> starts{0};
        for (auto const& [set, number] : sets_)
            for (auto const range : set->ranges)
                starts.insert({range.first, range.last + 1});
        std::map<std::vector<bool>, std::size_t> known;
        for (char32_t const start : starts) {
            std::vector<bool> members(sets_.size());
            for (auto const& [set, number] : sets_)
                members[number] = set->contains(start);
            auto const [found, is_new] = known.emplace(members, columns_.size());
            if (is_new)
                columns_.push_back(std::move(members));
            if (columns_.size() > most_columns)
                return false;
            result_.range_starts_.push_back(start);
            result_.range_columns_.push_back(static_cast<std::uint8_t>(found->second + 1));
        }
        for (char32_t byte = 0; byte < result_.byte_columns_.size(); ++byte)
            result_.byte_columns_[byte] =
                static_cast<std::uint8_t>(byte < 0x80 ? result_.column_of(byte) : row_size() - 1);
        return true;
    }

    /// The steps that wait for a character or the end, reached from `pending` without reading.
    step_set closure(step_set pending, bool at_start, bool at_end) {
        step_set waiting;
        visits_.resize(steps_.size());
        ++visit_;
        while (!pending.empty()) {
            std::size_t const number = pending.back();
            pending.pop_back();
            ++work_;
            if (std::exchange(visits_[number], visit_) == visit_)
                continue;
            nfa_step const& reached = steps_[number];
            if (number == 0 || reached.is == form::set || (reached.is == form::text_end && !at_end))
                waiting.push_back(number);
            else if (reached.is != form::text_start || at_start)
                pending.insert(pending.end(), reached.next.begin(), reached.next.end());
        }
        std::ranges::sort(waiting);
        return waiting;
    }

    step_set successors(step_set const& from, std::size_t column) {
        step_set moved;
        if (!backwards_)
            moved.push_back(entry_);
        for (std::size_t const number : from)
            if (steps_[number].is == form::set && columns_[column][steps_[number].set])
                moved.push_back(steps_[number].next.front());
        work_ += from.size();
        return closure(std::move(moved), false, false);
    }

    static bool has_matched(step_set const& steps) { return !steps.empty() && steps.front() == 0; }

    std::uint32_t state_of(step_set steps) {
        auto const [found, is_new] = numbers_.emplace(steps, automaton::dead);
        if (is_new)
            found->second = add_state(std::move(steps), false);
        return found->second;
    }

    std::uint32_t add_state(step_set steps, bool at_start) {
        if (steps.empty() || has_matched(steps))
            return steps.empty() ? automaton::dead : matched();
        auto const row = static_cast<std::uint32_t>(result_.table_.size());
        result_.table_.resize(row + row_size(), result_.foreign_);
        result_.table_[row] = has_matched(closure(steps, at_start, true)) ? 1 : 0;
        states_.push_back(std::move(steps));
        return row;
    }

    bool backwards_;
    bool is_possible_ = true;
    std::size_t work_ = 0;
    std::vector<nfa_step> steps_{1};
    std::size_t entry_ = 0;
    std::map<code_points const*, std::size_t> sets_;
    std::vector<std::vector<bool>> columns_; ///< For each class, the sets that it is in.
    std::vector<std::size_t> visits_;
    std::size_t visit_ = 0;
    std::vector<step_set> states_;
    std::map<step_set, std::uint32_t> numbers_;
    automaton result_;
};

std::optional<automaton> automaton::searching(term const& pattern) {
    return automaton_builder{false}.build(pattern);
}

std::optional<automaton> automaton::looking_behind(term const& pattern) {
    return automaton_builder{true}.build(pattern);
}

bool automaton::finds_by_code_point(std::string_view text) const {
    std::uint32_t state = start_;
    char const* const end = text.data() + text.size();
    for (char const* at = text.data(); at != end && state > foreign_;)
        state = table_[state + (byte_of(*at) < 0x80 ? byte_columns_[byte_of(*at++)]
                                                    : column_of(take_code_point(at)))];
    return accepts_at_end(state);
}

bool automaton::finds_before(std::string_view before, std::uint64_t& work) const {
    std::uint32_t state = start_;
    for (std::size_t end = before.size(); end != 0 && state > foreign_; ++work) {
        char const* at = before.data() + --end;
        if (!is_continuation(*at))
            state = table_[state + column_of(take_code_point(at))];
    }
    return accepts_at_end(state);
}

std::uint32_t automaton::column_of(char32_t point) const {
    auto const after = std::ranges::upper_bound(range_starts_, point) - range_starts_.begin();
    return range_columns_[static_cast<std::size_t>(after) - 1];
}

} // namespace sluice::detail
