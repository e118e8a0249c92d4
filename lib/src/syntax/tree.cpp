#include "syntax/tree.hpp"

#include "syntax/reader.hpp"

namespace sluice::detail {
namespace {

class tree_builder {
public:
    bool open(kind_set container, position const& start) {
        add(container, start);
        open_.push_back(pending_.size());
        return true;
    }
    bool close(std::uint64_t /*end*/) {
        // A vector of the exact size takes one allocation, and far less memory than one that grew.
        auto const first = pending_.begin() + static_cast<std::ptrdiff_t>(open_.back());
        std::prev(first)->children.assign(std::make_move_iterator(first),
                                          std::make_move_iterator(pending_.end()));
        pending_.erase(first, pending_.end());
        open_.pop_back();
        return true;
    }
    void name(std::string_view text, position const& /*start*/) { name_ = text; }
    string_needs begin_string(position const& start) {
        add(kind::string, start);
        return {};
    }
    bool end_string(scalar const& value, std::uint64_t /*end*/) {
        pending_.back().text = value.text;
        return true;
    }
    static bool skips_number(auto... /*size*/) { return false; }
    bool whole_scalar(scalar const& value, position const& start, std::uint64_t /*end*/) {
        tree& added = add(value.kind, start);
        added.text = value.text;
        if (value.number != nullptr)
            added.number = *value.number;
        return true;
    }

    tree take() { return std::move(pending_.front()); }

private:
    tree& add(kind_set kind, position const& start) {
        tree& added = pending_.emplace_back();
        added.kind = kind;
        added.start = start;
        added.name = std::exchange(name_, {});
        return added;
    }

    std::vector<tree> pending_;     ///< Each open container, and after it its children so far.
    std::vector<std::size_t> open_; ///< Where each open container's children start in `pending_`.
    std::string name_;
};

void append_json(std::string& out, tree const& value) {
    if (value.is(kind::string))
        return append_quoted(out, value.text);
    if (!value.is(kind::container)) {
        out += value.text;
        return;
    }
    out += value.is(kind::array) ? '[' : '{';
    for (tree const& child : value.children) {
        if (&child != value.children.data())
            out += ',';
        if (value.is(kind::object)) {
            append_quoted(out, child.name);
            out += ':';
        }
        append_json(out, child);
    }
    out += value.is(kind::array) ? ']' : '}';
}

} // namespace

tree const* tree::find(std::string_view member) const {
    if (is(kind::object))
        for (auto child = children.rbegin(); child != children.rend(); ++child)
            if (child->name == member)
                return &*child;
    return nullptr;
}

digest tree::hash(hasher const& hashes) const {
    if (!is(kind::container))
        return hashes.of(as_scalar());
    if (is(kind::array)) {
        digest chain = hashes.of_empty_array();
        for (tree const& item : children)
            chain = hashes.with_item(chain, item.hash(hashes));
        return chain;
    }
    digest sum;
    for (tree const& member : children)
        sum = hasher::with_member(sum, hashes.of_name(member.name), member.hash(hashes));
    return hashes.of_object(sum);
}

std::string tree::to_json() const {
    std::string out;
    append_json(out, *this);
    return out;
}

tree parse_tree(std::string_view json) {
    tree_builder builder;
    reader<tree_builder> source{builder, {max_tree_depth, json.size(), json.size()}};
    source.begin({});
    read_failure failure;
    if (source.read({json.empty() ? "" : json.data(), 0, json.size()}, true) == read_status::finished) {
        position end = source.where();
        std::string_view const rest = without_leading_space(json.substr(end.offset));
        if (rest.empty())
            return builder.take();
        end.advance(json.substr(end.offset, json.size() - rest.size() - end.offset));
        failure = *diagnose_token(rest, true, expecting::comma, '\0');
        failure.where = end;
    } else {
        failure = source.failure();
    }
    bool const is_cut = failure.why == read_failure::cause::cut_short;
    throw malformed_json{is_cut ? "the text is cut short " + failure.message : failure.message,
                         failure.where};
}

} // namespace sluice::detail
