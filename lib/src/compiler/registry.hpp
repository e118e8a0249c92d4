#pragma once

#include <list>
#include <unordered_map>

#include "compiler/indexer.hpp"

namespace sluice::detail {

/// Every schema met so far, by URI. It brings in documents as references ask for them.
/// Its members throw `schema_error`.
class registry {
public:
    registry(main_schema const& given, compile_options const& options, warning_list& warnings);

    /// The main document, or the part of it that the base URI's fragment names.
    tree const& find_root();

    [[nodiscard]] subschema_info const& info_of(tree const& schema) const { return *infos_.at(&schema); }

    struct target {
        tree const* schema;
        std::string fragment;
    };

    /// What the member `reference` of the subschema at `from` points to.
    target const& resolve(tree const& reference, subschema_info const& from);

private:
    indexer new_indexer(bool may_change_draft);
    void merge(indexer finished);
    resource& add(document const& source, dialect_rules inherited);
    resource const* find_resource(std::string const& uri, dialect_rules inherited);
    target look_up(tree const& reference, subschema_info const& from);
    tree const* find_fragment(resource const& start, std::string const& fragment);
    tree const* follow_pointer(resource const& start, std::string const& pointer);
    void warn_if_unconstrained(tree const& root);
    dialect_rules openapi_dialect(document const& source);
    std::optional<dialect_rules> dialect_named(tree const& member, subschema_info const& at, int depth);

    compile_options const& options_;
    warning_list& warnings_;
    document_store documents_;
    std::list<indexer> indexes_;
    std::map<std::string, resource*> resources_;
    std::unordered_map<tree const*, subschema_info const*> infos_;
    std::unordered_map<resource const*, std::unordered_map<std::string_view, target>> targets_;
};

} // namespace sluice::detail
