#pragma once
// libyaml scans by YAML 1.1, in which U+0085, U+2028 and U+2029 break lines and an escaped surrogate pair is
// an error. So it is given private-use characters in their place, and scalars get the originals back.

#include <string>
#include <string_view>

namespace sluice::detail {

class yaml_source {
public:
    /// `text` must outlive this. Throws `yaml_error`.
    explicit yaml_source(std::string_view text);

    /// What libyaml is to read.
    [[nodiscard]] std::string_view text() const { return masked_.empty() ? original_ : masked_; }

    /// A scalar's value as YAML 1.2 has it.
    [[nodiscard]] std::string unmasked(std::string_view value, bool has_escapes) const;

    /// The text from a character on, since libyaml counts no bytes. It is quickest near the last call.
    std::string_view from_character(std::size_t index);

private:
    std::string_view original_;
    std::string masked_;
    std::size_t character_ = 0;
    std::size_t byte_ = 0;
};

} // namespace sluice::detail
