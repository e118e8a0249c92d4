#include "compiler/registry.hpp"

#include <fmt/format.h>

#include "compiler/fragments.hpp"
#include "compiler/meta_schemas.hpp"
#include "compiler/openapi.hpp"
#include "compiler/uri.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr int longest_meta_schema_chain = 16;
constexpr std::size_t longest_shown_uri = 400;

std::string quoted_uri(std::string_view uri) {
    return in_quotes(display_uri(uri), longest_shown_uri);
}

std::string suggestions(resource const& searched, std::string const& missing) {
    std::vector<std::string> anchors;
    for (auto const& [name, schema] : searched.anchors)
        anchors.push_back(name);
    return suggest_fragments(*searched.root, missing, anchors);
}

std::string pointer_of(subschema_info const& at) {
    return at.location.substr(at.owner->source->label.size() + 1);
}

/// The rest of an OpenAPI document has no keywords, and as a schema would accept all data.
void refuse_if_openapi_structure(tree const& value, subschema_info const& at) {
    bool const is_whole = &value == &at.owner->source->root;
    if (is_whole && has_constraints(value, at.owner->rules))
        return;
    std::vector<std::string> const inside = defined_fragments(value, pointer_of(at), true);
    if (inside.empty() && has_constraints(value, at.owner->rules))
        return;
    std::string const cause = is_whole ? "an OpenAPI document is not a schema"
                                       : "this part of the OpenAPI document is not a schema";
    at.refuse(value, "",
              inside.empty() ? cause + ", and holds none"
                             : cause + "; name one of its schemas with a fragment: " + fragment_list(inside));
}

} // namespace

registry::registry(main_schema const& given, compile_options const& options, warning_list& warnings)
    : options_{options}, warnings_{warnings}, documents_{given, options} {}

tree const& registry::find_root() {
    resource const& main = add(documents_.main(), rules_of(options_.dialect));
    std::string const fragment = resolve_uri(default_base_uri, options_.base_uri).value().fragment;
    tree const* const root = find_fragment(main, fragment);
    if (root == nullptr)
        throw schema_error{
            printable_text(fmt::format("{}: the schema has no part #{}{}", main.source->name,
                                       shortened(fragment, longest_shown_uri), suggestions(main, fragment)))};
    warn_if_unconstrained(*root);
    return *root;
}

void registry::warn_if_unconstrained(tree const& root) {
    subschema_info const& at = info_of(root);
    if (root.children.empty() || has_constraints(root, at.owner->rules))
        return;
    std::vector<std::string> const parts = defined_fragments(root, pointer_of(at), false);
    std::string cause;
    if (!parts.empty())
        cause = "the schema has only definitions, so all data is valid; name one with a fragment: " +
                fragment_list(parts);
    else if (warnings_.is_empty() && std::ranges::none_of(root.children, is_keyword, &tree::name))
        cause = "the schema has no keywords, so all data is valid";
    if (!cause.empty())
        warnings_.add(warning_kind::accepts_everything, root, "", at.diagnostic(root, "", cause));
}

indexer registry::new_indexer(bool may_change_draft) {
    return indexer{
        [this](tree const& member, subschema_info const& at) { return dialect_named(member, at, 0); },
        may_change_draft};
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
    if (openapi_version(source.root) != nullptr)
        inherited = openapi_dialect(source);
    else if (!inherited.is_openapi_3_0())
        inherited.vocabularies |= vocabulary::array_ext;
    tree const* const declared = source.root.find("$schema");
    bool const may_change_draft = !options_.dialect && openapi_version(source.root) == nullptr &&
                                  (declared == nullptr || is_any_dialect(declared->text));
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
    auto const anchor = start.anchors.find(fragment);
    tree const* const schema =
        anchor != start.anchors.end() ? anchor->second : follow_pointer(start, fragment);
    if (schema == &start.source->root && is_api_description(*schema))
        refuse_if_openapi_structure(*schema, info_of(*schema));
    return schema;
}

