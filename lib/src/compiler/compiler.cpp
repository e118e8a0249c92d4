// Where `$dynamicRef` leads depends only on the resources entered on the way to it, and never on the data. So
// a subschema gets one node for each scope in which it is reached, and the engines see plain references.

#include "compiler/compiler.hpp"

#include <set>
#include <unordered_map>

#include <boost/container_hash/hash.hpp>

#include "compiler/fragments.hpp"
#include "compiler/keyword_warnings.hpp"
#include "compiler/lowering.hpp"
#include "compiler/registry.hpp"
#include "schema/analysis.hpp"
#include "schema/coverage.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_nodes = 500'000;

/// For each dynamic anchor's name, the outermost schema so far that has it.
using scope = std::map<std::string, tree const*>;

struct scoped_schema {
    tree const* schema;
    scope const* inside;

    friend auto operator<=>(scoped_schema const&, scoped_schema const&) = default;
    friend std::size_t hash_value(scoped_schema key) {
        return boost::hash_value(std::pair{key.schema, key.inside});
    }
};

/// The reference, if it is all that the schema says.
tree const* sole_reference(tree const& schema, dialect_rules rules) {
    tree const* reference = nullptr;
    for (tree const& member : schema.children) {
        keyword_entry const* const entry = effective_keyword(schema, member, rules);
        if (entry == nullptr || !entry->constrains())
            continue;
        if (entry->value != form::reference || reference != nullptr)
            return nullptr;
        reference = &member;
    }
    return reference;
}

class compiler {
public:
    compiler(main_schema const& given, compile_options const& options, warning_list& warnings)
        : options_{options}, warnings_{warnings}, schemas_{given, options, warnings} {}

    std::shared_ptr<program const> run(hasher const& hashes) {
        result_->hashes = &hashes;
        tree const& root = schemas_.find_root();
        result_->root = node_of(root, &*scopes_.emplace().first);
        for (std::size_t done = 0; done < queue_.size(); ++done)
            if (queue_[done].inside != nullptr)
                lower_node(queue_[done], result_->nodes[done]);
        try {
            analyse(*result_);
        } catch (reference_chain_error const& error) {
            refuse(*queue_[error.node_index].schema, error.cause);
        }
        warn_of_stray_subschemas();
        if (!root.children.empty() && constrains_nothing(*result_->root))
            warn_of_no_constraints(root);
        result_->has_warnings = !warnings_.is_empty();
        return std::move(result_);
    }

private:
    [[noreturn]] void refuse(tree const& schema, std::string_view cause) const {
        schemas_.info_of(schema).refuse(schema, "", cause);
    }

    node& add_node(scoped_schema source) {
        queue_.push_back(source);
        return result_->nodes.emplace_back();
    }

    void lower_node(scoped_schema source, node& out) {
        auto const of_subschema = [&](tree const& subschema) { return node_of(subschema, source.inside); };
        auto const of_target = [&](tree const& member) { return of_subschema(target_of(member, source)); };
        auto const add_helper = [&]() -> node& { return add_node({source.schema, nullptr}); };
        lower(*source.schema, schemas_.info_of(*source.schema),
              {of_subschema, of_target, add_helper, patterns_, options_, warnings_, *result_}, out);
    }

    /// Runs after all references are resolved, since an unknown keyword may hold definitions.
    void warn_of_stray_subschemas() {
        for (tree const* const schema : reached_)
            for (tree const& member : schema->children)
                if (member.is(kind::object) && !schemas_.is_referred_into(member))
                    warn_if_stray_subschema({*schema, member, schemas_.info_of(*schema), warnings_});
    }

