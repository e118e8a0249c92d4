#include "compiler/indexer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "compiler/dialects.hpp"
#include "compiler/forms.hpp"
#include "compiler/keyword_warnings.hpp"
#include "compiler/openapi.hpp"
#include "compiler/uri.hpp"
#include "patterns/syntax.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Each subschema repeats the names above it, so a small document could fill memory.
constexpr std::size_t max_location_mebibytes = 128;

/// The first `Infinity` or `NaN` in the value, or null.
tree const* find_non_finite(tree const& value) {
    if (value.kind == kind::none)
        return &value;
    for (tree const& child : value.children)
        if (tree const* const found = find_non_finite(child))
            return found;
    return nullptr;
}

void warn_if_non_finite(schema_member const& annotation) {
    if (tree const* const number = find_non_finite(annotation.member))
        annotation.warn(warning_kind::non_finite_number,
                        "holds " + number->text + ", which is not JSON; other validators may refuse it");
}

bool fits_older_draft(tree const& member, draft version) {
    return std::ranges::any_of(keyword_entries(), [&](keyword_entry const& entry) {
        return entry.name == member.name && entry.last < version &&
               !form_error(entry.value, member, entry.last);
    });
}

/// Returns false if the keyword is malformed and can be ignored.
bool check_form(keyword_entry const& entry, schema_member const& given) {
    auto const& [schema, member, at, warnings] = given;
    dialect_rules const rules = at.owner->rules;
    bool const is_annotation = rules.is_annotation(entry);
    if (auto const error = form_error(entry.value, member, rules.version)) {
        if (is_annotation || (entry.vocabulary & rules.vocabularies) == 0) {
            given.warn(is_annotation ? warning_kind::malformed_annotation : warning_kind::malformed_extension,
                       "is ignored, because it " + *error);
            return false;
        }
        if (fits_older_draft(member, rules.version))
            throw older_draft_syntax{given.diagnostic(
                fmt::format("in {} it {}; this is how an older draft spells it", rules.name(), *error))};
        at.refuse(member, *error);
    }
    if (holds_subschemas(entry.value))
        return true;
    if (is_annotation)
        warn_if_non_finite(given);
    else if (tree const* const number = find_non_finite(member))
        at.refuse(*number, segment_to(member),
                  "JSON has no number " + number->text + "; quote it if it is a string");
    return true;
}

/// A YAML alias makes an equal copy, which names nothing new.
void add_anchor(tree const& schema, std::string const& name, subschema_info const& at) {
    tree const* const first = at.owner->anchors.emplace(name, &schema).first->second;
    if (first != &schema && first->hash() != schema.hash())
        at.refuse(schema, "", "the anchor " + in_quotes(name) + " is defined twice");
}

} // namespace

bool is_hidden_by_ref(tree const& schema, tree const& member, dialect_rules rules) {
    return rules.ref_hides_siblings() && member.name != "$ref" && schema.find("$ref") != nullptr;
}

keyword_entry const* effective_keyword(tree const& schema, tree const& member, dialect_rules rules) {
    keyword_entry const* const entry = rules.find(member.name);
    if (entry == nullptr || is_hidden_by_ref(schema, member, rules))
        return nullptr;
    bool const may_be_malformed =
        (entry->vocabulary & rules.vocabularies) == 0 || rules.is_annotation(*entry);
    return may_be_malformed && form_error(entry->value, member, rules.version) ? nullptr : entry;
}

bool has_constraints(tree const& schema, dialect_rules rules) {
    return std::ranges::any_of(schema.children, [&](tree const& member) {
        keyword_entry const* const entry = effective_keyword(schema, member, rules);
        return entry != nullptr && entry->constrains();
    });
}

void indexer::add_document(document const& source, dialect_rules rules) {
    resource& whole = resources.emplace_back(resource{source.base_uri(), &source.root, &source, rules});
    // These roots are never used as schemas, and their members only look like keywords.
    if (is_api_part(source.root) || (is_swagger(source.root) && !has_constraints(source.root, rules))) {
        subschemas.emplace_back(&source.root, subschema_info{&whole, source.label + "#"});
        return;
    }
    add_subschema(source.root, {&whole, source.label + "#"});
    if (openapi_version(source.root) == nullptr || rules.is_old_openapi())
        return;
    // Other schemas wait for a reference, so that an error in one that is not used stops nothing.
    for (located_schema const& found : schemas_below(source.root, ""))
        if (has_identifiers(*found.schema))
            add_openapi_schema(*found.schema, {&whole, source.label + "#" + found.pointer});
}

dialect_rules indexer::declared_rules(tree const& declared, subschema_info const& at) const {
    return dialect_named_by(documents_, *at.owner->source, at.pointer(), declared).value_or(at.owner->rules);
}

void indexer::add_openapi_schema(tree const& schema, subschema_info at) {
    resource const& whole = *at.owner;
    tree const* const declared = typed_member(schema, "$schema", kind::string);
    if (declared != nullptr && !whole.rules.is_old_openapi())
        at.owner = &resources.emplace_back(
            resource{whole.uri, whole.root, whole.source, declared_rules(*declared, at)});
    add_subschema(schema, std::move(at));
}

