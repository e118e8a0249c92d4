#pragma once

#include <list>
#include <unordered_map>
#include <unordered_set>

#include "compiler/indexer.hpp"

namespace sluice::detail {

/// Every schema met so far, by URI. Documents are loaded as references ask for them. Throws `schema_error`.
class registry {
public:
    registry(main_schema const& given, compile_options const& options, warning_list& warnings)
        : warnings_{warnings}, documents_{given, options} {}

    /// The main document, or the part of it that the base URI's fragment names.
    tree const& find_root();

    [[nodiscard]] subschema_info const& info_of(tree const& schema) const { return *infos_.at(&schema); }

    struct target {
        tree const* schema;
        std::string fragment;
    };

    /// What the member `reference` of the subschema at `from` points to.
    target const& resolve(tree const& reference, subschema_info const& from);

    /// Whether a fragment has led to the value, or through it.
    [[nodiscard]] bool is_referred_into(tree const& value) const { return entered_.contains(&value); }

private:
    /// How far a fragment has been followed.
    struct place {
        tree const* value = nullptr;
        subschema_info at = {};
        /// The language of the API description around the value. Empty once inside a schema.
        std::string_view api = {};
        std::string route = {}; ///< The pointer so far. References on the way leave no trace in it.
        unsigned hops = 0;      ///< How many references were on the way.
    };

    void merge(indexer finished);
    resource& add(document const& source, dialect_rules inherited);
    resource const* find_resource(std::string const& uri, dialect_rules inherited);
    tree const* find_fragment(resource const& start, std::string const& fragment);
    /// The resource that a reference leads into, and the fragment inside that.
    std::pair<resource const*, std::string> resource_of(tree const& reference, subschema_info const& from);
    /// `origin` is where the reference stands that has led to `start`, if one has.
    std::optional<place> walk(resource const& start, std::string const& fragment, place const& origin);
    void enter(place& here, pointer_token const& token);
    /// What the value's `$ref` points to, if it has one.
    std::optional<place> behind_reference(place from);
    void refuse_if_no_schema(place const& named);

    warning_list& warnings_;
    document_store documents_;
    std::unordered_set<tree const*> entered_;
    std::list<indexer> indexes_;
    std::map<std::string, resource*> resources_;
    std::unordered_map<tree const*, subschema_info const*> infos_;
    std::unordered_map<resource const*, std::unordered_map<std::string_view, target>> targets_;
};

} // namespace sluice::detail