    void warn_of_no_constraints(tree const& root) {
        std::vector<std::string> fragments;
        std::set<std::string> listed;
        for (tree const* schema = &root; schema != nullptr;) {
            subschema_info const& at = schemas_.info_of(*schema);
            for (std::string const& fragment : likely_fragments(*schema, at.pointer()))
                if (auto const [full, is_new] = listed.insert(at.owner->source->label + fragment); is_new)
                    fragments.push_back(*full);
            tree const* const reference = schema->find("$ref");
            schema = reference != nullptr ? schemas_.resolve(*reference, at).schema : nullptr;
        }
        std::string text = "the schema constrains nothing, so all data is valid";
        if (!fragments.empty())
            text += "; to use a part of it, name that with a fragment: " + fragment_list(fragments);
        if (result_->has_unasserted_formats)
            text += "; its formats are checked only under --assert-formats";
        warnings_.add(warning_kind::accepts_everything, root, "",
                      schemas_.info_of(root).diagnostic(root, "", text));
    }

    scoped_schema enter(tree const& schema, scope const* outer) {
        auto const& anchors = schemas_.info_of(schema).owner->dynamic_anchors;
        if (anchors.empty())
            return {&schema, outer};
        scope wider = *outer;
        wider.insert(anchors.begin(), anchors.end());
        return {&schema, &*scopes_.insert(std::move(wider)).first};
    }

    tree const& target_of(tree const& reference, scoped_schema from) {
        auto const& [schema, fragment] = schemas_.resolve(reference, schemas_.info_of(*from.schema));
        bool const is_dynamic = reference.name == (fragment.empty() ? "$recursiveRef" : "$dynamicRef") &&
                                schemas_.info_of(*schema).owner->dynamic_anchors.contains(fragment) &&
                                from.inside->contains(fragment);
        return is_dynamic ? *from.inside->at(fragment) : *schema;
    }

    node const* node_of(tree const& schema, scope const* outer) {
        scoped_schema source = enter(schema, outer);
        // A schema that is only a reference shares its target's node. `analyse` reports a cycle of them.
        std::set<scoped_schema> aliases;
        while (!nodes_.contains(source)) {
            dialect_rules const rules = schemas_.info_of(*source.schema).owner->rules;
            tree const* const reference = sole_reference(*source.schema, rules);
            if (reference == nullptr || !aliases.insert(source).second)
                break;
            reached_.push_back(source.schema);
            source = enter(target_of(*reference, source), source.inside);
        }
        node const*& found = nodes_[source];
        if (found == nullptr) {
            if (queue_.size() >= max_nodes)
                refuse(schema, "the schema has too many subschemas and dynamic scopes");
            found = &add_node(source);
            reached_.push_back(source.schema);
        }
        for (scoped_schema const alias : aliases)
            nodes_.emplace(alias, found);
        return found;
    }

    compile_options const& options_;
    warning_list& warnings_;
    registry schemas_;
    std::set<scope> scopes_;
    std::unordered_map<scoped_schema, node const*, boost::hash<scoped_schema>> nodes_;
    std::vector<scoped_schema> queue_; ///< The source of each node. A helper node has no scope.
    std::vector<tree const*> reached_; ///< The subschemas that the root leads to.
    std::map<std::string, std::shared_ptr<pattern const>> patterns_;
    std::shared_ptr<program> result_ = std::make_shared<program>();
};

} // namespace

std::shared_ptr<program const> compile_program(main_schema const& given, compile_options const& options,
                                               hasher const& hashes) {
    warning_list warnings;
    auto const give_warnings = [&] {
        if (options.on_warning)
            for (std::string const& line : warnings.lines())
                options.on_warning(line);
    };
    std::shared_ptr<program const> compiled;
    try {
        compiled = compiler{given, options, warnings}.run(hashes);
    } catch (schema_error const&) {
        give_warnings(); // A misspelling may be why a reference leads nowhere.
        throw;
    }
    give_warnings();
    return compiled;
}

std::shared_ptr<program const> compile_program(std::string_view bundle, hasher const& hashes) {
    auto const parsed = schema_bundle::parse(bundle);
    return compile_program({.text = {}, .replayed = &parsed},
                           {parsed.dialect, parsed.assert_formats, parsed.base_uri}, hashes);
}

} // namespace sluice::detail
