#include "compiler/openapi.hpp"

#include <algorithm>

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

void collect_schemas(tree const& value, std::string& pointer, std::vector<located_schema>& found) {
    std::size_t const size = pointer.size();
    for (std::uint64_t index = 0; index < value.children.size(); ++index) {
        tree const& child = value.children[index];
        if (value.is(kind::array))
            append_pointer_step(pointer, index);
        else
            append_pointer_step(pointer, std::string_view{child.name});
        if (is_schema_position(pointer))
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

bool is_api_description(tree const& root) {
    return openapi_version(root) != nullptr || version_member(root, "swagger") != nullptr;
}

bool is_schema_position(std::string_view pointer) {
    if (pointer.starts_with("/components/") && std::ranges::count(pointer, '/') <= 3)
        return pointer.starts_with(components_pointer);
    return pointer.ends_with("/schema") || pointer.ends_with("/itemSchema");
}

std::vector<located_schema> schemas_below(tree const& value, std::string const& pointer) {
    std::vector<located_schema> found;
    std::string path = pointer;
    collect_schemas(value, path, found);
    std::stable_partition(found.begin(), found.end(), [](located_schema const& one) {
        return one.pointer.starts_with(components_pointer);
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
