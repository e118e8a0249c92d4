#pragma once

#include "events/error_reporter.hpp"

namespace sluice::detail {

/// The array state machine: each item is checked on arrival, and only counts and keys outlive it. An item
/// that streams and one that comes as a row both pass through `begin_item`, `link_item` and `end_item`.
class array_checker {
public:
    array_checker(error_reporter& report, engine_listener& listener, run_resources const& resources)
        : report_{report}, listener_{listener}, resources_{resources} {}

    void begin(frame& array) const;
    /// Reports the item if it is the first one too many.
    void begin_item(frame& array, position const& start) const;
    /// Links the array's next item to the subschemas that apply.
    static void link_item(frame& array, frame& item);

    /// Checks the item that has ended against the others. `take_keys(state, item)` gives its keys to the
    /// checker of an evaluation, and returns the errors.
    template <class TakeKeys>
    void end_item(frame& array, frame const& value, position const& start, TakeKeys take_keys) const {
        for (evaluation& state : array.evaluations) {
            check_matches(array, state, start);
            if (state.checker == nullptr || !state.is_active || value.has_unread)
                continue;
            occurrence const item{array.count, start};
            for (rule_error& found : take_keys(state, item)) {
                report_.raise_on_item(state, array, item, std::move(found));
                penalise(array, state);
            }
        }
    }

    /// Reports the duplicates among the keys that were spilled to disk.
    void finish_checkers(frame& array) const;
    void end(frame& array, evaluation& state) const;

    /// Whether another match of `contains` could change anything.
    static bool counts_matches(frame const& array, evaluation const& state) {
        count_bounds const matches = state.schema->array.matches;
        return state.schema->array.contains != nullptr &&
               (array.tracks_contains || matches.is_too_few(state.contained.passed) ||
                (matches.has_max() && !matches.is_too_many(state.contained.passed)));
    }

private:
    static void penalise(frame& array, evaluation& state);
    void check_matches(frame& array, evaluation& state, position const& start) const {
        count_bounds const matches = state.schema->array.matches;
        if (matches.is_too_many(state.contained.passed) && !std::exchange(state.has_too_many_matches, true))
            raise_count(array, state, start, keyword::max_contains, matches.max);
    }
    error_ptr raise_count(frame& array, evaluation& state, position const& where, keyword word,
                          std::uint64_t bound, std::optional<std::uint64_t> got = {}) const;

    error_reporter& report_;
    engine_listener& listener_;
    run_resources const& resources_;
};

} // namespace sluice::detail
