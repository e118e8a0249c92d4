#include "api/part.hpp"

#include "api/access.hpp"
#include "schema/analysis.hpp"

namespace sluice {
namespace detail {
namespace {

/// Turns parts into nodes. Each node gets the location that it would have in the equivalent JSON Schema, and
/// a part that is used twice gets that of its first use.
class assembler {
public:
    std::shared_ptr<program const> run(part const& root) {
        result_->root = add(root, "#");
        result_->hashes = &hasher::of_process();
        analyse(*result_);
        return std::move(result_);
    }

private:
    node const* add(part const& built, std::string const& location) {
        draft_part const& draft = part_access::inside(built);
        node const*& known = nodes_[&draft];
        if (known != nullptr)
            return known;
        if (draft.loaded)
            return known = result_->parts.emplace_back(draft.loaded)->root;
        node& made = result_->nodes.emplace_back(draft.own);
        known = &made;
        made.location = location;
        for (auto const& [number, value] : draft.properties) {
            std::string_view const name = made.object.names[number];
            made.object.properties[number] = add(value, pointer_below(location + "/properties", name));
        }
        std::vector<node const*>& prefix = made.array.prefix;
        for (part const& item : draft.prefix)
            prefix.push_back(add(item, pointer_below(location + "/prefixItems", prefix.size())));
        if (draft.additional && (made.values.kinds & kind::array) != 0)
            made.array.rest = add(*draft.additional, location + "/items");
        else if (draft.additional)
            made.object.additional = add(*draft.additional, location + "/additionalProperties");
        if (draft.contains)
            made.array.contains = add(*draft.contains, location + "/contains");
        return known;
    }

    std::shared_ptr<program> result_ = std::make_shared<program>();
    std::map<draft_part const*, node const*> nodes_;
};

} // namespace
} // namespace detail

part::part(schema const& loaded) : part{detail::part_access::wrap({detail::access::inside(loaded)->rules})} {}

schema compile(part const& built) {
    return detail::access::wrap(detail::assembler{}.run(built));
}

} // namespace sluice
