#include "compiler/yaml.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <unordered_set>

#include <boost/core/noncopyable.hpp>
#include <fmt/format.h>
#include <yaml.h>

#include "compiler/yaml_source.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

// Aliases are expanded, so a few lines could ask for any amount of memory.
constexpr std::size_t max_copied_values = 500'000;
constexpr std::size_t max_copied_mebibytes = 64;

constexpr std::string_view core_tag_prefix = "tag:yaml.org,2002:";

std::string_view text_of(yaml_char_t const* text) {
    return text == nullptr ? "" : reinterpret_cast<char const*>(text);
}

position position_of(yaml_mark_t const& mark) {
    return {mark.column, mark.line + 1, 0};
}

/// Owns libyaml's parser and its current event.
class yaml_events : boost::noncopyable {
public:
    explicit yaml_events(std::string_view text) : text_{text} {
        if (yaml_parser_initialize(&parser_) == 0)
            throw std::bad_alloc{};
        yaml_parser_set_encoding(&parser_, YAML_UTF8_ENCODING);
        char const* const bytes = text.empty() ? "" : text.data();
        yaml_parser_set_input_string(&parser_, reinterpret_cast<unsigned char const*>(bytes), text.size());
    }
    ~yaml_events() {
        yaml_event_delete(&event_);
        yaml_parser_delete(&parser_);
    }

    yaml_event_t const& next() {
        yaml_event_delete(&event_);
        if (yaml_parser_parse(&parser_, &event_) != 0)
            return event_;
        if (parser_.problem == nullptr)
            throw std::bad_alloc{};
        position where;
        if (parser_.error == YAML_READER_ERROR)
            where.advance(text_.substr(0, parser_.problem_offset));
        else
            where = position_of(parser_.problem_mark);
        std::string message = fmt::format("the schema is not YAML: {}", parser_.problem);
        if (parser_.context != nullptr)
            message += fmt::format(" {} from line {}", parser_.context, parser_.context_mark.line + 1);
        throw yaml_error{message, where};
    }

private:
    std::string_view text_;
    yaml_parser_t parser_{};
    yaml_event_t event_{};
};

/// The types that a tag allows. Throws `yaml_error` for one outside the core schema.
kind_set kinds_of_tag(std::string_view tag, position where) {
    static std::map<std::string_view, kind_set> const core_tags{
        {"str", kind::string},   {"int", kind::plain_integer}, {"float", kind::number},
        {"bool", kind::boolean}, {"null", kind::null},         {"seq", kind::array},
        {"map", kind::object},   {"merge", kind::string}};
    if (tag.empty() || tag == "!")
        return kind::any;
    bool const is_core = tag.starts_with(core_tag_prefix);
    tag.remove_prefix(is_core ? core_tag_prefix.size() : 0);
    if (is_core && core_tags.contains(tag))
        return core_tags.at(tag);
    throw yaml_error{
        fmt::format("the tag {}{} is not in YAML's core schema", is_core ? "!!" : "", shortened(tag)), where};
}

/// Adds the members that `mapping` lacks. Of several sources, the earlier wins.
void merge_mappings(tree& mapping, tree sources) {
    std::unordered_set<std::string> names;
    for (tree const& member : mapping.children)
        names.insert(member.name);
    for (tree& source : sources.is(kind::array) ? std::span{sources.children} : std::span{&sources, 1}) {
        if (!source.is(kind::object))
            throw yaml_error{"the merge key << takes a mapping or a list of mappings", source.start};
        for (tree& member : source.children)
            if (names.insert(member.name).second)
                mapping.children.push_back(std::move(member));
    }
}

class yaml_reader {
public:
    explicit yaml_reader(std::string_view text) : source_{text}, events_{source_.text()} {}

