#include <map>

#include "patterns/analysis.hpp"
#include "patterns/backtracker.hpp"

namespace sluice::detail {
namespace {

class program_builder {
public:
    explicit program_builder(backtracking_program& built) : built_{built} {}

    std::uint32_t build(term const& pattern) {
        find_references(pattern);
        return add(pattern, emit({}), false);
    }

private:
    using form = term::form;
    using operation = backtracking_program::operation;
    using instruction = backtracking_program::instruction;

    struct referred_group {
        std::uint32_t slot = 0;
        bool outlasts_rounds = false;
    };

    std::uint32_t take_registers(std::uint32_t count) { return (built_.registers += count) - count; }

    /// Only the groups that something refers to are recorded.
    void find_references(term const& part) {
        if (part.is == form::backreference) {
            auto const [found, is_new] = groups_.try_emplace(part.group);
            if (is_new)
                found->second.slot = take_registers(3);
            found->second.outlasts_rounds = found->second.outlasts_rounds || part.is_pythons;
            built_.keeps_empty_rounds = built_.keeps_empty_rounds || part.is_pythons;
        }
        for (term const& inner : part.parts)
            find_references(inner);
    }

    void list_groups(term const& part, std::vector<referred_group>& list) const {
        if (part.is == form::capture && groups_.contains(part.group))
            list.push_back(groups_.at(part.group));
        for (term const& inner : part.parts)
            list_groups(inner, list);
    }

    std::uint32_t emit(instruction added) {
        built_.instructions.push_back(added);
        return static_cast<std::uint32_t>(built_.instructions.size() - 1);
    }

    std::uint32_t add_set(code_points const& set) {
        built_.sets.emplace_back(set);
        return static_cast<std::uint32_t>(built_.sets.size() - 1);
    }

    /// Returns the instruction that matches `part` and goes on to `next`.
    std::uint32_t add(term const& part, std::uint32_t next, bool backwards) {
        auto const finish = [&](operation does, std::uint32_t operand = 0, std::uint32_t slot = 0) {
            return emit({.does = does,
                         .next = next,
                         .operand = operand,
                         .slot = slot,
                         .backwards = backwards,
                         .negated = part.negated,
                         .ignores_case = part.ignores_case,
                         .needs_group = part.is_pythons});
        };
        switch (part.is) {
        case form::set: return finish(operation::set, add_set(part.set));
        case form::text_start: return finish(operation::text_start);
        case form::text_end: return finish(operation::text_end);
        case form::word_boundary: return finish(operation::word_boundary);
        case form::backreference: return finish(operation::backreference, 0, groups_.at(part.group).slot);
        case form::lookahead:
        case form::lookbehind:
            return finish(operation::look, add(part.parts.front(), emit({}), part.is == form::lookbehind));
        case form::repeat: return add_repeat(part, next, backwards);
        case form::choice: {
            std::uint32_t entry = add(part.parts.back(), next, backwards);
            for (std::size_t i = part.parts.size() - 1; i-- > 0;)
                entry = emit({operation::fork, add(part.parts[i], next, backwards), entry});
            return entry;
        }
        case form::capture: {
            if (!groups_.contains(part.group))
                break;
            std::uint32_t const slot = groups_.at(part.group).slot;
            next = add(part.parts.front(), finish(operation::close_group, 0, slot), backwards);
            return finish(operation::open_group, 0, slot);
        }
        case form::sequence: break;
        }
        for (std::size_t i = 0; i < part.parts.size(); ++i)
            next = add(part.parts[backwards ? i : part.parts.size() - 1 - i], next, backwards);
        return next;
    }

    std::uint32_t add_repeat(term const& repeat, std::uint32_t next, bool backwards) {
        term const& round = repeat.parts.front();
        std::vector<referred_group> inside;
        list_groups(round, inside);
        instruction common{.min = repeat.min,
                           .max = repeat.max,
                           .backwards = backwards,
                           .lazy = repeat.lazy,
                           .may_be_empty = lengths_of(round).min == 0};
        auto const finish = [&](operation does, std::uint32_t then) {
            common.does = does;
            common.next = then;
            return emit(common);
        };
        if (auto const set = inside.empty() && !repeat.lazy ? as_one_set(round) : std::nullopt) {
            common.operand = add_set(*set);
            return finish(operation::greedy_set, next);
        }
        common.slot = take_registers(2);
        common.operand = next;
        std::uint32_t const loop = finish(operation::repeat, next);
        std::uint32_t body = add(round, finish(operation::end_round, loop), backwards);
        for (referred_group const group : inside)
            if (!group.outlasts_rounds)
                body = emit({operation::clear_group, body, 0, group.slot});
        if (common.may_be_empty)
            body = finish(operation::start_round, body);
        built_.instructions[loop].operand = body;
        return finish(operation::start_repeat, loop);
    }

    backtracking_program& built_;
    std::map<std::uint32_t, referred_group> groups_;
};

} // namespace

backtracking_program::backtracking_program(term const& pattern)
    : starts_anywhere{!is_anchored(pattern, false)} {
    entry = program_builder{*this}.build(pattern);
}

} // namespace sluice::detail
