// Where `$dynamicRef` leads depends only on the resources entered on the way to it, and never on the data. So
// a subschema gets one node for each scope in which it is reached, and the engines see plain references.

#include "compiler/compiler.hpp"

#include <set>

#include "compiler/lowering.hpp"
#include "compiler/registry.hpp"
#include "schema/seal.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t most_nodes = 500'000;

/// For each dynamic anchor's name, the outermost schema so far that has it.
using scope = std::map<std::string, tree const*>;

struct scoped_schema {
    tree const* schema;
    scope const* inside;

    friend auto operator<=>(scoped_schema const&, scoped_schema const&) = default;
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
    compiler(std::string_view text, std::string const& name, compile_options const& options)
        : options_{options}, schemas_{text, name, options} {}

    std::shared_ptr<program const> run() {
        result_->root = node_of(schemas_.main(), &*scopes_.emplace().first);
        for (std::size_t done = 0; done < queue_.size(); ++done) {
            scoped_schema const next = queue_[done];
            lowering_context const context{
                [&](tree const& subschema) { return node_of(subschema, next.inside); },
                [&](tree const& reference) { return node_of(target_of(reference, next), next.inside); },
                patterns_, options_};
            lower(*next.schema, schemas_.place_of(*next.schema), context, result_->nodes[done]);
        }
        seal(*result_);
        return std::move(result_);
    }

private:
    scoped_schema enter(tree const& schema, scope const* outer) {
        auto const& anchors = schemas_.place_of(schema).owner->dynamic_anchors;
        if (anchors.empty())
            return {&schema, outer};
        scope wider = *outer;
        wider.insert(anchors.begin(), anchors.end());
        return {&schema, &*scopes_.insert(std::move(wider)).first};
    }

    tree const& target_of(tree const& reference, scoped_schema from) {
        auto const [schema, fragment] = schemas_.resolve(reference, schemas_.place_of(*from.schema));
        auto const& anchors = schemas_.place_of(*schema).owner->dynamic_anchors;
        bool const is_dynamic = reference.name == (fragment.empty() ? "$recursiveRef" : "$dynamicRef") &&
                                anchors.contains(fragment) && from.inside->contains(fragment);
        return is_dynamic ? *from.inside->at(fragment) : *schema;
    }

    node const* node_of(tree const& schema, scope const* outer) {
        scoped_schema wanted = enter(schema, outer);
        // A schema that only refers gets its target's node. If that comes round, `seal` reports the cycle.
        std::set<scoped_schema> aliases;
        while (!nodes_.contains(wanted) && aliases.insert(wanted).second)
            if (tree const* const reference =
                    sole_reference(*wanted.schema, schemas_.place_of(*wanted.schema).owner->rules))
                wanted = enter(target_of(*reference, wanted), wanted.inside);
        node const*& found = nodes_[wanted];
        if (found == nullptr) {
            if (queue_.size() == most_nodes)
                schemas_.place_of(schema).refuse(schema, "",
                                                 "the schema has too many subschemas and dynamic scopes");
            found = &result_->nodes.emplace_back();
            queue_.push_back(wanted);
        }
        for (scoped_schema const alias : aliases)
            nodes_.emplace(alias, found);
        return found;
    }

    compile_options const& options_;
    registry schemas_;
    std::set<scope> scopes_;
    std::map<scoped_schema, node const*> nodes_;
    std::vector<scoped_schema> queue_; ///< In step with the program's nodes.
    std::map<std::string, std::shared_ptr<pattern const>> patterns_;
    std::shared_ptr<program> result_ = std::make_shared<program>();
};

} // namespace

std::shared_ptr<program const> compile_program(std::string_view text, std::string const& name,
                                               compile_options const& options) {
    return compiler{text, name, options}.run();
}

} // namespace sluice::detail
