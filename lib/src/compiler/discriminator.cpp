#include "compiler/discriminator.hpp"

#include "compiler/uri.hpp"

namespace sluice::detail {
namespace {

/// `Cat` for `#/components/schemas/Cat`, `#Cat` and `pets/Cat.yaml`.
std::string component_name(resolved_uri const& target) {
    if (target.fragment.empty())
        return std::filesystem::path{percent_decoded(target.document)}.stem().string();
    auto const pointer = json_pointer::parse(target.fragment);
    return pointer ? pointer->tokens.back().name : target.fragment;
}

} // namespace

std::optional<discriminator_rule> lower_discriminator(tree const& schema, std::string_view base_uri,
                                                      std::vector<edge> const& edges) {
    tree const* const given = schema.find("discriminator");
    tree const* const property = given != nullptr ? given->find("propertyName") : nullptr;
    if (property == nullptr || !property->is(kind::string))
        return std::nullopt;
    role const group = std::ranges::count(edges, role::one, &edge::as) != 0 ? role::one : role::any;
    auto index = static_cast<std::uint32_t>(std::ranges::find(edges, group, &edge::as) - edges.begin());
    if (index == edges.size())
        return std::nullopt;

    std::map<resolved_uri, std::uint32_t> by_uri;
    std::map<std::string, std::uint32_t> by_name;
    for (tree const& branch : schema.find(group == role::one ? "oneOf" : "anyOf")->children) {
        tree const* const reference = branch.find("$ref");
        if (auto const target =
                reference != nullptr ? resolve_uri(base_uri, reference->text) : std::nullopt) {
            by_uri.emplace(*target, index);
            by_name.emplace(component_name(*target), index);
        }
        ++index;
    }

    discriminator_rule rule{property->text, group};
    tree const* const mapping = given->find("mapping");
    if (mapping != nullptr && mapping->is(kind::object)) {
        for (tree const& entry : mapping->children) {
            auto const target = resolve_uri(base_uri, entry.text);
            if (by_name.contains(entry.text))
                rule.branches.emplace(entry.name, by_name.at(entry.text));
            else if (target && by_uri.contains(*target))
                rule.branches.emplace(entry.name, by_uri.at(*target));
        }
    }
    for (auto const& [name, branch] : by_name)
        if (mapping == nullptr || mapping->find(name) == nullptr)
            rule.branches.emplace(name, branch);
    return rule.branches.empty() ? std::nullopt : std::optional{std::move(rule)};
}

} // namespace sluice::detail
