// Tags are sought level by level, and only where branches differ. Branches that the tags so far do not tell
// apart form a cluster; the search ends when each branch is alone. For {kind: "a", v: 1}, {kind: "a", v: 2}
// and {kind: "b"}, `kind` leaves the first two in a cluster, and `v` splits it.

#include "schema/branch_table.hpp"

#include <set>
#include <unordered_map>

#include <boost/pending/disjoint_sets.hpp>

namespace sluice::detail {
namespace {

constexpr std::size_t max_tags = 8;
constexpr std::size_t max_tag_depth = 64;
constexpr std::size_t max_places = 20'000;

/// A path, with the subschemas that each branch has there.
struct tag_place {
    member_path path;
    std::map<std::uint32_t, std::vector<node const*>> by_branch;

    [[nodiscard]] bool differs() const {
        return std::ranges::any_of(by_branch,
                                   [&](auto const& one) { return one.second != by_branch.begin()->second; });
    }
};

struct tag_candidate {
    tag found;
    /// For each branch: the lexemes of its constants and patterns, sorted.
    std::vector<std::vector<std::string_view>> values = {};
    std::size_t listing_branches = 0;
    std::size_t listed_bytes = 0;
    bool is_required = true;
    bool has_patterns = false;

    [[nodiscard]] auto merit() const {
        return std::tuple{found.is_discriminator, listing_branches, is_required, !has_patterns,
                          ~listed_bytes};
    }
};

/// This follows no edges, since `fit_of` may give up on those, and `branch_table::read` must agree with it.
std::string_view only_string_at(node const& branch, member_path const& path) {
    std::uint32_t const name = path.size() == 1 ? branch.object.names.find(path[0]) : name_index::absent;
    if (name != name_index::absent && branch.object.properties[name] != nullptr)
        for (set_rule const& rule : branch.object.properties[name]->values.sets)
            if (rule.values.kinds() == kind::string && rule.values.strings().size() == 1)
                return rule.values.strings()[0];
    return {};
}

class tag_finder {
public:
    tag_finder(std::span<node const* const> branches, std::string const* discriminator)
        : branches_{branches}, discriminator_{discriminator}, clusters_(branches.size()) {}

    std::vector<tag> run() {
        std::vector<tag_place> level(1);
        for (std::uint32_t branch = 0; branch < branches_.size(); ++branch)
            level.front().by_branch[branch] = {branches_[branch]};
        std::set<decltype(tag_place::by_branch)> searched;
        while (!level.empty() && tags_.size() < max_tags && has_open_cluster()) {
            std::vector<tag_place> next;
            for (tag_place const& above : level)
                add_members(above, next);
            level = std::move(next);
            take_best(level);
            // Under a recursive schema, the same subschemas come again with nothing new to tell.
            std::erase_if(level, [&](tag_place const& place) {
                return !place.differs() || place.path.size() == max_tag_depth ||
                       searched.contains(place.by_branch) || ++places_ > max_places;
            });
            for (tag_place const& place : level)
                searched.insert(place.by_branch);
        }
        return std::move(tags_);
    }

private:
    [[nodiscard]] bool has_open_cluster() const {
        return std::set(clusters_.begin(), clusters_.end()).size() < clusters_.size();
    }

    void add_members(tag_place const& above, std::vector<tag_place>& out) const {
        std::unordered_map<std::string_view, std::size_t> numbers;
        auto const place_of = [&](std::string_view name) -> tag_place& {
            auto const [known, is_new] = numbers.try_emplace(name, out.size());
            if (is_new)
                out.emplace_back(tag_place{above.path, {}}).path.emplace_back(name);
            return out[known->second];
        };
        if (above.path.empty() && discriminator_ != nullptr)
            place_of(*discriminator_);
        for (auto const& [branch, schemas] : above.by_branch)
            for (node const* schema : reached_in_place(schemas, role::one))
                for (std::size_t number = 0; number < schema->object.names.size(); ++number)
                    if (node const* const member = schema->object.properties[number])
                        place_of(schema->object.names[number]).by_branch[branch].push_back(member);
    }

