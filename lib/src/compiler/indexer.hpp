#pragma once
// One pass over a document: is it well formed, where are its subschemas, and what are their names?

#include <deque>
#include <map>

#include "checks/keyword.hpp"
#include "compiler/keywords.hpp"
#include "compiler/lookups.hpp"
#include "compiler/warnings.hpp"

namespace sluice::detail {

/// A schema with a URI of its own, together with the subschemas that have none.
struct resource {
    std::string uri;
    tree const* root = nullptr;
    document const* source = nullptr;
    dialect_rules rules;
    std::map<std::string, tree const*> anchors = {};
    std::map<std::string, tree const*> dynamic_anchors = {}; ///< `$recursiveAnchor` has the empty name.
};

/// Where a subschema stands.
struct subschema_info {
    resource* owner = nullptr;
    std::string location;
    keyword parent_keyword = keyword::false_schema;

    /// The JSON Pointer from the root of the document to the subschema.
    [[nodiscard]] std::string pointer() const { return location.substr(owner->source->label.size() + 1); }
    /// A message about `value`, which the pointer `below` leads to from here.
    [[nodiscard]] std::string diagnostic(tree const& value, std::string const& below,
                                         std::string_view text) const {
        return owner->source->diagnostic(value, pointer() + below, text);
    }
    [[noreturn]] void refuse(tree const& value, std::string const& below, std::string_view cause) const {
        owner->source->refuse(value, pointer() + below, cause);
    }
    /// Refuses one of the subschema's own members.
    [[noreturn]] void refuse(tree const& member, std::string_view cause) const {
        refuse(member, segment_to(member), cause);
    }
};

/// The schema is malformed here, but would not be in an older draft.
struct older_draft_syntax : schema_error {
    using schema_error::schema_error;
};

bool is_hidden_by_ref(tree const& schema, tree const& member, dialect_rules rules);

/// The member's entry if it takes effect: it is a keyword, well formed, and not hidden by `$ref`. Else null.
keyword_entry const* effective_keyword(tree const& schema, tree const& member, dialect_rules rules);

/// Whether any of the schema's keywords can change a verdict.
bool has_constraints(tree const& schema, dialect_rules rules);

struct schema_member;

class indexer {
public:
    indexer(document_store& documents, bool may_change_draft)
        : documents_{documents}, may_change_draft_{may_change_draft} {}

    // All throw `schema_error`.
    void add_document(document const& source, dialect_rules rules);
    /// For an outermost schema in an OpenAPI document, which may have its own `$schema` without an id.
    void add_openapi_schema(tree const& schema, subschema_info at);
    void add_subschema(tree const& schema, subschema_info at);

    std::deque<resource> resources;
    std::deque<std::pair<tree const*, subschema_info>> subschemas;
    warning_list warnings;

private:
    [[nodiscard]] dialect_rules declared_rules(tree const& declared, subschema_info const& at) const;
    void identify(tree const& schema, subschema_info& at);
    void add_keyword(tree const& schema, tree const& member, subschema_info const& at);
    void check_regex(std::string const& source, schema_member const& given);
    void add_subschemas(keyword_entry const& entry, schema_member const& holder);
    /// Whether the schema in an annotation is well formed. Warns if it is not.
    [[nodiscard]] bool is_sound_annotation(keyword_entry const& entry, schema_member const& holder) const;

    document_store& documents_;
    bool may_change_draft_;
    bool is_dry_run_ = false;
    std::map<std::string_view, std::string> foreign_lexemes_; ///< By each pattern that was checked.
    std::size_t location_bytes_ = 0;
};

} // namespace sluice::detail
