#pragma once
// Adapts YAML 1.2 text to libyaml, which scans by YAML 1.1. There U+0085, U+2028 and U+2029 break lines and
// an escaped surrogate pair is an error, so libyaml is given private-use characters in their place, and
// scalars get the originals back.

#include <string>
#include <string_view>

namespace sluice::detail {

/// YAML allows tabs in a line that is blank or holds only a comment, and libyaml refuses them. This drops the
/// white space from the start of such lines, but not where it is the content of a block scalar.
std::string without_idle_tabs(std::string_view text);

class yaml_source {
public:
    /// `text` must outlive this. Throws `yaml_error`.
    explicit yaml_source(std::string_view text);

    /// What libyaml is to read.
    [[nodiscard]] std::string_view text() const { return masked_.empty() ? original_ : masked_; }

    /// A scalar's value as YAML 1.2 has it.
    [[nodiscard]] std::string unmasked(std::string_view value, bool has_escapes) const;

    /// The text from the character at `index` on, since libyaml gives no byte offsets. Quickest near the last
    /// call.
    std::string_view from_character(std::size_t index);

private:
    std::string_view original_;
    std::string masked_;
    std::size_t character_ = 0;
    std::size_t byte_ = 0;
};

} // namespace sluice::detail