tree const* registry::follow_pointer(resource const& start, std::string const& pointer) {
    auto const parsed = json_pointer::parse(pointer);
    if (!parsed)
        return nullptr;
    tree const* value = start.root;
    subschema_info at = info_of(*value);
    bool is_outside_schemas = value == &start.source->root && is_api_description(*value);
    for (pointer_token const& token : parsed->tokens) {
        value = step_into(*value, token);
        if (value == nullptr)
            return nullptr;
        at = {at.owner, pointer_below(std::move(at.location), std::string_view{token.name})};
        if (is_outside_schemas && !infos_.contains(value) && is_schema_position(pointer_of(at))) {
            indexer late = new_indexer(false);
            late.add_openapi_schema(*value, at);
            merge(std::move(late));
        }
        if (infos_.contains(value)) {
            at = info_of(*value);
            is_outside_schemas = false;
        }
    }
    if (!infos_.contains(value)) { // It stands under an unknown keyword.
        if (is_outside_schemas)
            refuse_if_openapi_structure(*value, at);
        indexer late = new_indexer(false);
        late.add_subschema(*value, at);
        merge(std::move(late));
    }
    return value;
}

registry::target const& registry::resolve(tree const& reference, subschema_info const& from) {
    auto& known = targets_[from.owner];
    auto const found = known.find(reference.text);
    return found != known.end() ? found->second
                                : known.emplace(reference.text, look_up(reference, from)).first->second;
}

registry::target registry::look_up(tree const& reference, subschema_info const& from) {
    std::string const step = pointer_below({}, std::string_view{reference.name});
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
    tree const* const schema = find_fragment(*found, uri->fragment);
    if (schema == nullptr)
        from.refuse(reference, step,
                    "the reference " + quoted_uri(reference.text) + " points to nothing" +
                        suggestions(*found, uri->fragment));
    return {schema, uri->fragment};
}

dialect_rules registry::openapi_dialect(document const& source) {
    tree const& version = *openapi_version(source.root);
    resource whole{source.uri, &source.root, &source, {}};
    subschema_info const at{&whole, source.label + "#"};
    if (version.text == "3.0.0" || version.text == "3.0.1" || version.text == "3.0.2")
        return {draft::draft4, rules_of(dialect::openapi_3_0).vocabularies, true};
    if (version.text == "3" || version.text == "3.0" || version.text.starts_with("3.0."))
        return rules_of(dialect::openapi_3_0);
    if (!version.text.starts_with("3."))
        at.refuse(version, "/openapi", "only OpenAPI 3 is known, got " + in_quotes(version.text));
    dialect_rules const usual{draft::draft2020_12, vocabulary::standard};
    tree const* const declared = source.root.find("jsonSchemaDialect");
    return declared != nullptr ? dialect_named(*declared, at, 0).value_or(usual) : usual;
}

std::optional<dialect_rules> registry::dialect_named(tree const& member, subschema_info const& at,
                                                     int depth) {
    if (auto const known = known_dialect(member.text); known || is_any_dialect(member.text))
        return known;
    dialect_rules rules = rules_of(options_.dialect);
    auto const uri = resolve_uri(at.owner->source->uri, member.text);
    document const* const meta = uri ? documents_.find(uri->document) : nullptr;
    if (meta == nullptr && options_.dialect)
        return rules;
    if (meta == nullptr)
        at.refuse(
            member, "/" + member.name,
            fmt::format("{} is not a known dialect: those are drafts 4, 6, 7, 2019-09 and 2020-12; choose "
                        "one with --dialect, or pass the meta-schema with --ref",
                        quoted_uri(member.text)));
    resource described{meta->uri, &meta->root, meta, {}};
    subschema_info const inside{&described, meta->label + "#"};
    tree const* const base = meta->root.find("$schema");
    if (base != nullptr && base != &member && depth < longest_meta_schema_chain)
        rules = dialect_named(*base, inside, depth + 1).value_or(rules);
    tree const* const vocabularies = meta->root.find("$vocabulary");
    if (vocabularies == nullptr || !vocabularies->is(kind::object) || rules.version < draft::draft2019_09)
        return rules;
    rules.vocabularies = vocabulary::core;
    for (tree const& listed : vocabularies->children) {
        if (known_vocabulary(listed.name) == 0 && listed.is_true())
            inside.refuse(listed, "/$vocabulary",
                          "the required vocabulary " + quoted_uri(listed.name) + " is unknown");
        rules.vocabularies |= known_vocabulary(listed.name);
    }
    return rules;
}

} // namespace sluice::detail