void indexer::add_subschema(tree const& schema, subschema_info at) {
    bool const is_switch =
        at.parent_keyword == keyword::additional_items || at.parent_keyword == keyword::additional_properties;
    if (auto const error =
            form_error(is_switch ? form::schema_or_boolean : form::schema, schema, at.owner->rules.version))
        at.refuse(schema, "", *error);
    location_bytes_ += at.location.size();
    if (location_bytes_ > max_location_mebibytes << 20U)
        throw schema_error{printable(fmt::format("{}: the pointers to its subschemas take over {} MiB",
                                                 at.owner->source->name, max_location_mebibytes))};
    identify(schema, at);
    for (tree const& member : schema.children)
        add_keyword(schema, member, at);
    subschemas.emplace_back(&schema, std::move(at));
}

void indexer::identify(tree const& schema, subschema_info& at) {
    dialect_rules rules = at.owner->rules;
    bool const is_root = &schema == at.owner->root;
    tree const* const declared = typed_member(schema, "$schema", kind::string);
    // In an OpenAPI document, `$schema` is for editors, and names the schema of such documents.
    bool const may_declare = is_root ? openapi_version(schema) == nullptr || has_constraints(schema, rules)
                                     : !rules.is_old_openapi();
    if (declared != nullptr && may_declare &&
        (is_root || schema.find("$id") != nullptr || schema.find("id") != nullptr))
        rules = declared_rules(*declared, at);
    if (is_root)
        at.owner->rules = rules;

    tree const* const id = typed_member(schema, rules.id_keyword(), kind::string);
    if (id == nullptr || rules.is_old_openapi() || (!is_root && is_hidden_by_ref(schema, *id, rules)))
        return;
    auto const uri = resolve_uri(at.owner->uri, id->text);
    if (!uri)
        at.refuse(*id, "must be a URI, got " + in_quotes(id->text));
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
    schema_member const given{schema, member, at, warnings};
    if (entry == nullptr) {
        if (may_change_draft_ && member.name == "$recursiveRef" && rules.version == draft::draft2020_12)
            throw older_draft_syntax{given.diagnostic("belongs to 2019-09")};
        warn_if_non_finite(given);
        return member.name == "additionalItems" ? warn_if_idle(given) : warn_if_meant_as_keyword(given);
    }
    if (!check_form(*entry, given))
        return;
    if (entry->value == form::regex)
        check_regex(member.text, given);
    if (entry->value == form::schemas_by_regex)
        for (tree const& rule : member.children)
            check_regex(rule.name, given);
    if (entry->constrains())
        warn_if_idle(given);

    if (entry->value == form::anchor || entry->value == form::old_anchor)
        add_anchor(schema, member.text, at);
    if (entry->name == "$dynamicAnchor")
        at.owner->dynamic_anchors[member.text] = &schema;
    if (entry->name == "$recursiveAnchor" && member.is_true() && &schema == at.owner->root)
        at.owner->dynamic_anchors[""] = &schema;
    if (holds_subschemas(entry->value) &&
        (!rules.is_annotation(*entry) || is_sound_annotation(*entry, given)))
        add_subschemas(*entry, given);
}

void indexer::check_regex(std::string const& source, schema_member const& given) {
    auto const [known, is_new] = foreign_lexemes_.try_emplace(source);
    try {
        if (is_new)
            known->second = check_pattern(source, pattern_syntax::lenient);
    } catch (pattern_error const& error) {
        foreign_lexemes_.erase(known);
        given.at.refuse(given.member,
                        in_quotes(source) + " is not an ECMA-262 regular expression: " + error.what());
    }
    if (!known->second.empty())
        warn_of_foreign_lexeme(given, known->second);
}

void indexer::add_subschemas(keyword_entry const& entry, schema_member const& holder) {
    std::string const location = holder.at.location + segment_to(holder.member);
    keyword const word = keyword_named(holder.member.name);
    for_each_subschema(entry.value, holder.member, [&](tree const& subschema, std::string const& pointer) {
        add_subschema(subschema, {holder.at.owner, location + pointer, word});
    });
}

/// A dry run comes first, so that a malformed schema leaves no ids or anchors behind.
bool indexer::is_sound_annotation(keyword_entry const& entry, schema_member const& holder) const {
    if (is_dry_run_) // A nested annotation gets its own dry run later.
        return false;
    resource const& real = *holder.at.owner;
    resource owner{real.uri, real.root, real.source, real.rules};
    indexer dry_run{documents_, may_change_draft_};
    dry_run.is_dry_run_ = true;
    try {
        dry_run.add_subschemas(
            entry, {holder.schema, holder.member, {&owner, holder.at.location}, dry_run.warnings});
        return true;
    } catch (schema_error const& error) {
        if (may_change_draft_ && dynamic_cast<older_draft_syntax const*>(&error) != nullptr)
            throw;
        holder.warn(warning_kind::malformed_annotation,
                    std::string{"is ignored, because of "} + error.what());
        return false;
    }
}

} // namespace sluice::detail
