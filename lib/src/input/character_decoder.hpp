#pragma once

#include <memory>

#include "input/encoding_names.hpp"

namespace sluice::detail {

/// Stands for a surrogate that lacks its other half.
inline constexpr char32_t bad_surrogate = 0xD800;

/// Turns bytes into code points through one library's table. What cannot be decoded becomes `bad_bytes`
/// or `bad_surrogate`, in its place.
class character_decoder {
public:
    character_decoder() = default;
    character_decoder(character_decoder const&) = delete;
    character_decoder& operator=(character_decoder const&) = delete;
    virtual ~character_decoder() = default;

    /// Takes all the bytes, and adds to `out`. After the last, it is as new.
    virtual void decode(std::string_view bytes, bool is_last, std::u32string& out) = 0;
};

// Both give null if the library does not know the name.
std::unique_ptr<character_decoder> open_icu(std::string const& name,
                                            std::span<character_addition const> additions);
std::unique_ptr<character_decoder> open_iconv(std::string const& name,
                                              std::span<character_addition const> additions);

} // namespace sluice::detail
