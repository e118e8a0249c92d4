#include "compiler/openapi.hpp"

#include <algorithm>

#include "compiler/forms.hpp"
#include "compiler/uri.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::string_view components_pointer = "/components/schemas/";

tree const* version_member(tree const& root, std::string_view name) {
    tree const* const version = root.find(name);
    // In YAML, `3.1` without quotes is a number.
    bool const is_version = version != nullptr && !version->text.empty() && is_digit(version->text.front());
    return is_version ? version : nullptr;
}

bool has_member_of(kind_set kinds, tree const& value, std::string_view name) {
    return typed_member(value, name, kinds) != nullptr;
}

bool has_media_types(tree const& value) {
    auto const is_media_type = [](tree const& type) {
        return is_one_of('/', type.name) && type.is(kind::object);
    };
    tree const* const content = typed_member(value, "content", kind::object);
    return content != nullptr && std::ranges::any_of(content->children, is_media_type);
}

bool is_parameter(tree const& value) {
    return has_member_of(kind::string, value, "in") && has_member_of(kind::string, value, "name") &&
           has_member_of(kind::object, value, "schema");
}

bool is_message(tree const& value) {
    if (!has_member_of(kind::object, value, "payload"))
        return false;
    for (char const* const name : {"traits", "bindings", "correlationId"})
        if (value.find(name) != nullptr && !looks_like_schema(*value.find(name)))
            return true;
    auto const names = {"name", "messageId", "summary", "contentType", "schemaFormat"};
    return std::ranges::any_of(names, [&](auto name) { return has_member_of(kind::string, value, name); });
}

void collect_schemas(tree const& value, std::string& pointer, std::vector<located_schema>& found) {
    std::size_t const size = pointer.size();
    for (tree const& child : value.children) {
        pointer += segment_to(value, child);
        if (is_schema_position(pointer, child))
            found.push_back({&child, pointer});
        else if (!is_among(child.name, {"example", "examples"}) &&
                 (!child.name.starts_with("x-") || value.name == "headers"))
            collect_schemas(child, pointer, found);
        pointer.resize(size);
    }
}

/// `Cat` for `#/components/schemas/Cat`, `#Cat` and `pets/Cat.yaml`.
std::string component_name(resolved_uri const& target) {
    if (target.fragment.empty())
        return std::filesystem::path{percent_decoded(target.document)}.stem().string();
    auto const pointer = json_pointer::parse(target.fragment);
    return pointer ? pointer->tokens.back().name : target.fragment;
}

} // namespace

tree const* openapi_version(tree const& root) {
    return version_member(root, "openapi");
}

bool is_swagger(tree const& root) {
    return version_member(root, "swagger") != nullptr;
}

std::string_view api_language(tree const& root) {
    if (openapi_version(root) != nullptr)
        return "OpenAPI";
    return is_swagger(root) ? "Swagger" : version_member(root, "asyncapi") != nullptr ? "AsyncAPI" : "";
}

bool is_api_part(tree const& value) {
    return (has_media_types(value) || is_parameter(value) || is_message(value)) && !looks_like_schema(value);
}

bool is_schema_position(std::string_view pointer, tree const& value) {
    // AsyncAPI 3 may wrap a schema, to name its format.
    if (has_member_of(kind::string, value, "schemaFormat") && value.find("schema") != nullptr)
        return false;
    auto const depth = std::ranges::count(pointer, '/');
    if (pointer.starts_with("/components/") && depth <= 3)
        return pointer.starts_with(components_pointer);
    return (pointer.starts_with("/definitions/") && depth == 2) || pointer.ends_with("/schema") ||
           pointer.ends_with("/itemSchema") || pointer.ends_with("/payload");
}

std::vector<located_schema> schemas_below(tree const& value, std::string const& pointer) {
    std::vector<located_schema> found;
    std::string path = pointer;
    collect_schemas(value, path, found);
    std::stable_partition(found.begin(), found.end(), [](located_schema const& one) {
        return one.pointer.starts_with(components_pointer) || one.pointer.starts_with("/definitions/");
    });
    return found;
}

bool has_identifiers(tree const& schema) {
    return std::ranges::any_of(schema.children, [](tree const& child) {
        return child.is(kind::string) ? is_among(child.name, {"$id", "$anchor", "$dynamicAnchor"})
                                      : has_identifiers(child);
    });
}

std::optional<discriminator_rule> lower_discriminator(tree const& schema, std::string_view base_uri,
                                                      std::vector<edge> const& edges) {
    tree const* const given = schema.find("discriminator");
    tree const* const property =
        given != nullptr ? typed_member(*given, "propertyName", kind::string) : nullptr;
    if (property == nullptr)
        return std::nullopt;
    role const group = std::ranges::count(edges, role::one, &edge::as) != 0 ? role::one : role::any;
    auto index = static_cast<std::uint32_t>(std::ranges::find(edges, group, &edge::as) - edges.begin());
    if (index == edges.size())
        return std::nullopt;

    std::map<resolved_uri, std::uint32_t> by_uri;
    std::map<std::string, std::uint32_t> by_name;
    for (tree const& branch : schema.find(group == role::one ? "oneOf" : "anyOf")->children) {
        tree const* const reference = branch.find("$ref");
        auto const target = reference != nullptr ? resolve_uri(base_uri, reference->text) : std::nullopt;
        if (target) {
            by_uri.emplace(*target, index);
            by_name.emplace(component_name(*target), index);
        }
        ++index;
    }

    discriminator_rule rule{property->text, group};
    tree const* const mapping = typed_member(*given, "mapping", kind::object);
    if (mapping != nullptr) {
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
