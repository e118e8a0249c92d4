// Where `$dynamicRef` leads depends only on the resources entered on the way to it, and never on the data. So
// a subschema gets one node for each scope in which it is reached, and the engines see plain references.

#include "compiler/compiler.hpp"

#include <set>
#include <unordered_map>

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
};

struct scoped_schema_hash {
    std::size_t operator()(scoped_schema key) const noexcept {
        return std::hash<tree const*>{}(key.schema) * 31 + std::hash<scope const*>{}(key.inside);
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
        for (std::size_t done = 0; done < queue_.size(); ++done) {
            scoped_schema const next = queue_[done];
            if (next.inside == nullptr)
                continue;
            lowering_context const context{
                [&](tree const& subschema) { return node_of(subschema, next.inside); },
                [&](tree const& reference) { return node_of(target_of(reference, next), next.inside); },
                [&]() -> node& {
                    queue_.push_back({next.schema, nullptr});
                    return result_->nodes.emplace_back();
                },
                patterns_,
                options_,
                hashes,
                warnings_,
                result_->has_unasserted_formats};
            lower(*next.schema, schemas_.info_of(*next.schema), context, result_->nodes[done]);
        }
        try {
            analyse(*result_);
        } catch (reference_chain_error const& error) {
            tree const& schema = source_of(*error.schema);
            schemas_.info_of(schema).refuse(schema, "", error.cause);
        }
        warn_of_stray_subschemas();
        if (!root.children.empty() && constrains_nothing(*result_->root))
            warn_of_no_constraints(root);
        result_->has_warnings = !warnings_.is_empty();
        return std::move(result_);
    }

private:
    /// This waits until all references are resolved, since an unknown keyword may hold definitions.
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

    [[nodiscard]] tree const& source_of(node const& lowered) const {
        auto const found =
            std::ranges::find_if(result_->nodes, [&](node const& one) { return &one == &lowered; });
        return *queue_[static_cast<std::size_t>(found - result_->nodes.begin())].schema;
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
        scoped_schema wanted = enter(schema, outer);
        // A schema that only refers gets its target's node. If that comes round, `analyse` reports the cycle.
        std::set<scoped_schema> aliases;
        while (!nodes_.contains(wanted)) {
            tree const* const reference =
                sole_reference(*wanted.schema, schemas_.info_of(*wanted.schema).owner->rules);
            if (reference == nullptr || !aliases.insert(wanted).second)
                break;
            reached_.push_back(wanted.schema);
            wanted = enter(target_of(*reference, wanted), wanted.inside);
        }
        node const*& found = nodes_[wanted];
        if (found == nullptr) {
            if (queue_.size() >= max_nodes)
                schemas_.info_of(schema).refuse(schema, "",
                                                "the schema has too many subschemas and dynamic scopes");
            found = &result_->nodes.emplace_back();
            queue_.push_back(wanted);
            reached_.push_back(wanted.schema);
        }
        for (scoped_schema const alias : aliases)
            nodes_.emplace(alias, found);
        return found;
    }

    compile_options const& options_;
    warning_list& warnings_;
    registry schemas_;
    std::set<scope> scopes_;
    std::unordered_map<scoped_schema, node const*, scoped_schema_hash> nodes_;
    std::vector<scoped_schema> queue_; ///< In step with the program's nodes. Lowering's own have no scope.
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
