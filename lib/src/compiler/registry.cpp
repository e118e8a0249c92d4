#include "compiler/registry.hpp"

#include <fmt/format.h>

#include "compiler/dialects.hpp"
#include "compiler/forms.hpp"
#include "compiler/fragments.hpp"
#include "compiler/meta_schemas.hpp"
#include "compiler/openapi.hpp"
#include "compiler/uri.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// A pointer leads through no more references than this, so that a cycle of them ends.
constexpr unsigned max_hops = 64;

/// `api` is the language of the description that the value is in, if it is in one.
std::string no_schema_message(tree const& value, std::string_view api,
                              std::vector<std::string> const& fragments) {
    std::string cause = fmt::format("this part of the {} document is not a schema", api);
    if (api.empty())
        cause = "this is a response, a message or another part of an API description, and not a schema";
    else if (is_api_description(value))
        cause = fmt::format("{} {} document is not a schema", api == "Swagger" ? "a" : "an", api);
    return fragments.empty()
               ? cause + ", and holds none"
               : cause + "; name one of its schemas with a fragment: " + fragment_list(fragments);
}

} // namespace

tree const& registry::find_root() {
    resource const& main = add(documents_.main(), rules_of(documents_.options().dialect));
    std::string const fragment =
        resolve_uri(default_base_uri, documents_.options().base_uri).value().fragment;
    tree const* const root = find_fragment(main, fragment);
    if (root == nullptr)
        throw schema_error{printable(fmt::format("{}: the schema has no part #{}{}", main.source->name,
                                                 shortened(fragment, max_shown_uri_size),
                                                 suggest_fragments(*main.root, fragment, main.anchors)))};
    return *root;
}

void registry::merge(indexer finished) {
    indexer& kept = indexes_.emplace_back(std::move(finished));
    if (infos_.empty())
        infos_.reserve(kept.subschemas.size());
    for (auto const& [schema, at] : kept.subschemas)
        infos_.emplace(schema, &at);
    for (resource& found : kept.resources) {
        resource& first = *resources_.emplace(found.uri, &found).first->second;
        if (first.root != found.root && first.root->hash() != found.root->hash())
            info_of(*found.root)
                .refuse(*found.root, "", "another schema has the id " + quoted_uri(found.uri));
        if (first.root == found.root && &first != &found) // An OpenAPI component with its own `$schema`.
            first.anchors.insert(found.anchors.begin(), found.anchors.end());
    }
    warnings_.merge(kept.warnings);
}

resource& registry::add(document const& source, dialect_rules inherited) {
    if (infos_.contains(&source.root))
        return *info_of(source.root).owner;
    std::optional<dialect_rules> const of_api = dialect_of_api(documents_, source);
    if (of_api)
        inherited = *of_api;
    else if (!inherited.is_old_openapi())
        inherited.vocabularies |= vocabulary::array_ext;
    tree const* const declared = source.root.find("$schema");
    bool const may_change_draft =
        !documents_.options().dialect && !of_api && (declared == nullptr || is_any_dialect(declared->text));
    while (!infos_.contains(&source.root)) {
        try {
            indexer attempt{documents_, may_change_draft};
            attempt.add_document(source, inherited);
            merge(std::move(attempt));
        } catch (older_draft_syntax const&) {
            if (!may_change_draft || inherited.version == draft::draft4)
                throw;
            inherited.version = static_cast<draft>(static_cast<int>(inherited.version) - 1);
        }
    }
    resource& added = *info_of(source.root).owner;
    resources_.emplace(source.uri, &added);
    return added;
}

resource const* registry::find_resource(std::string const& uri, dialect_rules inherited) {
    if (auto const known = resources_.find(uri); known != resources_.end())
        return known->second;
    if (document const* const found = documents_.find(uri)) {
        resource& whole = add(*found, inherited);
        // The URI may be the id of a schema inside the document.
        if (resources_.contains(uri) || !documents_.has_inner_id(*found, uri))
            return resources_.emplace(uri, &whole).first->second;
    }
    for (document const* listed : documents_.listed())
        add(*listed, inherited);
    auto const embedded = resources_.find(uri);
    return embedded != resources_.end() ? embedded->second : nullptr;
}

tree const* registry::find_fragment(resource const& start, std::string const& fragment) {
    std::optional<place> const found = walk(start, fragment, {});
    if (!found)
        return nullptr;
    refuse_if_no_schema(*found);
    if (!infos_.contains(found->value)) { // The value is under an unknown keyword.
        indexer late{documents_, false};
        late.add_subschema(*found->value, found->at);
        merge(std::move(late));
    }
    return found->value;
}

