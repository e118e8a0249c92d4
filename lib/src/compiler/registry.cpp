#include "compiler/registry.hpp"

#include <fmt/format.h>

#include "compiler/meta_schemas.hpp"
#include "compiler/uri.hpp"
#include "value/json_text.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {
namespace {

constexpr int longest_meta_schema_chain = 16;
constexpr std::size_t longest_shown_uri = 400;

tree const* step_into(tree const& value, pointer_token const& token) {
    if (!value.is(kind::array))
        return value.find(token.name);
    return token.index && *token.index < value.children.size() ? &value.children[*token.index] : nullptr;
}

std::string quoted_uri(std::string_view uri) {
    return in_quotes(shown(uri), longest_shown_uri);
}

} // namespace

registry::registry(std::string_view main_text, std::string const& name, compile_options const& options)
    : options_{options}, documents_{main_text, name, options} {
    add(documents_.main(), {options.dialect.value_or(draft::draft2020_12)});
}

survey registry::new_survey(bool may_change_draft) {
    return survey{[this](tree const& member, place const& at) { return dialect_named(member, at, 0); },
                  may_change_draft};
}

void registry::adopt(survey finished) {
    survey const& kept = surveys_.emplace_back(std::move(finished));
    for (resource const& found : kept.resources) {
        tree const& first = *resources_.emplace(found.uri, &found).first->second->root;
        if (&first != found.root && first.hash() != found.root->hash())
            kept.places.at(found.root)
                .refuse(*found.root, "", "another schema has the id " + quoted_uri(found.uri));
    }
    for (auto const& [schema, at] : kept.places)
        places_.emplace(schema, &at);
    for (std::string const& warning : kept.warnings)
        if (options_.on_warning)
            options_.on_warning(warning);
}

resource const& registry::add(document const& source, dialect_rules inherited) {
    tree const* const declared = source.root.find("$schema");
    bool const may_change_draft =
        !options_.dialect && (declared == nullptr || is_any_dialect(declared->text));
    inherited.vocabularies |= vocabulary::array_ext;
    while (!places_.contains(&source.root)) {
        try {
            survey attempt = new_survey(may_change_draft);
            attempt.add_document(source, inherited);
            adopt(std::move(attempt));
        } catch (older_spelling const&) {
            if (!may_change_draft || inherited.version == draft::draft4)
                throw;
            inherited.version = static_cast<draft>(static_cast<int>(inherited.version) - 1);
        }
    }
    resource const& added = *place_of(source.root).owner;
    resources_.emplace(source.uri, &added);
    return added;
}

resource const* registry::find_resource(std::string const& uri, dialect_rules inherited) {
    if (auto const known = resources_.find(uri); known != resources_.end())
        return known->second;
    if (document const* const found = documents_.find(uri))
        return &add(*found, inherited);
    for (document const* listed : documents_.listed())
        add(*listed, inherited);
    auto const embedded = resources_.find(uri);
    return embedded != resources_.end() ? embedded->second : nullptr;
}

tree const* registry::follow_pointer(resource const& start, std::string const& pointer) {
    auto const parsed = json_pointer::parse(pointer);
    if (!parsed)
        return nullptr;
    tree const* value = start.root;
    place at = place_of(*value);
    for (pointer_token const& token : parsed->tokens) {
        value = step_into(*value, token);
        if (value == nullptr)
            return nullptr;
        at = places_.contains(value)
                 ? place_of(*value)
                 : place{at.owner, pointer_below(at.location, std::string_view{token.name})};
    }
    if (!places_.contains(value)) { // It stands under an unknown keyword.
        survey late = new_survey(false);
        late.add_subschema(*value, at);
        adopt(std::move(late));
    }
    return value;
}

registry::target registry::resolve(tree const& reference, place const& from) {
    std::string const step = pointer_below({}, std::string_view{reference.name});
    auto const uri = resolve_uri(from.owner->uri, reference.text);
    if (!uri)
        from.refuse(reference, step, "must be a URI reference, got " + quoted_uri(reference.text));
    resource const* found = find_resource(uri->document, from.owner->rules);
    // A schema published under a web address still has its neighbours beside it on disk.
    if (auto const nearby = resolve_uri(from.owner->source->uri, reference.text);
        found == nullptr && nearby && nearby->document != uri->document)
        found = find_resource(nearby->document, from.owner->rules);
    if (found == nullptr)
        from.refuse(
            reference, step,
            fmt::format("cannot find the schema {}; nothing is fetched from a network, so pass it with "
                        "--ref FILE or --ref URI_PREFIX=DIR",
                        quoted_uri(uri->document)));
    auto const anchor = found->anchors.find(uri->fragment);
    tree const* const schema =
        anchor != found->anchors.end() ? anchor->second : follow_pointer(*found, uri->fragment);
    if (schema == nullptr)
        from.refuse(reference, step, "the reference " + quoted_uri(reference.text) + " points to nothing");
    return {schema, uri->fragment};
}

std::optional<dialect_rules> registry::dialect_named(tree const& member, place const& at, int depth) {
    if (auto const known = known_dialect(member.text); known || is_any_dialect(member.text))
        return known;
    auto const uri = resolve_uri(at.owner->source->uri, member.text);
    document const* const meta = uri ? documents_.find(uri->document) : nullptr;
    if (meta == nullptr)
        at.refuse(
            member, "/$schema",
            fmt::format("{} is not a known dialect: those are drafts 4, 6, 7, 2019-09 and 2020-12; pass a "
                        "meta-schema of your own with --ref",
                        quoted_uri(member.text)));
    resource described{meta->uri, &meta->root, meta, {}};
    place const inside{&described, meta->label + "#"};
    tree const* const base = meta->root.find("$schema");
    dialect_rules rules;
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
