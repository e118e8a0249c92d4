#pragma once
// Looks ahead in an object for the tag that a switch asks for, by quotes and brackets alone. It checks
// little: the object is walked afterwards, and if it is malformed, no tag matters.

#include "lane/strings.hpp"

namespace sluice::detail::SLUICE_TARGET {

class tag_finder {
public:
    explicit tag_finder(lane_scan& scan) : scan_{scan}, newline_{scan.options.within_line ? ' ' : '\n'} {}

    /// Null if the value has no end.
    [[gnu::always_inline]] char const* skip_value(char const* at) const {
        if (*at == '"') {
            char const* const quote = scan_string(at + 1).end;
            return quote != nullptr ? quote + 1 : nullptr;
        }
        return (*at | ' ') == '{' ? skip_container(at) : skip_word(at);
    }

    /// The variant to which the object's tag leads from the switch. Null if the tag is malformed.
    object_shape const* variant_for(object_shape const& rules, char const* object) {
        member_path const& path = rules.next_switch->path;
        found_tag tag{0, text_between(object, object)};
        char const* value = nullptr;
        while ((value = find_member(object, path[tag.depth])) != nullptr && ++tag.depth < path.size() &&
               *value == '{')
            object = value;
        if (value != nullptr) {
            char const* const end = (*value | ' ') == '{' ? value + 1 : skip_value(value);
            if (end == nullptr || end == value)
                return nullptr;
            tag.lexeme = text_between(value, end);
        }
        auto const [text, size] = std::pair{tag.lexeme.data(), tag.lexeme.size()};
        std::uint64_t const key = rules.id << 16U | tag.depth;
        known_tag& known =
            entry_at(scan_.scratch.predictions->tags,
                     scattered(leading_bytes(text, size) +
                               31 * leading_bytes(text + std::max<std::size_t>(size, 8) - 8, size) + key));
        if (known.cache_key == key && known.size == size &&
            first_bit(~narrow_block{text}.same(narrow_block{known.text.data()})) >= size)
            return known.variant;
        return learn(rules, tag, key, known);
    }

private:
    [[gnu::noinline]] char const* skip_container(char const* at) const {
        extent_scan state;
        std::size_t const size = find_end(state, scan_.text.substr(scan_.offset_of(at)));
        return size != std::string_view::npos ? at + size : nullptr;
    }
    static char const* skip_word(char const* at) {
        for (;; at += 32) {
            narrow_block const bytes{at};
            if (std::uint64_t const ends = bytes.less(' ' + 1) | bytes.equal(',') | bytes.brackets('}');
                ends != 0)
                return at + first_bit(ends);
        }
    }

    /// The value of the object's first member of that name, or null.
    [[gnu::noinline]] char const* find_member(char const* const object, std::string_view wanted) {
        char const* at = object;
        char const* found = nullptr;
        do {
            at = skip_space(at + 1, newline_);
            scanned_string const name = *at == '"' ? scan_string(at + 1) : scanned_string{};
            char const* const colon = name.end != nullptr ? skip_space(name.end + 1, newline_) : at;
            if (*colon != ':' || colon == at)
                break;
            char const* const value = skip_space(colon + 1, newline_);
            std::string_view const inside = text_between(at + 1, name.end);
            if ((name.has_escapes ? unescaped(inside, scan_.scratch.name) : inside) == wanted) {
                found = value;
                break;
            }
            char const* const end = skip_value(value);
            at = end != nullptr ? skip_space(end, newline_) : scan_.text.data() + scan_.text.size();
        } while (*at == ',');
        scan_.budget.spend(at - object);
        scan_.budget.reach(at);
        return found;
    }

    [[gnu::noinline]] object_shape const* learn(object_shape const& rules, found_tag tag, std::uint64_t key,
                                                known_tag& known) const {
        if (std::string_view const word = tag.lexeme;
            !word.empty() && !is_one_of(word.front(), "\"[{") && word != "true" && word != "false" &&
            word != "null" && number_at(word.data(), scan_.options.limits.number_size) != word)
            return nullptr;
        known.variant = &scan_.shapes.variant_of(rules, tag);
        known.cache_key = key;
        known.size = tag.lexeme.size();
        std::memcpy(known.text.data(), tag.lexeme.data(), known.text.size());
        return known.variant;
    }

    lane_scan& scan_;
    char newline_;
};

} // namespace sluice::detail::SLUICE_TARGET
