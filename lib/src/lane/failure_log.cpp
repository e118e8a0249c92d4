#include "lane/failure_log.hpp"

namespace sluice::detail {
namespace {

/// A value with more failed parts than this is left to the event engine.
constexpr std::size_t max_failed_parts = 2048;
constexpr std::size_t max_segments = 32 * max_failed_parts;

} // namespace

walked failure_log::locate(walked found, shape const& wanted, char const* at, walk_scope scope) {
    if (!scope.locates() || found.status == walk_status::located || found.status > walk_status::undecided)
        return found;
    if (wanted.is_undecided) // Such a shape has no nodes to log, so the container is logged instead.
        return undecided;
    at = scan_.skip_space(at);
    std::vector<failed_part>& parts = scan_.out.parts;
    while (!parts.empty() && parts.back().begin >= scan_.offset_of(at))
        parts.pop_back();
    if (parts.size() >= max_failed_parts || scan_.budget.is_spent())
        return {nullptr, walk_status::too_costly};
    walked const syntax = walker_.check(scan_.shapes.anything(), at, scope.depth());
    if (!syntax.has_passed())
        return {nullptr, walk_status::malformed};
    scan_.budget.spend(syntax.end - at);
    scan_.budget.reach(syntax.end);
    parts.push_back({scan_.offset_of(at), scan_.offset_of(syntax.end), wanted.nodes});
    return {syntax.end, walk_status::located};
}

walked failure_log::prefix_paths(char const* at, char const* end, std::uint64_t index) {
    std::uint32_t const begin = scan_.offset_of(at);
    bool const is_member = index == of_member;
    std::vector<part_segment>& segments = scan_.out.segments;
    for (auto part = scan_.out.parts.rbegin(); part != scan_.out.parts.rend() && part->begin >= begin;
         ++part) {
        segments.push_back({part->path, is_member ? begin : static_cast<std::uint32_t>(index), is_member});
        part->path = static_cast<std::uint32_t>(segments.size() - 1);
    }
    return {end, segments.size() < max_segments ? walk_status::located : walk_status::too_costly};
}

void failure_log::add_presence_part(object_shape const& rules, walked_container const& object) {
    std::vector<std::string_view>& names = scan_.out.names;
    std::size_t const first = names.size();
    for (std::uint32_t number = 1; number < rules.seen_count; ++number)
        if (object.has_member(number))
            names.emplace_back(rules.names[rules.seen_names[number - 1]]);
    scan_.out.parts.push_back({.begin = scan_.offset_of(object.begin),
                               .end = scan_.offset_of(object.end),
                               .nodes = scan_.shapes.presence_rules_of(rules),
                               .names = std::pair{first, names.size()}});
}

} // namespace sluice::detail
