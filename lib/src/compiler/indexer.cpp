#include "compiler/indexer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "compiler/forms.hpp"
#include "compiler/openapi.hpp"
#include "compiler/uri.hpp"
#include "patterns/syntax.hpp"
#include "value/json_text.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {
namespace {

/// Each subschema repeats the names above it, so a small document could fill memory.
constexpr std::size_t max_location_mebibytes = 128;

std::string step_to(tree const& member) {
    return pointer_below({}, std::string_view{member.name});
}

bool is_hidden_by_ref(tree const& schema, tree const& member, dialect_rules rules) {
    return rules.ref_hides_siblings() && member.name != "$ref" && schema.find("$ref") != nullptr;
}

bool fits_older_draft(tree const& member, draft version) {
    return std::ranges::any_of(keyword_entries(), [&](keyword_entry const& entry) {
        return entry.name == member.name && entry.last < version &&
               !form_error(entry.value, member, entry.last);
    });
}

/// A YAML alias makes an equal copy, which names nothing new.
void add_anchor(tree const& schema, std::string const& name, subschema_info const& at) {
    tree const* const first = at.owner->anchors.emplace(name, &schema).first->second;
    if (first != &schema && first->hash() != schema.hash())
        at.refuse(schema, "", "the anchor " + in_quotes(name) + " is defined twice");
}

} // namespace

std::string subschema_info::diagnostic(tree const& value, std::string_view pointer,
                                       std::string_view text) const {
    return owner->source->diagnostic(value, location + std::string{pointer}, text);
}

void subschema_info::refuse(tree const& value, std::string_view pointer, std::string_view cause) const {
    throw schema_error{diagnostic(value, pointer, cause)};
}

keyword_entry const* effective_keyword(tree const& schema, tree const& member, dialect_rules rules) {
    keyword_entry const* const entry = rules.find(member.name);
    if (entry == nullptr || is_hidden_by_ref(schema, member, rules))
        return nullptr;
    bool const is_foreign = (entry->vocabulary & rules.vocabularies) == 0;
    return is_foreign && form_error(entry->value, member, rules.version) ? nullptr : entry;
}

bool has_constraints(tree const& schema, dialect_rules rules) {
    return std::ranges::any_of(schema.children, [&](tree const& member) {
        keyword_entry const* const entry = effective_keyword(schema, member, rules);
        return entry != nullptr && entry->constrains();
    });
}

void indexer::add_document(document const& source, dialect_rules rules) {
    resource& whole = resources.emplace_back(resource{source.uri, &source.root, &source, rules});
    add_subschema(source.root, {&whole, source.label + "#"});
    if (openapi_version(source.root) == nullptr || rules.is_openapi_3_0())
        return;
    // Other schemas wait for a reference, so that a fault in one that is not used stops nothing.
    for (located_schema const& found : schemas_below(source.root, ""))
        if (has_identifiers(*found.schema))
            add_openapi_schema(*found.schema, {&whole, source.label + "#" + found.pointer});
}

void indexer::add_openapi_schema(tree const& schema, subschema_info at) {
    tree const* const declared = schema.find("$schema");
    if (declared != nullptr && declared->is(kind::string) && !at.owner->rules.is_openapi_3_0()) {
        resource const& whole = *at.owner;
        at.owner = &resources.emplace_back(resource{whole.uri, whole.root, whole.source,
                                                    find_dialect_(*declared, at).value_or(whole.rules)});
    }
    add_subschema(schema, std::move(at));
}

void indexer::add_subschema(tree const& schema, subschema_info at) {
    bool const is_switch =
        at.parent_keyword == keyword::additional_items || at.parent_keyword == keyword::additional_properties;
    if (auto const fault =
            form_error(is_switch ? form::schema_or_boolean : form::schema, schema, at.owner->rules.version))
        at.refuse(schema, "", *fault);
    location_bytes_ += at.location.size();
    if (location_bytes_ > max_location_mebibytes << 20U)
        throw schema_error{printable_text(fmt::format("{}: the pointers to its subschemas take over {} MiB",
                                                      at.owner->source->name, max_location_mebibytes))};
    identify(schema, at);
    for (tree const& member : schema.children)
        add_keyword(schema, member, at);
    subschemas.emplace_back(&schema, std::move(at));
}

void indexer::identify(tree const& schema, subschema_info& at) {
    dialect_rules rules = at.owner->rules;
    bool const is_root = &schema == at.owner->root;
    tree const* const declared = schema.find("$schema");
    // In an OpenAPI document, `$schema` is for editors, and names the schema of such documents.
    bool const may_declare = is_root ? openapi_version(schema) == nullptr || has_constraints(schema, rules)
                                     : !rules.is_openapi_3_0();
    if (declared != nullptr && declared->is(kind::string) && may_declare &&
        (is_root || schema.find("$id") != nullptr || schema.find("id") != nullptr))
        rules = find_dialect_(*declared, at).value_or(rules);
    if (is_root)
        at.owner->rules = rules;

    tree const* const id = rules.is_openapi_3_0() ? nullptr : schema.find(rules.id_keyword());
    if (id == nullptr || !id->is(kind::string) || (!is_root && is_hidden_by_ref(schema, *id, rules)))
        return;
    auto const uri = resolve_uri(at.owner->uri, id->text);
    if (!uri)
        at.refuse(*id, step_to(*id), "must be a URI, got " + in_quotes(id->text));
    if (is_root)
        at.owner->uri = uri->document;
    else if (uri->document != at.owner->uri)
        at.owner = &resources.emplace_back(resource{uri->document, &schema, at.owner->source, rules});
    // Generators often give each subschema its own pointer as an id, which names nothing new.
    if (!uri->fragment.empty() && !uri->fragment.starts_with('/'))
        at.owner->anchors.emplace(uri->fragment, &schema);
}

