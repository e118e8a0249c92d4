#pragma once

#include <list>

#include "compiler/survey.hpp"

namespace sluice::detail {

/// Every schema met so far, by URI. It brings in documents as references ask for them.
/// Its members throw `schema_error`.
class registry {
public:
    registry(std::string_view main_text, std::string const& name, compile_options const& options);

    [[nodiscard]] tree const& main() const { return documents_.main().root; }
    [[nodiscard]] place const& place_of(tree const& schema) const { return *places_.at(&schema); }

    struct target {
        tree const* schema;
        std::string fragment;
    };

    /// What the member `reference` of the subschema at `from` points to.
    target resolve(tree const& reference, place const& from);

private:
    survey new_survey(bool may_change_draft);
    void adopt(survey finished);
    resource const& add(document const& source, dialect_rules inherited);
    resource const* find_resource(std::string const& uri, dialect_rules inherited);
    tree const* follow_pointer(resource const& start, std::string const& pointer);
    std::optional<dialect_rules> dialect_named(tree const& member, place const& at, int depth);

    compile_options const& options_;
    document_store documents_;
    std::list<survey> surveys_;
    std::map<std::string, resource const*> resources_;
    std::unordered_map<tree const*, place const*> places_;
};

} // namespace sluice::detail