    [[nodiscard]] bool is_discriminator(tag_place const& place) const {
        return discriminator_ != nullptr && place.path.size() == 1 && place.path.front() == *discriminator_;
    }

    [[nodiscard]] tag_candidate weigh(tag_place const& place) const {
        tag_candidate made{{.path = place.path, .is_discriminator = is_discriminator(place)}};
        made.found.listings.resize(branches_.size());
        made.values.resize(branches_.size());
        for (auto const& [branch, schemas] : place.by_branch) {
            std::vector<std::string_view>& values = made.values[branch];
            for (node const* schema : reached_in_place(schemas, role::one)) {
                std::size_t const before = values.size();
                for (set_rule const& rule : schema->values.sets)
                    std::ranges::copy(rule.values.display_texts(), std::back_inserter(values));
                if (schema->values.regex && schema->values.sets.empty()) {
                    values.emplace_back(schema->values.regex->source());
                    made.has_patterns = true;
                }
                if (values.size() != before)
                    made.found.listings[branch].push_back(schema);
            }
            if (values.empty())
                continue;
            std::ranges::sort(values);
            ++made.listing_branches;
            for (std::string_view const value : values)
                made.listed_bytes += value.size();
            made.is_required =
                made.is_required && requirement_of(*branches_[branch], place.path).source != nullptr;
        }
        return made;
    }

    /// Whether two branches of one cluster list different values.
    [[nodiscard]] bool tells_apart(tag_candidate const& candidate) const {
        std::map<std::size_t, std::size_t> first_of;
        for (std::size_t branch = 0; branch < branches_.size(); ++branch)
            if (!candidate.values[branch].empty() &&
                candidate.values[first_of.try_emplace(clusters_[branch], branch).first->second] !=
                    candidate.values[branch])
                return true;
        return false;
    }

    /// Branches stay together if a chain of shared values joins them, or if they list none.
    void split_clusters(tag_candidate const& candidate) {
        boost::disjoint_sets_with_storage<> joined{branches_.size()};
        std::map<std::pair<std::size_t, std::string_view>, std::size_t> first_with;
        for (std::size_t branch = 0; branch < branches_.size(); ++branch) {
            auto const join = [&](std::string_view value) {
                joined.union_set(branch,
                                 first_with.try_emplace({clusters_[branch], value}, branch).first->second);
            };
            std::ranges::for_each(candidate.values[branch], join);
            if (candidate.values[branch].empty())
                join({});
        }
        for (std::size_t branch = 0; branch < branches_.size(); ++branch)
            clusters_[branch] = joined.find_set(branch);
    }

    void take_best(std::span<tag_place const> level) {
        std::vector<tag_candidate> candidates;
        for (tag_place const& place : level)
            if (place.differs() || is_discriminator(place))
                candidates.push_back(weigh(place));
        std::ranges::stable_sort(candidates, std::greater{}, &tag_candidate::merit);
        for (tag_candidate& candidate : candidates) {
            if (tags_.size() == max_tags || !(candidate.found.is_discriminator || tells_apart(candidate)))
                continue;
            if (candidate.is_required) // An optional tag may be absent, so it separates no branches for good.
                split_clusters(candidate);
            tag& added = tags_.emplace_back(std::move(candidate.found));
            for (node const* schema : schemas_at({branches_.begin(), branches_.end()}, added.path, role::one))
                added.needed_bytes = std::max(added.needed_bytes, schema->needed_bytes);
            for (node const* branch : branches_)
                added.only_strings.push_back(only_string_at(*branch, added.path));
        }
    }

    std::span<node const* const> branches_;
    std::string const* discriminator_;
    std::vector<std::size_t> clusters_;
    std::vector<tag> tags_;
    std::size_t places_ = 0;
};

} // namespace

std::vector<tag> find_tags(std::span<node const* const> branches, std::string const* discriminator) {
    return tag_finder{branches, discriminator}.run();
}

} // namespace sluice::detail
