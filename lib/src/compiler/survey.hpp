#pragma once
// One pass over a document: is it well formed, where are its subschemas, and what are their names?

#include <deque>
#include <functional>
#include <map>
#include <unordered_map>

#include "checks/keyword.hpp"
#include "compiler/documents.hpp"
#include "compiler/keywords.hpp"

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
struct place {
    resource* owner = nullptr;
    std::string location;
    keyword holder = keyword::false_schema;

    /// Throws `schema_error` about `value`, which is `pointer` below here.
    [[noreturn]] void refuse(tree const& value, std::string_view pointer, std::string_view cause) const;
};

/// The schema is malformed here, but would not be in an older draft.
struct older_spelling : schema_error {
    using schema_error::schema_error;
};

/// Whether the member of a schema object takes effect: it is a keyword,
/// well formed, and not hidden by `$ref`.
keyword_entry const* effective_keyword(tree const& schema, tree const& member, dialect_rules rules);

class survey {
public:
    /// Gives the dialect that a `$schema` member names, or nothing if it names none in particular.
    using dialect_finder = std::function<std::optional<dialect_rules>(tree const& member, place const& at)>;

    explicit survey(dialect_finder find_dialect, bool may_change_draft)
        : find_dialect_{std::move(find_dialect)}, may_change_draft_{may_change_draft} {}

    // Both throw `schema_error`.
    void add_document(document const& source, dialect_rules rules);
    void add_subschema(tree const& schema, place at);

    std::deque<resource> resources;
    std::unordered_map<tree const*, place> places;
    std::vector<std::string> warnings;

private:
    void identify(tree const& schema, place& at);
    void add_keyword(tree const& schema, tree const& member, place const& at);
    void remark_on_ignored(tree const& schema, tree const& member, place const& at);
    void warn(tree const& member, place const& at, std::string_view text);

    dialect_finder find_dialect_;
    bool may_change_draft_;
};

} // namespace sluice::detail
