#include "compiler/registry.hpp"

#include <fmt/format.h>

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

std::string suggestions(resource const& searched, std::string const& missing) {
    std::vector<std::string> anchors;
    for (auto const& [name, schema] : searched.anchors)
        anchors.push_back(name);
    return suggest_fragments(*searched.root, missing, anchors);
}

tree const* reference_in(tree const& value) {
    tree const* const reference = value.find("$ref");
    return reference != nullptr && reference->is(kind::string) ? reference : nullptr;
}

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

registry::registry(main_schema const& given, compile_options const& options, warning_list& warnings)
    : options_{options}, warnings_{warnings}, documents_{given, options}, dialects_{documents_,
                                                                                    options.dialect} {}

tree const& registry::find_root() {
    resource const& main = add(documents_.main(), rules_of(options_.dialect));
    std::string const fragment = resolve_uri(default_base_uri, options_.base_uri).value().fragment;
    tree const* const root = find_fragment(main, fragment);
    if (root == nullptr)
        throw schema_error{printable_text(fmt::format("{}: the schema has no part #{}{}", main.source->name,
                                                      shortened(fragment, max_shown_uri_size),
                                                      suggestions(main, fragment)))};
    return *root;
}

indexer registry::new_indexer(bool may_change_draft) {
    return indexer{
        [this](tree const& member, subschema_info const& at) { return dialects_.named_by(member, at); },
        may_change_draft};
}

void registry::merge(indexer finished) {
    indexer& kept = indexes_.emplace_back(std::move(finished));
    if (infos_.empty())
        infos_.reserve(kept.subschemas.size());
    for (auto const& [schema, at] : kept.subschemas)
        infos_.emplace(schema, &at);
    for (resource& found : kept.run_resources) {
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
    std::optional<dialect_rules> const of_api = dialects_.of_api_description(source);
    if (of_api)
        inherited = *of_api;
    else if (!inherited.is_old_openapi())
        inherited.vocabularies |= vocabulary::array_ext;
    tree const* const declared = source.root.find("$schema");
    bool const may_change_draft =
        !options_.dialect && !of_api && (declared == nullptr || is_any_dialect(declared->text));
    while (!infos_.contains(&source.root)) {
        try {
            indexer attempt = new_indexer(may_change_draft);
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
        // The id may be that of a schema inside it.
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
    if (!infos_.contains(found->value)) { // It stands under an unknown keyword.
        indexer late = new_indexer(false);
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
        while (here && step_into(*here->value, token) == nullptr)
            here = behind_reference(*here);
        if (!here)
            return std::nullopt;
        enter(*here, token);
    }
    return here;
}

void registry::enter(place& here, pointer_token const& token) {
    here.value = step_into(*here.value, token);
    here.at = {here.at.owner, pointer_below(std::move(here.at.location), std::string_view{token.name})};
    append_pointer_segment(here.route, std::string_view{token.name});
    entered_.insert(here.value);
    if (!here.api.empty() && !infos_.contains(here.value) && is_schema_position(here.route, *here.value)) {
        indexer late = new_indexer(false);
        late.add_openapi_schema(*here.value, here.at);
        merge(std::move(late));
    }
    if (infos_.contains(here.value)) {
        here.at = info_of(*here.value);
        here.api = {};
    }
}

std::optional<registry::place> registry::behind_reference(place from) {
    tree const* const reference = reference_in(*from.value);
    if (reference == nullptr || ++from.hops > max_hops)
        return std::nullopt;
    auto const [owner, fragment] = resource_of(*reference, from.at);
    std::optional<place> found = walk(*owner, fragment, from);
    if (found)
        found->route = std::move(from.route);
    return found;
}

registry::place registry::behind_api_references(place const& from) {
    place here = from;
    while (!here.api.empty() && here.value != &from.at.owner->source->root) {
        std::optional<place> next = behind_reference(here);
        if (!next)
            break;
        here = std::move(*next);
    }
    return here;
}

/// The rest of an API description has no keywords, and as a schema would accept all data.
void registry::refuse_if_no_schema(place const& named) {
    place const end = behind_api_references(named);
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
    auto const found = known.find(reference.text);
    return found != known.end() ? found->second
                                : known.emplace(reference.text, look_up(reference, from)).first->second;
}

std::pair<resource const*, std::string> registry::resource_of(tree const& reference,
                                                              subschema_info const& from) {
    std::string const step = step_to(reference);
    auto const uri = resolve_uri(from.owner->uri, reference.text);
    if (!uri)
        from.refuse(reference, step, "must be a URI reference, got " + quoted_uri(reference.text));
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
    if (found == nullptr)
        from.refuse(
            reference, step,
            fmt::format("cannot find the schema {}; nothing is fetched from a network, so pass it with "
                        "--ref FILE, --ref DIR or --ref URI_PREFIX=DIR{}{}",
                        quoted_uri(uri->document),
                        documents_.first_unreadable().empty() ? "" : "; a file was passed over: ",
                        documents_.first_unreadable()));
    return {found, uri->fragment};
}

registry::target registry::look_up(tree const& reference, subschema_info const& from) {
    auto const [owner, fragment] = resource_of(reference, from);
    tree const* const schema = find_fragment(*owner, fragment);
    if (schema == nullptr)
        from.refuse(reference, step_to(reference),
                    "the reference " + quoted_uri(reference.text) + " points to nothing" +
                        suggestions(*owner, fragment));
    return {schema, fragment};
}

} // namespace sluice::detail
