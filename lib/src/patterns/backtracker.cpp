// The matchers of ECMA-262's "Pattern Semantics", with one stack for the ways not yet tried and for the
// registers' earlier values. Only a lookaround recurses.

#include "patterns/backtracker.hpp"

#include <algorithm>
#include <optional>

#include "patterns/small_vector.hpp"
#include "runtime/work_scope.hpp"

namespace sluice::detail {
namespace {

constexpr std::uint64_t steps_for_any_text = 10'000'000;
constexpr std::uint64_t steps_per_byte = 200;
constexpr std::size_t entries_for_any_text = 1U << 18U;
constexpr std::size_t entries_per_byte = 16;
constexpr std::size_t max_entries = 1U << 24U;

class backtracking {
public:
    backtracking(backtracking_program const& program, std::string_view text, backtracker::budget allowed)
        : program_{program}, text_{text}, budget_{allowed}, registers_(program.registers, unset) {}

    verdict search() {
        char const* at = text_.data();
        bool found = run(program_.entry, at);
        while (!found && program_.starts_anywhere && at != edge(false) && !is_exhausted()) {
            take_code_point(at);
            found = run(program_.entry, at);
        }
        meter_.finish(steps_);
        return is_exhausted() ? verdict::unknown : verdict_of(found);
    }

private:
    using operation = backtracking_program::operation;
    using instruction = backtracking_program::instruction;

    static constexpr std::size_t unset = SIZE_MAX;
    static constexpr std::uint32_t failed = UINT32_MAX;

    struct entry {
        enum class kind : std::uint8_t {
            old_value, ///< Of the register `index`.
            other_way, ///< To the instruction `index`, at the offset `value`.
            shorter,   ///< The `greedy_set` at `index` ended at `value`, and may give back as far as `limit`.
        };
        kind is;
        std::uint32_t index;
        std::size_t value;
        std::size_t limit;
    };

    [[nodiscard]] bool is_exhausted() const { return steps_ > budget_.steps; }
    [[nodiscard]] char const* edge(bool backwards) const {
        return backwards ? text_.data() : text_.data() + text_.size();
    }
    [[nodiscard]] std::size_t offset_of(char const* at) const {
        return static_cast<std::size_t>(at - text_.data());
    }

    void push(entry::kind is, std::uint32_t index, std::size_t value, std::size_t limit = 0) {
        if (stack_.size() >= budget_.stack_entries) {
            steps_ += budget_.steps + 1;
            return;
        }
        if (stack_.size() == stack_.capacity()) [[unlikely]]
            grow_stack();
        stack_.push_back({is, index, value, limit});
    }

    [[gnu::noinline]] void grow_stack() {
        if (!lease_)
            lease_.emplace(work_scope::held_memory());
        std::size_t const capacity = std::min(2 * stack_.size(), budget_.stack_entries);
        resize_or_end_run(*lease_, (stack_.size() + capacity) * sizeof(entry));
        stack_.reserve(capacity);
    }

    void assign(std::uint32_t slot, std::size_t value) {
        if (registers_[slot] != value)
            push(entry::kind::old_value, slot, registers_[slot]);
        registers_[slot] = value;
    }

    /// Leaves the stack as it was if there is no match.
    bool run(std::uint32_t index, char const* at) {
        std::size_t const base = stack_.size();
        for (++steps_; !is_exhausted(); ++steps_) {
            meter_.reach(steps_);
            if (program_.instructions[index].does == operation::accept)
                return true;
            index = execute(index, at);
            if (index == failed && (index = backtrack(base, at)) == failed)
                return false;
        }
        return false;
    }

    std::uint32_t backtrack(std::size_t base, char const*& at) {
        for (; stack_.size() > base; stack_.pop_back()) {
            entry& top = stack_.back();
            if (top.is == entry::kind::old_value) {
                registers_[top.index] = top.value;
                continue;
            }
            at = text_.data() + top.value;
            std::uint32_t index = top.index;
            if (top.is == entry::kind::shorter) {
                read_code_point(at, !program_.instructions[index].backwards);
                top.value = offset_of(at);
                index = program_.instructions[index].next;
            }
            if (top.is == entry::kind::other_way || top.value == top.limit)
                stack_.pop_back();
            return index;
        }
        return failed;
    }

