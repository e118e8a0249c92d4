#include "compiler/yaml_source.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "compiler/yaml.hpp"
#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

/// The first bytes of U+10FF00 to U+10FF3F. The last byte gives the index in `masked_texts`.
constexpr std::string_view mask_start = "\xF4\x8F\xBC";
constexpr std::array<std::string_view, 4> masked_texts{"\xC2\x85", "\xE2\x80\xA8", "\xE2\x80\xA9", "\\"};
constexpr std::size_t surrogate_pair_mask = 3;
constexpr std::size_t unit_escape_size = max_escape_size / 2;

void append_mask(std::string& out, std::size_t index) {
    out.append(mask_start).push_back(static_cast<char>(0x80 + index));
}

bool starts_surrogate_pair(std::string_view text) {
    return text.starts_with("\\u") && read_escape(text).size == max_escape_size;
}

bool may_need_masks(std::string_view text) {
    auto const has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
    return has(masked_texts[0]) || has(masked_texts[1]) || has(masked_texts[2]) || has("\\ud") || has("\\uD");
}

/// Follows block scalars line by line. Mistaking other text for one only leaves a tab where it is.
class block_tracker {
public:
    /// Whether a line that starts with so many spaces belongs to a block scalar.
    [[nodiscard]] bool is_content(std::size_t spaces) const { return spaces >= min_indent_; }

    /// Takes a line that is not blank.
    void take(std::string_view line, std::size_t spaces) {
        if (is_content(spaces)) {
            if (std::exchange(takes_first_indent_, false))
                min_indent_ = spaces;
            return;
        }
        min_indent_ = no_block;
        std::string_view header = line.substr(0, std::min(line.find(" #"), line.find("\t#")));
        if (!opens_block(header) && !opens_block(header = line))
            return;
        min_indent_ = header.starts_with("---") ? 0 : spaces + 1;
        takes_first_indent_ =
            header.find_first_of("123456789", header.find_last_of("|>")) == std::string_view::npos;
    }

private:
    /// Whether the text ends in `|` or `>`, perhaps with indicators such as `2-`.
    static bool opens_block(std::string_view text) {
        std::size_t const mark = text.find_last_not_of("+-123456789 \t\r\n");
        return mark != std::string_view::npos && is_one_of(text[mark], "|>") &&
               (mark == 0 || is_one_of(text[mark - 1], " \t"));
    }

    static constexpr std::size_t no_block = SIZE_MAX;

    std::size_t min_indent_ = no_block;
    bool takes_first_indent_ = false; ///< The header gives no indentation, so the first line does.
};

} // namespace

std::string without_idle_tabs(std::string_view text) {
    std::string out;
    block_tracker block;
    while (!text.empty()) {
        std::string_view const line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
        text.remove_prefix(line.size());
        std::size_t const spaces = std::min(line.find_first_not_of(' '), line.size());
        std::string_view const rest = line.substr(std::min(line.find_first_not_of(" \t"), line.size()));
        bool const is_blank = rest.empty() || is_one_of(rest.front(), "\r\n");
        bool const has_idle_tab = spaces + rest.size() != line.size() && (is_blank || rest.front() == '#') &&
                                  !block.is_content(spaces);
        out += has_idle_tab ? rest : line;
        if (!is_blank)
            block.take(line, spaces);
    }
    return out;
}

yaml_source::yaml_source(std::string_view text) : original_{text} {
    if (!may_need_masks(text))
        return;
    for (std::string_view rest = text; !rest.empty();) {
        auto const starts = [&](std::string_view part) { return rest.starts_with(part); };
        if (starts(mask_start) || starts("\\U0010FF") || starts("\\U0010ff") || starts("\\U0010Ff") ||
            starts("\\U0010fF")) {
            position where;
            where.advance(text.substr(0, text.size() - rest.size()));
            throw yaml_error{"this private-use character cannot be read beside Unicode line separators or "
                             "escaped surrogates",
                             where};
        }
        auto const index =
            static_cast<std::size_t>(std::ranges::find_if(masked_texts, starts) - masked_texts.begin());
        std::size_t size = starts("\\\\") ? 2 : 1;
        if (index < surrogate_pair_mask) {
            append_mask(masked_, index);
            size = masked_texts[index].size();
        } else if (starts_surrogate_pair(rest)) {
            for (std::size_t const unit : {std::size_t{0}, unit_escape_size}) {
                append_mask(masked_, surrogate_pair_mask);
                masked_ += rest.substr(unit + 1, unit_escape_size - 1);
            }
            size = max_escape_size;
        } else {
            masked_ += rest.substr(0, size);
        }
        rest.remove_prefix(size);
    }
}

std::string yaml_source::unmasked(std::string_view value, bool has_escapes) const {
    if (masked_.empty())
        return std::string{value};
    std::string result;
    for (auto at = value.find(mask_start); at != std::string_view::npos; at = value.find(mask_start)) {
        std::size_t const index = byte_of(value[at + mask_start.size()]) - 0x80U;
        result.append(value.substr(0, at)).append(masked_texts.at(index));
        value.remove_prefix(at + mask_start.size() + 1);
        if (index != surrogate_pair_mask)
            continue;
        result += value.substr(0, unit_escape_size - 1);
        value.remove_prefix(unit_escape_size - 1);
        if (has_escapes &&
            read_code_unit(std::string_view{result}.substr(result.size() - unit_escape_size)) >= 0xDC00) {
            std::string const pair = result.substr(result.size() - max_escape_size);
            std::string scratch;
            result.replace(result.size() - max_escape_size, max_escape_size, unescaped(pair, scratch));
        }
    }
    return result.append(value);
}

std::string_view yaml_source::from_character(std::size_t index) {
    std::string_view const all = text();
    for (; character_ < index && byte_ < all.size(); ++character_)
        for (++byte_; byte_ < all.size() && is_continuation(all[byte_]);)
            ++byte_;
    for (; character_ > index; --character_)
        for (--byte_; byte_ > 0 && is_continuation(all[byte_]);)
            --byte_;
    return all.substr(byte_);
}

} // namespace sluice::detail
