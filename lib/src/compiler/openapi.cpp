#include "compiler/openapi.hpp"

#include <algorithm>
#include <array>

#include "compiler/forms.hpp"
#include "value/bytes.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {
namespace {

constexpr std::string_view components_pointer = "/components/schemas/";

tree const* version_member(tree const& root, std::string_view name) {
    tree const* const version = root.find(name);
    // In YAML, `3.1` without quotes is a number.
    return version != nullptr && !version->text.empty() && is_digit(version->text.front()) ? version
                                                                                           : nullptr;
}

bool has_member_of(kind_set kinds, tree const& value, std::string_view name) {
    tree const* const member = value.find(name);
    return member != nullptr && member->is(kinds);
}

bool has_media_types(tree const& value) {
    return has_member_of(kind::object, value, "content") &&
           std::ranges::any_of(value.find("content")->children, [](tree const& type) {
               return is_one_of('/', type.name) && type.is(kind::object);
           });
}

bool is_parameter(tree const& value) {
    return has_member_of(kind::string, value, "in") && has_member_of(kind::string, value, "name") &&
           has_member_of(kind::object, value, "schema");
}

bool is_message(tree const& value) {
    return has_member_of(kind::object, value, "payload") &&
           (std::ranges::any_of(std::array{"name", "messageId", "summary", "contentType", "schemaFormat"},
                                [&](char const* name) { return has_member_of(kind::string, value, name); }) ||
            std::ranges::any_of(std::array{"traits", "bindings", "correlationId"}, [&](char const* name) {
                return value.find(name) != nullptr && !looks_like_schema(*value.find(name));
            }));
}

void collect_schemas(tree const& value, std::string& pointer, std::vector<located_schema>& found) {
    std::size_t const size = pointer.size();
    for (std::uint64_t index = 0; index < value.children.size(); ++index) {
        tree const& child = value.children[index];
        if (value.is(kind::array))
            append_pointer_segment(pointer, index);
        else
            append_pointer_segment(pointer, std::string_view{child.name});
        if (is_schema_position(pointer, child))
            found.push_back({&child, pointer});
        else if (child.name != "example" && child.name != "examples" &&
                 (!child.name.starts_with("x-") || value.name == "headers"))
            collect_schemas(child, pointer, found);
        pointer.resize(size);
    }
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
        if (child.is(kind::string))
            return child.name == "$id" || child.name == "$anchor" || child.name == "$dynamicAnchor";
        return has_identifiers(child);
    });
}

} // namespace sluice::detail
