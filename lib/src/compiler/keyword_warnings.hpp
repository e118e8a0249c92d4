#pragma once
// The probable mistakes that one member of a schema can be. Each function adds a warning if it finds one.

#include "compiler/indexer.hpp"

namespace sluice::detail {

/// One member of a schema object, and where to warn of it.
struct schema_member {
    tree const& schema;
    tree const& member;
    subschema_info const& at; ///< Of the schema.
    warning_list& warnings;

    [[nodiscard]] std::string diagnostic(std::string_view text) const {
        return at.diagnostic(member, segment_to(member), text);
    }
    /// The warning is the member's name and then `text`.
    void warn(warning_kind kind, std::string_view text) const;
};

/// For a keyword that has no effect where it stands.
void warn_if_idle(schema_member const& given);

/// For a member that is no keyword here: it may be misspelled, or belong to another dialect.
void warn_if_meant_as_keyword(schema_member const& given);

/// For a member that is no keyword, and holds a subschema that no reference leads into.
void warn_if_stray_subschema(schema_member const& given);

/// For a pattern that has this lexeme from outside ECMA-262.
void warn_of_foreign_lexeme(schema_member const& given, std::string_view lexeme);

} // namespace sluice::detail
