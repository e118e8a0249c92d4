#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sluice::detail {

/// A view of one header block, in any of tar's formats: v7, ustar, GNU and pax.
class tar_header {
public:
    static constexpr std::size_t block_size = 512;
    static constexpr std::size_t name_size = 100;

    /// How many bytes are needed to recognise a header that has no magic number.
    static constexpr std::size_t telling_size = name_size + 8;

    /// Whether a stream starts with a header whose checksum is right.
    static bool is_whole_in(std::string_view start);
    /// Whether a stream starts with what looks like a header that is damaged or cut short.
    static bool is_damaged_in(std::string_view start);
    /// Whether the fields after the name are a header's, as far as they have come.
    static bool may_start_with(std::string_view start);

    explicit tar_header(std::string_view block) : block_{block} {}

    [[nodiscard]] bool has_right_checksum() const;
    [[nodiscard]] char type() const { return block_[156]; }
    [[nodiscard]] std::string name() const;
    [[nodiscard]] std::string_view link_target() const { return text(157, name_size); }
    [[nodiscard]] std::optional<std::uint64_t> size() const { return number(124, 12); }

private:
    [[nodiscard]] std::string_view text(std::size_t at, std::size_t size) const;
    [[nodiscard]] std::optional<std::uint64_t> number(std::size_t at, std::size_t size) const;

    std::string_view block_;
};

} // namespace sluice::detail
