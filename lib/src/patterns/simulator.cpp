#include "patterns/simulator.hpp"

#include <deque>
#include <map>

#include "patterns/stepper.hpp"
#include "runtime/work_scope.hpp"

namespace sluice::detail {
namespace {

class simulation {
public:
    simulation(nfa const& machine, std::string_view text, std::uint64_t max_steps)
        : machine_{machine}, text_{text}, stepper_{machine} {
        stepper_.max_work = max_steps;
    }

    verdict run() {
        for (nfa::lookaround const look : machine_.looks) {
            if (stepper_.is_exhausted())
                return verdict::unknown;
            std::vector<bool> holds(text_.size() + 1);
            pass(look.entry, !look.is_behind, &holds);
            looks_.push_back(std::move(holds));
        }
        bool const found = pass(machine_.entry, false, nullptr);
        meter_.finish(stepper_.work + characters_read_);
        return stepper_.is_exhausted() ? verdict::unknown : verdict_of(found);
    }

private:
    /// When a thread may leave a `counted_set`, in characters read.
    struct exit_times {
        std::uint64_t first;
        std::uint64_t last;
    };

    /// Marks every place where a match ends, or without `ends` says whether there is one.
    bool pass(std::uint32_t entry, bool backwards, std::vector<bool>* ends) {
        char const* const begin = text_.data();
        char const* const end = begin + text_.size();
        char const* at = backwards ? end : begin;
        stepper::judge const passes = [this](nfa_thread& thread) { return judge(thread.step); };
        std::vector<nfa_thread> threads{{entry}};
        exits_.clear();
        for (time_ = 0; (!threads.empty() || !exits_.empty()) && !stepper_.is_exhausted(); ++time_) {
            offset_ = static_cast<std::size_t>(at - begin);
            text_place here{text_place::no_character, at == begin, at == end,
                            machine_.has_word_boundary && is_word_boundary(text_, at)};
            if (at != (backwards ? begin : end))
                here.upcoming = read_code_point(at, backwards);
            stepper_.advance(threads, here, passes);
            meter_.reach(stepper_.work + ++characters_read_);
            if (std::erase_if(threads, [&](nfa_thread const& one) { return stepper_.accepts(one); }) != 0) {
                if (ends == nullptr)
                    return true;
                (*ends)[offset_] = true;
            }
            advance_counted_sets(here.upcoming, threads);
        }
        return false;
    }

    bool judge(std::uint32_t number) {
        nfa::step const& step = machine_.steps[number];
        if (step.does == nfa::operation::look)
            return looks_[step.operand][offset_] != step.negated;
        exit_times const added{time_ + step.min, step.max == term::endless ? UINT64_MAX : time_ + step.max};
        std::deque<exit_times>& queue = exits_[number];
        if (!queue.empty() && added.first - 1 <= queue.back().last)
            queue.back().last = added.last;
        else
            queue.push_back(added);
        return false;
    }

    /// All the threads in a `counted_set` read a character or end together, so a queue stands for them.
    void advance_counted_sets(char32_t point, std::vector<nfa_thread>& threads) {
        for (auto at = exits_.begin(); at != exits_.end();) {
            nfa::step const& step = machine_.steps[at->first];
            std::deque<exit_times>& queue = at->second;
            if (queue.front().last <= time_)
                queue.pop_front();
            bool const goes_on = !queue.empty() && machine_.sets[step.operand].contains(point);
            if (goes_on && queue.front().first <= time_ + 1)
                threads.push_back({step.next});
            at = goes_on ? std::next(at) : exits_.erase(at);
        }
    }

    nfa const& machine_;
    std::string_view text_;
    stepper stepper_;
    step_meter meter_;
    std::uint64_t characters_read_ = 0;                     ///< In all passes.
    std::vector<std::vector<bool>> looks_;                  ///< For each lookaround, by offset.
    std::map<std::uint32_t, std::deque<exit_times>> exits_; ///< By step.
    std::size_t offset_ = 0;
    std::uint64_t time_ = 0;
};

} // namespace

verdict simulator::finds(std::string_view text, std::uint64_t max_steps) const {
    return simulation{machine_, text, max_steps}.run();
}

} // namespace sluice::detail
