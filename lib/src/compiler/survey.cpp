#include "compiler/survey.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "compiler/forms.hpp"
#include "compiler/uri.hpp"
#include "value/json_text.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {
namespace {

std::string step_to(tree const& member) {
    return pointer_below({}, std::string_view{member.name});
}

bool is_hidden(tree const& schema, tree const& member, dialect_rules rules) {
    return rules.ref_hides_siblings() && member.name != "$ref" && schema.find("$ref") != nullptr;
}

bool fits_older_draft(tree const& member, draft version) {
    return std::ranges::any_of(keyword_entries(), [&](keyword_entry const& entry) {
        return entry.name == member.name && entry.last < version &&
               !form_fault(entry.value, member, entry.last);
    });
}

void add_anchor(tree const& schema, std::string const& name, place const& at) {
    if (at.owner->anchors.emplace(name, &schema).first->second != &schema)
        at.refuse(schema, "", "the anchor " + in_quotes(name) + " is defined twice");
}

} // namespace

void place::refuse(tree const& value, std::string_view pointer, std::string_view cause) const {
    throw schema_error{owner->source->remark(value, location + std::string{pointer}, cause)};
}

keyword_entry const* effective_keyword(tree const& schema, tree const& member, dialect_rules rules) {
    keyword_entry const* const entry = rules.find(member.name);
    if (entry == nullptr || is_hidden(schema, member, rules))
        return nullptr;
    bool const is_foreign = (entry->vocabulary & rules.vocabularies) == 0;
    return is_foreign && form_fault(entry->value, member, rules.version) ? nullptr : entry;
}

void survey::add_document(document const& source, dialect_rules rules) {
    resources.push_back({source.uri, &source.root, &source, rules});
    add_subschema(source.root, {&resources.back(), source.label + "#"});
}

void survey::add_subschema(tree const& schema, place at) {
    bool const is_switch =
        at.holder == keyword::additional_items || at.holder == keyword::additional_properties;
    if (auto const fault =
            form_fault(is_switch ? form::schema_or_boolean : form::schema, schema, at.owner->rules.version))
        at.refuse(schema, "", *fault);
    identify(schema, at);
    for (tree const& member : schema.children)
        add_keyword(schema, member, at);
    places.emplace(&schema, std::move(at));
}

void survey::identify(tree const& schema, place& at) {
    dialect_rules rules = at.owner->rules;
    bool const is_root = &schema == at.owner->root;
    tree const* const declared = schema.find("$schema");
    if (declared != nullptr && declared->is(kind::string) &&
        (is_root || schema.find("$id") != nullptr || schema.find("id") != nullptr))
        rules = find_dialect_(*declared, at).value_or(rules);
    if (is_root)
        at.owner->rules = rules;

    tree const* const id = schema.find(rules.id_keyword());
    if (id == nullptr || !id->is(kind::string) || (!is_root && is_hidden(schema, *id, rules)))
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

void survey::add_keyword(tree const& schema, tree const& member, place const& at) {
    dialect_rules const rules = at.owner->rules;
    keyword_entry const* const entry = rules.find(member.name);
    if (entry == nullptr)
        return remark_on_ignored(schema, member, at);
    if (auto const fault = form_fault(entry->value, member, rules.version)) {
        if ((entry->vocabulary & rules.vocabularies) == 0)
            return warn(member, at, "is ignored, because it " + *fault);
        if (fits_older_draft(member, rules.version))
            throw older_spelling{
                at.owner->source->remark(member, at.location + step_to(member),
                                         fmt::format("in {} it {}; this is how an older draft spells it",
                                                     name_of(rules.version), *fault))};
        at.refuse(member, step_to(member), *fault);
    }
    if (entry->constrains() && is_hidden(schema, member, rules))
        warn(member, at,
             fmt::format("is ignored beside $ref in {}; put both in an allOf", name_of(rules.version)));
    else if (member.name == "additionalItems")
        remark_on_ignored(schema, member, at);
    else if (entry->constrains() && schema.find(member.name) != &member)
        warn(member, at, "is given twice; only the last one counts");

    if (member.name == "$anchor" || member.name == "$dynamicAnchor")
        add_anchor(schema, member.text, at);
    if (member.name == "$dynamicAnchor")
        at.owner->dynamic_anchors[member.text] = &schema;
    if (member.name == "$recursiveAnchor" && member.is_true() && &schema == at.owner->root)
        at.owner->dynamic_anchors[""] = &schema;
    for_each_subschema(entry->value, member, [&](tree const& subschema, std::string const& pointer) {
        add_subschema(subschema,
                      {at.owner, at.location + step_to(member) + pointer, keyword_named(member.name)});
    });
}

void survey::remark_on_ignored(tree const& schema, tree const& member, place const& at) {
    draft const version = at.owner->rules.version;
    if (member.name == "additionalItems") {
        tree const* const items = schema.find("items");
        if (schema.find("prefixItems") != nullptr && version == draft::draft2020_12)
            warn(member, at, "has no effect in 2020-12; after prefixItems, write \"items\"");
        else if (items == nullptr || !items->is(kind::array))
            warn(member, at, "has no effect, because \"items\" is not an array of schemas");
        return;
    }
    if (may_change_draft_ && member.name == "$recursiveRef" && version == draft::draft2020_12)
        throw older_spelling{
            at.owner->source->remark(member, at.location + step_to(member), "belongs to 2019-09")};
    std::string_view const meant = keyword_meant_by(member.name);
    if (meant == member.name)
        warn(member, at,
             fmt::format("is ignored, because it is not a keyword of this dialect ({})", name_of(version)));
    else if (!meant.empty() && !member.name.starts_with("x-"))
        warn(member, at, fmt::format("is not a keyword, and is ignored; did you mean \"{}\"?", meant));
}

void survey::warn(tree const& member, place const& at, std::string_view text) {
    warnings.push_back(at.owner->source->remark(member, at.location + step_to(member),
                                                fmt::format("{} {}", in_quotes(member.name), text)));
}

} // namespace sluice::detail