std::optional<registry::place> registry::walk(resource const& start, std::string const& fragment,
                                              place const& origin) {
    if (auto const anchor = start.anchors.find(fragment); anchor != start.anchors.end())
        return place{anchor->second, info_of(*anchor->second), {}, {}, origin.hops};
    auto const pointer = json_pointer::parse(fragment);
    if (!pointer)
        return std::nullopt;
    std::optional here = place{start.root, info_of(*start.root), {}, {}, origin.hops};
    if (start.root == &start.source->root)
        here->api = is_api_description(*start.root) ? api_language(*start.root) : origin.api;
    for (pointer_token const& token : pointer->tokens) {
        while (here && child_at(*here->value, token) == nullptr)
            here = behind_reference(*here);
        if (!here)
            return std::nullopt;
        enter(*here, token);
    }
    return here;
}

void registry::enter(place& here, pointer_token const& token) {
    here.value = child_at(*here.value, token);
    here.at = {here.at.owner, pointer_below(std::move(here.at.location), token.name)};
    append_pointer_segment(here.route, token.name);
    entered_.insert(here.value);
    if (!here.api.empty() && !infos_.contains(here.value) && is_schema_position(here.route, *here.value)) {
        indexer late{documents_, false};
        late.add_openapi_schema(*here.value, here.at);
        merge(std::move(late));
    }
    if (infos_.contains(here.value)) {
        here.at = info_of(*here.value);
        here.api = {};
    }
}

std::optional<registry::place> registry::behind_reference(place from) {
    tree const* const reference = typed_member(*from.value, "$ref", kind::string);
    if (reference == nullptr || ++from.hops > max_hops)
        return std::nullopt;
    auto const [owner, fragment] = resource_of(*reference, from.at);
    std::optional<place> found = walk(*owner, fragment, from);
    if (found)
        found->route = std::move(from.route);
    return found;
}

/// The rest of an API description has no keywords, and as a schema would accept all data.
void registry::refuse_if_no_schema(place const& named) {
    place end = named; // References may stand for parts of an API description.
    while (!end.api.empty() && end.value != &named.at.owner->source->root) {
        std::optional<place> next = behind_reference(end);
        if (!next)
            break;
        end = std::move(*next);
    }
    tree const& value = *end.value;
    if (end.api.empty() && !is_api_part(value))
        return;
    std::vector<std::string> const fragments = defined_fragments(value, named.route, true);
    // A schema may stand where the description's language has none, as under a vendor's extension.
    bool const is_schema_elsewhere = end.value != named.value
                                         ? looks_like_schema(value)
                                         : has_constraints(value, named.at.owner->rules) &&
                                               (fragments.empty() || is_api_description(value));
    if (is_api_part(value) || !is_schema_elsewhere)
        named.at.refuse(*named.value, "", no_schema_message(value, end.api, fragments));
}

registry::target const& registry::resolve(tree const& reference, subschema_info const& from) {
    auto& known = targets_[from.owner];
    if (auto const found = known.find(reference.text); found != known.end())
        return found->second;
    auto const [owner, fragment] = resource_of(reference, from);
    tree const* const schema = find_fragment(*owner, fragment);
    if (schema == nullptr)
        from.refuse(reference, "the reference " + quoted_uri(reference.text) + " points to nothing" +
                                   suggest_fragments(*owner->root, fragment, owner->anchors));
    return known.emplace(reference.text, target{schema, fragment}).first->second;
}

std::pair<resource const*, std::string> registry::resource_of(tree const& reference,
                                                              subschema_info const& from) {
    auto const uri = resolve_uri(from.owner->uri, reference.text);
    if (!uri)
        from.refuse(reference, "must be a URI reference, got " + quoted_uri(reference.text));
    resource const* found = find_resource(uri->document, from.owner->rules);
    auto const try_beside = [&](std::string const& base) {
        auto const nearby = found == nullptr ? resolve_uri(base, reference.text) : std::nullopt;
        if (nearby && nearby->document != uri->document)
            found = find_resource(nearby->document, from.owner->rules);
    };
    // A schema published under a web address still has its neighbours beside it on disk.
    try_beside(from.owner->source->uri);
    for (std::string const& base : from.owner->source->linked_uris)
        try_beside(base);
    if (found != nullptr)
        return {found, uri->fragment};
    std::string const& unreadable = documents_.first_unreadable();
    from.refuse(reference, "cannot find the schema " + quoted_uri(uri->document) +
                               "; nothing is fetched from a network, so pass it with --ref FILE, --ref DIR "
                               "or --ref URI_PREFIX=DIR" +
                               (unreadable.empty() ? "" : "; a file was passed over: " + unreadable));
}

} // namespace sluice::detail