    /// Returns the next instruction.
    std::uint32_t execute(std::uint32_t index, char const*& at) {
        instruction const& now = program_.instructions[index];
        auto const next_if = [&](bool holds) { return holds ? now.next : failed; };
        switch (now.does) {
        case operation::set: return next_if(take_member(now, at));
        case operation::greedy_set: return next_if(take_members(index, at));
        case operation::fork: push(entry::kind::other_way, now.operand, offset_of(at)); break;
        case operation::start_repeat: assign(now.slot, 0); break;
        case operation::repeat: return choose_round(now, at);
        case operation::start_round: assign(now.slot + 1, offset_of(at)); break;
        case operation::end_round: return end_round(now, at);
        case operation::open_group: assign(now.slot + 2, offset_of(at)); break;
        case operation::close_group:
            assign(now.slot, std::min(registers_[now.slot + 2], offset_of(at)));
            assign(now.slot + 1, std::max(registers_[now.slot + 2], offset_of(at)));
            break;
        case operation::clear_group: assign(now.slot, unset); break;
        case operation::backreference: return next_if(take_captured(now, at));
        case operation::text_start: return next_if(at == edge(true));
        case operation::text_end: return next_if(at == edge(false));
        case operation::word_boundary: return next_if(is_word_boundary(text_, at) != now.negated);
        case operation::look: return next_if(looks(now, at) != now.negated);
        case operation::accept: break;
        }
        return now.next;
    }

    bool take_member(instruction const& now, char const*& at) const {
        char const* after = at;
        if (at == edge(now.backwards) ||
            !program_.sets[now.operand].contains(read_code_point(after, now.backwards)))
            return false;
        at = after;
        return true;
    }

    bool take_members(std::uint32_t index, char const*& at) {
        instruction const& now = program_.instructions[index];
        std::uint64_t count = 0;
        while (count < now.min && take_member(now, at))
            ++count;
        char const* const shortest = at;
        while ((count < now.max || now.max == term::endless) && take_member(now, at))
            ++count;
        steps_ += count;
        if (at != shortest)
            push(entry::kind::shorter, index, offset_of(at), offset_of(shortest));
        return count >= now.min;
    }

    std::uint32_t choose_round(instruction const& now, char const* at) {
        std::size_t const rounds = registers_[now.slot];
        if (rounds < now.min)
            return now.operand;
        if (rounds == now.max)
            return now.next;
        push(entry::kind::other_way, now.lazy ? now.operand : now.next, offset_of(at));
        return now.lazy ? now.next : now.operand;
    }

    std::uint32_t end_round(instruction const& now, char const* at) {
        std::size_t const rounds = registers_[now.slot];
        if (rounds < now.min || now.max != term::endless)
            assign(now.slot, rounds + 1);
        if (rounds < now.min || !now.may_be_empty || registers_[now.slot + 1] != offset_of(at))
            return now.next;
        return program_.keeps_empty_rounds ? now.operand : failed;
    }

    bool take_captured(instruction const& now, char const*& at) {
        if (registers_[now.slot] == unset)
            return !now.needs_group;
        char const* from = text_.data() + registers_[now.slot + (now.backwards ? 1 : 0)];
        char const* const to = text_.data() + registers_[now.slot + (now.backwards ? 0 : 1)];
        for (; from != to; ++steps_) {
            if (at == edge(now.backwards))
                return false;
            char32_t const wanted = read_code_point(from, now.backwards);
            char32_t const found = read_code_point(at, now.backwards);
            if (wanted != found && (!now.ignores_case || folded_case(wanted) != folded_case(found)))
                return false;
        }
        return true;
    }

    /// A lookaround matches in one way only. Its captures stay, until backtracking passes it.
    bool looks(instruction const& now, char const* at) {
        auto const base = static_cast<std::ptrdiff_t>(stack_.size());
        if (!run(now.operand, at))
            return false;
        auto const is_way = [](entry const& one) { return one.is != entry::kind::old_value; };
        stack_.erase(std::remove_if(stack_.begin() + base, stack_.end(), is_way), stack_.end());
        return true;
    }

    backtracking_program const& program_;
    std::string_view text_;
    backtracker::budget budget_;
    std::uint64_t steps_ = 0;
    step_meter meter_;
    std::optional<memory_lease> lease_; ///< For the stack, once it has outgrown its first storage.
    boost::container::small_vector<std::size_t, 32> registers_;
    boost::container::small_vector<entry, 128> stack_;
};

} // namespace

verdict backtracker::finds(std::string_view text, budget allowed) const {
    return backtracking{program_, text, allowed}.search();
}

verdict backtracker::finds(std::string_view text) const {
    return finds(text, {steps_for_any_text + steps_per_byte * text.size(),
                        std::min(entries_for_any_text + entries_per_byte * text.size(), max_entries)});
}

} // namespace sluice::detail