    tree run() {
        std::optional<tree> root;
        for (advance(); event_->type != YAML_STREAM_END_EVENT; advance()) {
            if (event_->type != YAML_DOCUMENT_START_EVENT)
                continue;
            advance();
            if (event_->start_mark.index == event_->end_mark.index && event_->type == YAML_SCALAR_EVENT)
                continue; // Nothing follows this `---`.
            if (root)
                refuse("a schema is one YAML document, and a second starts here");
            read_value(root.emplace(), 0);
        }
        if (!root)
            throw yaml_error{"the schema is empty", {}};
        return std::move(*root);
    }

private:
    [[noreturn]] void refuse(std::string const& cause) const { throw yaml_error{cause, here()}; }
    void advance() { event_ = &events_.next(); }
    [[nodiscard]] position here() const { return position_of(event_->start_mark); }

    /// The current event's anchor and tag.
    [[nodiscard]] std::pair<std::string_view, std::string_view> properties() const {
        auto const of = [](auto const& data) { return std::pair{text_of(data.anchor), text_of(data.tag)}; };
        if (event_->type == YAML_SCALAR_EVENT)
            return of(event_->data.scalar);
        return event_->type == YAML_SEQUENCE_START_EVENT ? of(event_->data.sequence_start)
                                                         : of(event_->data.mapping_start);
    }

    /// Reads the value that the current event starts. A key keeps its lexeme, and so stays a string.
    void read_value(tree& out, std::size_t depth, bool is_key = false) {
        if (event_->type == YAML_ALIAS_EVENT)
            return read_alias(out, depth);
        out.start = here();
        std::string const anchor{properties().first};
        kind_set const allowed = kinds_of_tag(properties().second, out.start);
        if (!anchor.empty()) {
            check_anchor_name(anchor);
            anchors_.erase(anchor);
        }
        if (event_->type == YAML_SCALAR_EVENT)
            read_scalar(out, allowed, is_key);
        else if (depth == max_tree_depth)
            refuse_depth();
        else if (event_->type == YAML_SEQUENCE_START_EVENT)
            read_sequence(out, depth + 1);
        else
            read_mapping(out, depth + 1);
        bool const is_non_finite = out.kind == kind::none;
        if ((allowed & (is_non_finite ? kind::fraction : out.kind)) == 0 && !is_key)
            throw yaml_error{"the value does not fit its tag", out.start};
        if (!anchor.empty()) {
            count_copy(out, depth);
            anchors_.try_emplace(anchor, out); // A nested anchor of this name is the later one, and wins.
        }
    }

    void read_scalar(tree& out, kind_set allowed, bool is_key) {
        auto const& data = event_->data.scalar;
        bool const is_plain = data.style == YAML_PLAIN_SCALAR_STYLE;
        // In 1.2, `[?a]` holds the string "?a". libyaml finds a key in it.
        if (std::size_t const index = event_->start_mark.index;
            is_key && is_flow_ && index > 0 && source_.from_character(index - 1).starts_with('?'))
            throw yaml_error{"inside brackets, quote a string that starts with '?'", out.start};
        out.kind = kind::string;
        out.text = source_.unmasked({reinterpret_cast<char const*>(data.value), data.length},
                                    data.style == YAML_DOUBLE_QUOTED_SCALAR_STYLE);
        bool const has_type_tag = allowed != kind::any && allowed != kind::string;
        if (!is_key && (has_type_tag || (is_plain && data.tag == nullptr)))
            resolve_plain_scalar(out);
    }

    void read_sequence(tree& out, std::size_t depth) {
        out.kind = kind::array;
        for (advance(); event_->type != YAML_SEQUENCE_END_EVENT; advance())
            read_value(pending_[depth].emplace_back(), depth);
        take_children(out, depth);
    }

