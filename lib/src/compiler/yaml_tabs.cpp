#include "compiler/yaml_tabs.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

/// Follows block scalars line by line. It may take other text for one, which only leaves a tab where it is.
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
    /// Whether it ends in `|` or `>`, perhaps with indicators such as `2-`.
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

} // namespace sluice::detail
