#include "evaluate/record_table.hpp"

#include <algorithm>

#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

bool has_space(std::string_view text) {
    std::uint64_t found = 0;
    std::size_t at = 0;
    for (; at + 8 <= text.size(); at += 8)
        found |= bytes_below(load_word(text.data() + at), ' ' + 1);
    return found != 0 || std::ranges::any_of(text.substr(at), is_space);
}

void append_compact(std::string& out, std::string_view json) {
    std::size_t kept_from = 0;
    for (std::size_t at = has_space(json) ? 0 : json.size(); at < json.size();) {
        if (json[at] == '"') {
            at = string_end(json, at + 1);
        } else if (is_space(json[at++])) {
            out.append(json.data() + kept_from, at - 1 - kept_from);
            kept_from = at;
        }
    }
    out += json.substr(kept_from);
}

} // namespace

void record_table::add_text(std::string_view record, record_style style) {
    auto const begin = static_cast<std::ptrdiff_t>(text.size());
    if (style == record_style::compact || (style == record_style::one_line && is_one_of('\n', record)))
        append_compact(text, record);
    else if (style != record_style::lost)
        text += record;
    if (style == record_style::broken)
        std::replace_if(
            text.begin() + begin, text.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
    if (style != record_style::lost && !record.empty())
        text += '\n';
    text_ends.push_back(text.size());
}

} // namespace sluice::detail