void indexer::add_keyword(tree const& schema, tree const& member, subschema_info const& at) {
    dialect_rules const rules = at.owner->rules;
    keyword_entry const* const entry = rules.find(member.name);
    if (entry == nullptr)
        return member.name == "additionalItems" ? warn_if_idle(schema, member, at)
                                                : warn_of_unknown(member, at);
    if (auto const fault = form_error(entry->value, member, rules.version)) {
        if ((entry->vocabulary & rules.vocabularies) == 0)
            return warn(warning_kind::malformed_extension, member, at, "is ignored, because it " + *fault);
        if (fits_older_draft(member, rules.version))
            throw older_draft_syntax{at.diagnostic(
                member, step_to(member),
                fmt::format("in {} it {}; this is how an older draft spells it", rules.name(), *fault))};
        at.refuse(member, step_to(member), *fault);
    }
    if (entry->value == form::regex)
        check_pattern(member.text, member, at);
    if (entry->value == form::schemas_by_regex)
        for (tree const& rule : member.children)
            check_pattern(rule.name, member, at);
    if (entry->constrains())
        warn_if_idle(schema, member, at);

    if (entry->value == form::anchor || entry->value == form::old_anchor)
        add_anchor(schema, member.text, at);
    if (entry->name == "$dynamicAnchor")
        at.owner->dynamic_anchors[member.text] = &schema;
    if (entry->name == "$recursiveAnchor" && member.is_true() && &schema == at.owner->root)
        at.owner->dynamic_anchors[""] = &schema;
    if (!holds_subschemas(entry->value))
        return;
    std::string const location = at.location + step_to(member);
    keyword const word = keyword_named(member.name);
    for_each_subschema(entry->value, member, [&](tree const& subschema, std::string const& pointer) {
        add_subschema(subschema, {at.owner, location + pointer, word});
    });
}

void indexer::check_pattern(std::string const& source, tree const& member, subschema_info const& at) {
    auto const [known, is_new] = foreign_spellings_.try_emplace(source);
    try {
        if (is_new) {
            parse_pattern(source, pattern_syntax::lenient);
            known->second = foreign_spelling(source);
        }
    } catch (pattern_error const& fault) {
        at.refuse(member, step_to(member),
                  in_quotes(source) + " is not an ECMA-262 regular expression: " + fault.what());
    }
    if (!known->second.empty())
        warnings.add(warning_kind::foreign_pattern, member, known->second,
                     at.diagnostic(member, step_to(member),
                                   shortened(known->second) +
                                       " is not ECMA-262, and is read as Python and Go mean it; other "
                                       "validators may refuse it"));
}

void indexer::warn_if_idle(tree const& schema, tree const& member, subschema_info const& at) {
    dialect_rules const rules = at.owner->rules;
    if (is_hidden_by_ref(schema, member, rules)) {
        warn(warning_kind::ignored_beside_ref, member, at,
             fmt::format("is ignored beside $ref in {}; {}", rules.name(),
                         member.name == "nullable" ? "put it beside the target's \"type\""
                                                   : "put both in an allOf"));
    } else if (member.name == "additionalItems") {
        tree const* const items = schema.find("items");
        if (schema.find("prefixItems") != nullptr && rules.version == draft::draft2020_12)
            warn(warning_kind::idle_additional_items, member, at,
                 "has no effect in 2020-12; after prefixItems, write \"items\"");
        else if (items == nullptr || !items->is(kind::array))
            warn(warning_kind::idle_additional_items, member, at,
                 "has no effect, because \"items\" is not an array of schemas");
    } else if (schema.find(member.name) != &member) {
        warn(warning_kind::repeated_keyword, member, at, "is given twice; only the last one counts");
    } else if (member.name == "nullable" && member.is_true() && schema.find("type") == nullptr) {
        if (!rules.has_untyped_nullable &&
            std::ranges::any_of(std::array{"allOf", "anyOf", "oneOf"},
                                [&](char const* name) { return schema.find(name) != nullptr; }))
            warn(warning_kind::nullable_without_type, member, at,
                 "has no effect without \"type\" beside it, since OpenAPI 3.0.3");
    }
}

void indexer::warn_of_unknown(tree const& member, subschema_info const& at) {
    dialect_rules const rules = at.owner->rules;
    if (may_change_draft_ && member.name == "$recursiveRef" && rules.version == draft::draft2020_12)
        throw older_draft_syntax{at.diagnostic(member, step_to(member), "belongs to 2019-09")};
    if (member.name.starts_with("x-"))
        return;
    std::string_view const meant = keyword_meant_by(member.name);
    if (member.name == "nullable") {
        if (member.is_true())
            warn(warning_kind::nullable_outside_openapi, member, at,
                 "is ignored outside OpenAPI 3.0; add \"null\" to \"type\", or pass --dialect openapi-3.0 "
                 "for a schema that names no dialect");
    } else if (meant == member.name) {
        warn(warning_kind::keyword_of_other_dialect, member, at,
             fmt::format("is ignored, because it is not a keyword of this dialect ({})", rules.name()));
    } else if (!meant.empty()) {
        warn(warning_kind::misspelled_keyword, member, at,
             fmt::format("is not a keyword, and is ignored; did you mean \"{}\"?", meant));
    }
}

void indexer::warn(warning_kind kind, tree const& member, subschema_info const& at, std::string_view text) {
    warnings.add(kind, member, member.name,
                 at.diagnostic(member, step_to(member), fmt::format("{} {}", in_quotes(member.name), text)));
}

} // namespace sluice::detail
