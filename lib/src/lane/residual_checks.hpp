#pragma once
// The rules of a container that its one walk has not decided. They are checked after it, on bytes that are by
// then known to be sound. The walk has noted which members are there and where they start, so most checks
// read little or nothing again:
//
//     anyOf: [{required: [a]}, {required: [b], properties: {b: {minimum: 1}}}]
//
// takes one look at the seen bits for the first branch, and for the second a walk of the value of `b` alone.

#include "lane/failure_log.hpp"

namespace sluice::detail {

class residual_checker {
public:
    residual_checker(lane_scan& scan, value_walker& walker, failure_log& log)
        : scan_{scan}, walker_{walker}, log_{log} {}

    /// Whether the digests of the object's names are kept in the workspace as it is walked.
    [[nodiscard]] bool counts_names(object_shape const& rules) const {
        return scan_.options.unique_names || rules.size.min > 1;
    }

    /// A missing member is noted among the failures in `object.seen`.
    walked end_object(object_shape const& rules, walked_container& object);
    walked end_array(array_shape const& rules, walked_container const& array);
    /// Finishes a value of the scan that has not passed its walk, or has counted links to try. Notes it in
    /// the result if it is unusual, and returns its end. If the lane must leave it, sets the reason and
    /// returns null.
    char const* end_value(walked found, char const* start, char const* at, walk_scope scope,
                          captured_key* keys);
    /// What the failure of a child or a rule means for the container at `begin`.
    walked refuse(object_shape const& rules, char const* begin, walk_scope scope, walked cause = {}) const;
    static walked refuse(array_shape const& rules, walked cause = {}) { return doubt(rules, cause); }
    /// Fails an object without walking it, because nothing can pass `rules`, its variant of `wanted`.
    walked refuse_unwalked(shape const& wanted, object_shape const& rules, char const* begin,
                           walk_scope scope);

    /// Compares the array's items by their digests.
    verdict has_distinct_items(walked_container const& array);
    /// The verdict of another shape on a value that does not reach past `limit`.
    verdict attempt(shape const& wanted, char const* at, unsigned depth, char const* limit);

private:
    /// A failure proves nothing under a shape that is stricter than its nodes.
    static walked doubt(container_shape const& rules, walked cause) {
        return rules.may_reject_valid && cause.status == walk_status::failed ? undecided : cause;
    }
    verdict run_test(subschema_test const& test, walked_container const& value);
    verdict run_check(residual_check const& check, walked_container const& value);
    verdict run_checks(container_shape const& rules, walked_container const& value);
    verdict count_matches(contains_rule const& rule, walked_container const& array);
    verdict check_keys(array_shape const& rules, walked_container const& array);
    [[nodiscard]] bool may_repeat_names(known_members const& known, char const* begin) const;
    /// `at` is the opening bracket or the end of an item, and there is another.
    [[nodiscard]] char const* next_item(char const* at) const {
        return scan_.skip_space(scan_.skip_space(at) + 1);
    }

    lane_scan& scan_;
    value_walker& walker_;
    failure_log& log_;
};

} // namespace sluice::detail
