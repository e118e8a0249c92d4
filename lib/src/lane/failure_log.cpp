#include "lane/failure_log.hpp"

namespace sluice::detail {
namespace {

/// A value with more is left to stream.
constexpr std::size_t max_failed_parts = 2048;
constexpr std::size_t max_segments = 32 * max_failed_parts;

} // namespace

walked failure_log::locate(walked found, shape const& wanted, char const* at, walk_scope scope) {
    if (!scope.locates() || found.status == walk_status::located || found.status > walk_status::undecided)
        return found;
    if (wanted.is_undecided) // Its nodes are not known, so its container must stand for it.
        return undecided;
    std::vector<failed_part>& parts = scan_.out.parts;
    while (!parts.empty() && parts.back().begin >= scan_.offset_of(at))
        parts.pop_back();
    if (parts.size() >= max_failed_parts || scan_.budget.is_spent())
        return {nullptr, walk_status::too_costly};
    walked const syntax = walker_.check(scan_.shapes.anything(), at, scope.depth());
    if (!syntax.has_passed())
        return {nullptr, walk_status::malformed};
    scan_.budget.spend(syntax.end - at, syntax.end);
    parts.push_back({scan_.offset_of(at), scan_.offset_of(syntax.end), wanted.nodes});
    return {syntax.end, walk_status::located};
}

walked failure_log::locate_child(walked found, shape const& wanted, char const* at, walk_scope scope,
                                 std::optional<std::uint64_t> index) {
    at = scan_.skip_space(at);
    if (found = locate(found, wanted, at, scope); found.status != walk_status::located)
        return found;
    std::uint32_t const begin = scan_.offset_of(at);
    std::vector<part_segment>& segments = scan_.out.segments;
    for (auto inside = scan_.out.parts.rbegin(); inside != scan_.out.parts.rend() && inside->begin >= begin;
         ++inside) {
        segments.push_back({inside->path, static_cast<std::uint32_t>(index.value_or(begin)), !index});
        inside->path = static_cast<std::uint32_t>(segments.size() - 1);
    }
    return segments.size() < max_segments ? found : walked{nullptr, walk_status::too_costly};
}

bool failure_log::has_failed_guard(char const* object) const {
    for (auto inside = scan_.out.parts.rbegin();
         inside != scan_.out.parts.rend() && inside->begin >= scan_.offset_of(object); ++inside)
        if (std::ranges::any_of(inside->nodes, shape_cache::is_guard))
            return true;
    return false;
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

walked failure_log::end(container_shape const& rules, walked_container const& container) {
    if (!rules.has_certain_nodes)
        return undecided;
    auto const size = static_cast<std::uint32_t>(container.end - container.begin);
    max_conditional_size_ = std::max(max_conditional_size_, rules.has_conditions ? size : 0);
    return {container.end, walk_status::located};
}

} // namespace sluice::detail
