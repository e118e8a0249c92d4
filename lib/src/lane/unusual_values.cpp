#include "lane/unusual_values.hpp"

namespace sluice::detail {

char const* unusual_values::finish(walked found, char const* start, char const* at, walk_scope scope,
                                   captured_key* keys) const {
    scan_plan const& plan = scan.plan;
    scan_result& out = scan.out;
    auto const leave = [&](fallback reason) {
        out.left = reason;
        return nullptr;
    };
    bool const has_failed = !found.has_passed();
    if (has_failed)
        found = log.locate(found, *plan.required, at, scope);
    if (found.status > walk_status::located)
        return leave(!scope.locates()                          ? fallback::waiting_errors
                     : found.status == walk_status::malformed  ? fallback::malformed
                     : found.status == walk_status::too_costly ? fallback::too_costly
                                                               : fallback::undecided);
    // A walk that fails may not have captured the keys.
    if ((has_failed && keys != nullptr && !walker.capture(at, scope.depth(), plan.keys, keys).has_passed()) ||
        plan.of_link.size() > 64)
        return leave(fallback::undecided);

    auto const first_part =
        out.unusual.empty() ? 0 : out.unusual.back().first_part + out.unusual.back().part_count;
    unusual_value noted{static_cast<std::uint32_t>(out.values.size()), scan.offset_of(start), first_part,
                        static_cast<std::uint32_t>(out.parts.size()) - first_part};
    for (std::size_t i = 0; i < plan.of_link.size(); ++i) {
        bool const is_counted = plan.rules.links[i].is_counted;
        verdict const of_link = is_counted || (has_failed && !plan.has_one_required_link)
                                    ? checks.attempt(*plan.of_link[i], at, scope.depth(), found.end)
                                    : verdict_of(!has_failed);
        if (of_link == verdict::unknown)
            return leave(fallback::undecided);
        if (of_link == verdict_of(is_counted))
            (is_counted ? noted.matched_links : noted.failed_links) |= std::uint64_t{1} << i;
    }
    noted.max_conditional_size = log.take_max_conditional_size();
    if (has_failed || noted.matched_links != 0)
        out.unusual.push_back(noted);
    return found.end;
}

} // namespace sluice::detail
