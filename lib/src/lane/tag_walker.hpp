#pragma once
// Looks ahead in an object, by quotes and brackets alone. It checks little: the object is walked afterwards,
// and if it is malformed, no tag matters.

#include "lane/name_walker.hpp"

namespace sluice::detail {

template <class Bytes>
class tag_walker : protected name_walker<Bytes> {
    using base = name_walker<Bytes>;

protected:
    using base::guesses_, base::scratch_, base::shapes_, base::skip_space;
    using typename base::scan;

    tag_walker(lane_job const& job, std::string_view text) : base{job}, text_{text} {}

    [[nodiscard]] std::uint32_t offset_of(char const* at) const {
        return static_cast<std::uint32_t>(at - text_.data());
    }

    /// Null if it has no end.
    [[gnu::always_inline]] char const* skip_value(char const* at) {
        if (*at == '"') {
            char const* const quote = scan::string(at + 1).end;
            return quote != nullptr ? quote + 1 : nullptr;
        }
        return (*at | ' ') == '{' ? skip_container(at) : skip_word(at);
    }
    [[gnu::noinline]] char const* skip_container(char const* at) {
        extent_scan state;
        std::size_t const size = scan::find_end(state, text_.substr(offset_of(at)));
        return size != std::string_view::npos ? at + size : nullptr;
    }
    static char const* skip_word(char const* at) {
        for (;; at += 32) {
            typename scan::narrow const bytes{at};
            if (std::uint64_t const ends = bytes.less(' ' + 1) | bytes.equal(',') | bytes.brackets('}');
                ends != 0)
                return at + scan::first_bit(ends);
        }
    }

    /// Gives `visit` each member's name and value, until that returns true. Returns that value, or null.
    template <class Visit>
    [[gnu::always_inline]] char const* find_member(char const* const object, Visit visit) {
        char const* at = object;
        char const* found = nullptr;
        do {
            at = skip_space(at + 1);
            scanned_string const name = *at == '"' ? scan::string(at + 1) : scanned_string{};
            char const* const colon = name.end != nullptr ? skip_space(name.end + 1) : at;
            if (*colon != ':' || colon == at)
                break;
            char const* const value = skip_space(colon + 1);
            std::string_view const inside = text_between(at + 1, name.end);
            if (visit(name.has_escapes ? unescaped(inside, scratch_.name) : inside, value)) {
                found = value;
                break;
            }
            char const* const end = skip_value(value);
            at = end != nullptr ? skip_space(end) : text_.data() + text_.size();
        } while (*at == ',');
        rescanned_bytes_ += static_cast<std::uint64_t>(at - object);
        furthest_ = std::max(furthest_, at);
        return found;
    }

    char const* find_named(char const* object, std::string_view wanted) {
        return find_member(object,
                           [&](std::string_view name, char const* /*value*/) { return name == wanted; });
    }

    struct path_end {
        std::size_t depth;  ///< How many of the names are there.
        char const* parent; ///< The last object on the way.
        char const* value;  ///< Null if the next name is absent.
    };

    [[gnu::noinline]] path_end follow_path(std::span<std::string const> path, path_end from) {
        while ((from.value = find_named(from.parent, path[from.depth])) != nullptr &&
               ++from.depth < path.size() && *from.value == '{')
            from.parent = from.value;
        return from;
    }

    /// Null if the tag is malformed.
    object_shape const* variant_for(object_shape const& rules, path_end const& tag) {
        std::size_t size = 0;
        if (tag.value != nullptr) {
            char const* const end = (*tag.value | ' ') == '{' ? tag.value + 1 : skip_value(tag.value);
            if (end == nullptr || end == tag.value)
                return nullptr;
            size = static_cast<std::size_t>(end - tag.value);
        }
        char const* const text = tag.value != nullptr ? tag.value : tag.parent;
        std::uint64_t const owner = rules.id << 16U | tag.depth;
        known_tag& known = base::entry_at(guesses_.tags, base::hash_of_ends({text, size}, owner));
        if (known.owner == owner && known.size == size && base::starts_with(known.text, {text, size}))
            return known.variant;
        return learn_tag(rules, {tag.depth, {text, size}}, owner, known);
    }

    [[gnu::noinline]] object_shape const* learn_tag(object_shape const& rules, found_tag tag,
                                                    std::uint64_t owner, known_tag& known) {
        if (std::string_view const word = tag.spelling;
            !word.empty() && !is_one_of(word.front(), "\"[{") && word != "true" && word != "false" &&
            word != "null" && (word.size() > base::job_.limits.number_size || number_at(word.data()) != word))
            return nullptr;
        known.variant = &shapes_.variant_of(rules, tag);
        known.owner = owner;
        known.size = tag.spelling.size();
        std::memcpy(known.text.data(), tag.spelling.data(), known.text.size());
        return known.variant;
    }

    /// Whether a name on the path of one of the facts occurs twice.
    [[gnu::noinline]] bool repeats_names(object_facts const& facts, char const* const start) {
        for (auto fact = facts.members.begin(); fact != facts.members.end(); ++fact) {
            char const* object = start;
            for (std::string const& wanted : fact->path) {
                char const* first = nullptr;
                if (find_member(object, [&](std::string_view name, char const* value) {
                        return name == wanted && std::exchange(first, value) != nullptr;
                    }) != nullptr)
                    return true;
                if (object = first; object == nullptr || *object != '{')
                    break;
            }
        }
        return false;
    }

    std::string_view text_;
    // Nested alternatives could take exponential time, which the event engine never does. So what is read
    // again is counted against what the item is known to have.
    std::uint64_t rescanned_bytes_ = 0;
    char const* furthest_ = nullptr;
};

} // namespace sluice::detail