    void read_mapping(tree& out, std::size_t depth) {
        out.kind = kind::object;
        bool const is_flow = event_->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        std::optional<tree> merged;
        for (advance(); event_->type != YAML_MAPPING_END_EVENT; advance()) {
            bool const may_merge =
                event_->type == YAML_SCALAR_EVENT &&
                (event_->data.scalar.tag == nullptr ? event_->data.scalar.style == YAML_PLAIN_SCALAR_STYLE
                                                    : properties().second.ends_with(":merge"));
            is_flow_ = is_flow;
            tree key;
            read_value(key, depth, true);
            if (key.is(kind::container))
                throw yaml_error{"a key must be a scalar, as JSON's names are strings", key.start};
            advance();
            if (may_merge && key.text == "<<") {
                if (merged)
                    throw yaml_error{"the key << is repeated; give one a list of mappings", key.start};
                read_value(merged.emplace(), depth);
                continue;
            }
            tree& member = pending_[depth].emplace_back();
            read_value(member, depth);
            member.name = std::move(key.text);
            // A block starts on the line after its key, and readers look for the key.
            if (member.start.line != key.start.line)
                member.start = key.start;
        }
        take_children(out, depth);
        require_distinct_keys(out);
        if (merged)
            merge_mappings(out, std::move(*merged));
    }

    /// A vector of the exact size takes one allocation, and far less memory than one that grew.
    void take_children(tree& out, std::size_t depth) {
        std::vector<tree>& children = pending_[depth];
        out.children.assign(std::move_iterator{children.begin()}, std::move_iterator{children.end()});
        children.clear();
    }

    void read_alias(tree& out, std::size_t depth) {
        std::string const name{text_of(event_->data.alias.anchor)};
        auto const found = anchors_.find(name);
        if (found == anchors_.end())
            refuse("the alias *" + shortened(name) +
                   " has no finished anchor before it; for recursion, use $ref");
        count_copy(found->second, depth);
        out = found->second;
        out.start = here();
    }

    /// libyaml ends the name at some marks that 1.2 allows in it, and takes the rest for the value.
    void check_anchor_name(std::string const& anchor) {
        std::string_view const rest = source_.from_character(event_->start_mark.index);
        std::size_t const end = anchor.size() + 1;
        if (rest.starts_with('&') && rest.size() > end && is_one_of(rest[end], ":?"))
            refuse("an anchor's name may have only letters, digits, '-' and '_'");
    }

    void count_copy(tree const& value, std::size_t depth) {
        copied_bytes_ += value.name.size() + value.text.size();
        if (++copied_values_ > max_copied_values || copied_bytes_ > max_copied_mebibytes << 20U)
            refuse(fmt::format("anchors and aliases copy over {} values or {} MiB; use $ref",
                               max_copied_values, max_copied_mebibytes));
        if (value.is(kind::container) && depth == max_tree_depth)
            refuse_depth();
        for (tree const& child : value.children)
            count_copy(child, depth + 1);
    }

    [[noreturn]] void refuse_depth() const {
        refuse(fmt::format("the schema nests deeper than {} levels", max_tree_depth));
    }

    yaml_source source_;
    yaml_events events_;
    yaml_event_t const* event_ = nullptr;
    bool is_flow_ = false; ///< Of the mapping whose key is being read.
    /// By depth, the children so far of each open container.
    std::vector<std::vector<tree>> pending_ = decltype(pending_)(max_tree_depth + 1);
    std::map<std::string, tree> anchors_;
    std::size_t copied_values_ = 0;
    std::size_t copied_bytes_ = 0;
};

} // namespace

tree parse_yaml(std::string_view text) {
    if (!is_one_of('\t', text))
        return yaml_reader{text}.run();
    return yaml_reader{without_idle_tabs(text)}.run();
}

void require_distinct_keys(tree const& mapping) {
    constexpr std::size_t few_keys = 16;
    std::unordered_set<std::string_view> seen;
    auto const& members = mapping.children;
    for (auto member = members.begin(); member != members.end(); ++member) {
        if (members.size() > few_keys && seen.insert(member->name).second)
            continue;
        if (auto const first = std::ranges::find(members.begin(), member, member->name, &tree::name);
            first != member)
            throw yaml_error{fmt::format("the key {} is repeated; the first is on line {}",
                                         in_quotes(member->name), first->start.line),
                             member->start};
    }
}

} // namespace sluice::detail
