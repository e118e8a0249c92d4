#include "compiler/schema_text.hpp"

#include <algorithm>
#include <map>

#include "compiler/keywords.hpp"
#include "input/file_names.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Just past the comment that starts at `at`.
std::size_t end_of_comment(std::string_view text, std::size_t at) {
    if (text[at + 1] == '/')
        return std::min(text.find_first_of("\r\n", at), text.size());
    std::size_t const closer = text.find("*/", at + 2);
    if (closer != std::string_view::npos)
        return closer + 2;
    position where;
    where.advance(text.substr(0, at));
    throw malformed_json{"this comment is never closed", where};
}

/// For each offset at which `Infinity` or `NaN` stood: its lexeme.
using non_finite_numbers = std::map<std::uint64_t, std::string_view>;

std::string_view non_finite_at(std::string_view text) {
    std::string_view const word = text.substr(0, word_size(text.substr(0, readable_size)));
    return word == "Infinity" || word == "-Infinity" || word == "NaN" ? word : std::string_view{};
}

void restore_non_finite(tree& value, non_finite_numbers const& found) {
    if (auto const lexeme = found.find(value.start.offset); lexeme != found.end()) {
        value.kind = kind::none;
        value.text = lexeme->second;
    }
    for (tree& child : value.children)
        restore_non_finite(child, found);
}

/// Comments and trailing commas become spaces, and `Infinity` and `NaN` a zero and spaces, so that all else
/// keeps its line and column.
std::string as_strict_json(std::string_view text, non_finite_numbers& replaced) {
    std::string strict{text};
    char previous = '[';
    char* comma = nullptr; // Set while the last token is a comma after a value.
    for (std::size_t at = 0; at < text.size();) {
        char const c = text[at];
        if (c == '/' && at + 1 < text.size() && is_one_of(text[at + 1], "/*")) {
            for (std::size_t const end = end_of_comment(text, at); at < end; ++at)
                strict[at] = text[at] == '\n' ? '\n' : ' ';
            continue;
        }
        if (std::string_view const word = is_one_of(previous, "[,:") ? non_finite_at(text.substr(at)) : "";
            !word.empty()) {
            strict.replace(at, word.size(), word.size(), ' ')[at] = '0';
            replaced.emplace(at, word);
        }
        if (!is_space(c)) {
            if (comma != nullptr && is_one_of(c, "]}"))
                *comma = ' ';
            comma = c == ',' && !is_one_of(previous, "[{,:") ? &strict[at] : nullptr;
            previous = c;
        }
        at = c == '"' ? string_end(text, at + 1) : at + 1;
    }
    return strict;
}

std::optional<tree> try_strict_json(std::string_view text) {
    try {
        return parse_tree(text);
    } catch (malformed_json const&) {
        return std::nullopt;
    }
}

tree parse_commented_json(std::string_view text) {
    if (auto strict = try_strict_json(text))
        return std::move(*strict);
    non_finite_numbers replaced;
    tree root = parse_tree(as_strict_json(text, replaced));
    restore_non_finite(root, replaced);
    return root;
}

void require_distinct_keys_throughout(tree const& value) {
    if (value.is(kind::object))
        require_distinct_keys(value);
    for (tree const& child : value.children)
        require_distinct_keys_throughout(child);
}

/// JSON is YAML too, but libyaml refuses some of it, and would take a comment for part of a key.
tree parse_named_yaml(std::string_view text) {
    std::string_view const start = without_leading_space(text);
    if (!start.starts_with('{') && !start.starts_with("//") && !start.starts_with("/*"))
        return parse_yaml(text);
    try {
        tree root = parse_commented_json(text);
        require_distinct_keys_throughout(root);
        return root;
    } catch (malformed_json const&) {
        if (!start.starts_with('{'))
            throw;
        return parse_yaml(text);
    }
}

/// The first line that is neither blank nor a YAML comment.
std::string_view first_content_line(std::string_view text) {
    for (text = without_leading_space(text); text.starts_with('#'); text = without_leading_space(text))
        text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
    return text.substr(0, text.find_first_of("\r\n"));
}

bool starts_with_block_key(std::string_view line) {
    if (line.empty() || line.front() == '/')
        return false;
    std::size_t end = line.find_first_of(":{[\"");
    if (line.front() == '"')
        end = line.find_first_not_of(' ', string_end(line, 1));
    return end < line.size() && line[end] == ':' && (end + 1 == line.size() || is_space(line[end + 1]));
}

/// Tells a schema from text such as a server's `404: Not Found`, which is YAML too.
bool could_hold_schemas(tree const& root) {
    return std::ranges::any_of(root.children, [](tree const& member) {
        return member.is(kind::object) || member.name == "openapi" || is_keyword(member.name);
    });
}

} // namespace

text_format format_named_by(std::string_view name) {
    std::string lower{without_compression(name)};
    std::ranges::transform(lower, lower.begin(), to_lower);
    std::filesystem::path const file{lower};
    if (file.extension() == ".yaml" || file.extension() == ".yml")
        return text_format::yaml;
    return file.extension().native().starts_with(".json") ? text_format::json : text_format::unknown;
}

tree parse_schema_text(std::string_view text, text_format written_in) {
    if (written_in == text_format::yaml)
        return parse_named_yaml(text);
    if (written_in == text_format::unknown && !without_leading_space(text).starts_with('{')) {
        std::string_view const line = first_content_line(text);
        if (line.starts_with("---") || line.starts_with("%YAML") || line.starts_with("%TAG"))
            return parse_yaml(text);
        bool const has_lost_brace = line.starts_with('"') && try_strict_json("{" + std::string{text});
        if (starts_with_block_key(line) && !has_lost_brace)
            if (tree root = parse_yaml(text); could_hold_schemas(root))
                return root;
    }
    return parse_commented_json(text);
}

} // namespace sluice::detail
