#include "compiler/fragments.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "compiler/forms.hpp"
#include "compiler/openapi.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_listed_fragments = 20;
constexpr std::size_t max_suggestions = 5;
constexpr std::size_t max_fragment_size = 200;

/// The Levenshtein distance, without regard to case.
std::size_t edit_distance(std::string_view left, std::string_view right) {
    std::vector<std::size_t> row(right.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (char const c : left) {
        std::size_t diagonal = row[0]++;
        for (std::size_t at = 1; at < row.size(); ++at) {
            std::size_t const changed = diagonal + (to_lower(c) == to_lower(right[at - 1]) ? 0 : 1);
            diagonal = std::exchange(row[at], std::min({changed, row[at] + 1, row[at - 1] + 1}));
        }
    }
    return row.back();
}

std::string_view last_token(std::string_view fragment) {
    std::size_t const slash = fragment.rfind('/');
    fragment.remove_prefix(slash != std::string_view::npos ? slash + 1 : fragment.starts_with('#') ? 1 : 0);
    return fragment.substr(0, readable_size);
}

/// Fragments by their edit distance from the missing one, nearest first.
using ranked_fragments = std::set<std::pair<std::size_t, std::string>>;

void rank_if_near(ranked_fragments& near, std::string const& fragment, std::string_view wanted) {
    std::string_view const name = last_token(fragment);
    std::size_t const distance = edit_distance(name, wanted);
    bool const is_part = wanted.size() >= 3 && distance + wanted.size() == name.size();
    if (distance <= 1 + wanted.size() / 4 || is_part)
        near.emplace(distance, fragment);
}

void add_members(std::vector<std::string>& fragments, tree const* object, std::string const& pointer) {
    if (object != nullptr && object->is(kind::object))
        for (tree const& member : object->children)
            fragments.push_back(pointer_below("#" + shortened(pointer, max_fragment_size), member.name));
}

/// Adds the outermost values that look like schemas, but for those that `defined_fragments` gives.
void add_wrapped_schemas(std::vector<std::string>& fragments, tree const& value, std::string const& pointer) {
    if (pointer.size() > max_fragment_size || pointer.ends_with("/components/schemas"))
        return;
    for (tree const& child : value.children) {
        if (!child.is(kind::container) || holds_data(child.name) ||
            is_among(child.name, {"$defs", "definitions"}))
            continue;
        std::string const below = pointer + segment_to(value, child);
        if (looks_like_schema(child))
            fragments.push_back("#" + below);
        else
            add_wrapped_schemas(fragments, child, below);
    }
}

} // namespace

tree const* child_at(tree const& value, pointer_token const& token) {
    if (!value.is(kind::array))
        return value.find(token.name);
    return token.index && *token.index < value.children.size() ? &value.children[*token.index] : nullptr;
}

std::vector<std::string> defined_fragments(tree const& value, std::string const& pointer, bool is_in_api) {
    std::vector<std::string> fragments;
    if (is_in_api) {
        for (located_schema const& found : schemas_below(value, pointer))
            fragments.push_back("#" + found.pointer);
        return fragments;
    }
    for (std::string const name : {"$defs", "definitions"}) {
        add_members(fragments, value.find(name), pointer + "/" + name);
        if (value.name == name)
            add_members(fragments, &value, pointer);
    }
    if (tree const* const components = value.find("components"))
        add_members(fragments, components->find("schemas"), pointer + "/components/schemas");
    return fragments;
}

std::vector<std::string> likely_fragments(tree const& value, std::string const& pointer) {
    std::vector<std::string> fragments = defined_fragments(value, pointer, false);
    if (value.name != "$defs" && value.name != "definitions")
        add_wrapped_schemas(fragments, value, pointer);
    return fragments;
}

std::string fragment_list(std::vector<std::string> const& fragments) {
    std::string text;
    for (std::size_t i = 0; i < std::min(fragments.size(), max_listed_fragments); ++i)
        text += (i == 0 ? "" : ", ") + shortened(fragments[i], max_fragment_size);
    if (fragments.size() > max_listed_fragments)
        text += fmt::format(" and {} more", fragments.size() - max_listed_fragments);
    return text;
}

std::string suggest_fragments(tree const& root, std::string const& missing,
                              std::map<std::string, tree const*> const& anchors) {
    ranked_fragments near;
    std::vector<std::string> known = defined_fragments(root, "", is_api_description(root));
    for (auto const& [anchor, schema] : anchors)
        known.push_back("#" + anchor);
    for (std::string const& fragment : known)
        if (!fragment.ends_with("/schema"))
            rank_if_near(near, fragment, last_token(missing));

    std::vector<std::string> siblings; // Of the first path segment that leads nowhere.
    tree const* value = &root;
    std::string pointer;
    for (pointer_token const& token : json_pointer::parse(missing).value_or(json_pointer{}).tokens) {
        tree const* const next = child_at(*value, token);
        if (next == nullptr) {
            add_members(siblings, value, pointer);
            for (std::string const& fragment : siblings)
                rank_if_near(near, fragment, last_token(pointer_below({}, token.name)));
            break;
        }
        value = next;
        append_pointer_segment(pointer, token.name);
    }

    std::vector<std::string> best;
    for (auto const& [distance, fragment] : near)
        if (best.size() < max_suggestions)
            best.push_back(fragment);
    if (!best.empty())
        return "; did you mean " + fragment_list(best) + "?";
    auto const& others = pointer.empty() || siblings.empty() ? known : siblings;
    return others.empty() ? "" : "; there is " + fragment_list(others);
}

} // namespace sluice::detail
