#include "lane/lane.hpp"

#include "lane/scan.hpp"

namespace sluice::detail {

std::shared_ptr<shape_cache> make_shape_cache(hasher const& hashes) {
    return std::make_shared<shape_cache>(hashes);
}

item_key captured_key::read(char const* text, std::string& scratch) const {
    if (end == 0)
        return {};
    std::string_view const lexeme{text + begin, end - begin};
    kind_set const found = kinds_starting_with(lexeme.front());
    return {found, hash,
            found == kind::string ? unescaped(lexeme.substr(1, lexeme.size() - 2), scratch) : lexeme};
}

std::string_view name_before(char const* value, char const* earliest) {
    char const* end = value - 1;
    while (*end != '"')
        --end;
    // The opening quote is the first one, going back, that no backslash precedes.
    char const* begin = end;
    while (begin[-1] != '"' || (begin - 1 != earliest && begin[-2] == '\\'))
        --begin;
    return text_between(begin, end);
}

fast_lane::fast_lane(shape_cache& shapes, kernel const& by) : shapes_{shapes}, kernel_{by} {}

fast_lane::~fast_lane() = default;

scan_plan const& fast_lane::plan_for(scan_rules const& rules) {
    constexpr std::size_t max_plans = 16;
    auto known = std::ranges::find_if(plans_, [&](auto const& plan) { return plan->rules == rules; });
    if (known == plans_.end()) {
        auto made = std::make_unique<scan_plan>(scan_plan{rules, nullptr, {}, shapes_.probe_of(rules.slots)});
        std::vector<node const*> required;
        for (auto const [schema, is_counted] : rules.links) {
            made->of_link.push_back(&shapes_.shape_of({schema}));
            made->has_counted_links = made->has_counted_links || is_counted;
            if (!is_counted)
                required.push_back(schema);
        }
        made->has_one_required_link = required.size() == 1;
        made->required = &shapes_.shape_of(std::move(required));
        plans_.resize(std::min(plans_.size(), max_plans));
        known = plans_.insert(plans_.end(), std::move(made));
    }
    std::rotate(plans_.begin(), known, known + 1);
    return *plans_.front();
}

void fast_lane::scan(scan_rules const& rules, scan_options const& options, std::string_view text,
                     std::size_t stop, scan_result& out) {
    out.values.clear();
    out.unusual.clear();
    out.parts.clear();
    out.segments.clear();
    out.names.clear();
    workspace_pool::loan const scratch = shapes_.workspaces.lend(last_workspace_);
    last_workspace_ = scratch.get();
    lane_scan scan{plan_for(rules), options, text, stop, kernel_, shapes_, *scratch, out};
    kernel_.scan_values(scan);
    // The value at which the scan has stopped may have left its parts behind.
    if (!out.unusual.empty() && out.unusual.back().row == out.values.size())
        out.unusual.pop_back();
    out.parts.resize(out.claimed_parts());
}

} // namespace sluice::detail
