#pragma once
// One pass over a document: is it well formed, where are its subschemas, and what are their names?

#include <deque>
#include <functional>
#include <map>

#include "checks/keyword.hpp"
#include "compiler/keywords.hpp"
#include "compiler/warnings.hpp"

namespace sluice::detail {

/// A schema with a URI of its own, and all inside it that has none.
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

    /// From the root of its document.
    [[nodiscard]] std::string pointer() const { return location.substr(owner->source->label.size() + 1); }
    /// A message about `value`, which is `pointer` below here.
    [[nodiscard]] std::string diagnostic(tree const& value, std::string_view pointer,
                                         std::string_view text) const;
    /// Throws that message as a `schema_error`.
    [[noreturn]] void refuse(tree const& value, std::string_view pointer, std::string_view cause) const;
};

/// The schema is malformed here, but would not be in an older draft.
struct older_draft_syntax : schema_error {
    using schema_error::schema_error;
};

/// The pointer from an object to its member.
std::string step_to(tree const& member);

bool is_hidden_by_ref(tree const& schema, tree const& member, dialect_rules rules);

/// Whether the member of a schema object takes effect: it is a keyword,
/// well formed, and not hidden by `$ref`.
keyword_entry const* effective_keyword(tree const& schema, tree const& member, dialect_rules rules);

/// Whether any of the schema's keywords can change a verdict.
bool has_constraints(tree const& schema, dialect_rules rules);

struct schema_member;

class indexer {
public:
    /// Gives the dialect that a `$schema` member names, or nothing if it names none in particular.
    using dialect_lookup =
        std::function<std::optional<dialect_rules>(tree const& member, subschema_info const& at)>;

    explicit indexer(dialect_lookup find_dialect, bool may_change_draft)
        : find_dialect_{std::move(find_dialect)}, may_change_draft_{may_change_draft} {}

    // All throw `schema_error`.
    void add_document(document const& source, dialect_rules rules);
    /// For an outermost schema in an OpenAPI document, which may have its own `$schema` without an id.
    void add_openapi_schema(tree const& schema, subschema_info at);
    void add_subschema(tree const& schema, subschema_info at);

    std::deque<resource> run_resources;
    std::deque<std::pair<tree const*, subschema_info>> subschemas;
    warning_list warnings;

private:
    void identify(tree const& schema, subschema_info& at);
    void add_keyword(tree const& schema, tree const& member, subschema_info const& at);
    /// Returns false if the keyword is to be ignored.
    static bool check_form(keyword_entry const& entry, schema_member const& given);
    void check_regex(std::string const& source, schema_member const& given);
    void add_subschemas(keyword_entry const& entry, schema_member const& holder);
    /// For an annotation that holds a schema. It warns if that is malformed.
    [[nodiscard]] bool is_sound_annotation(keyword_entry const& entry, schema_member const& holder) const;

    dialect_lookup find_dialect_;
    bool may_change_draft_;
    bool is_trial_ = false;
    std::map<std::string_view, std::string> foreign_spellings_; ///< By each pattern that was checked.
    std::size_t location_bytes_ = 0;
};

} // namespace sluice::detail
