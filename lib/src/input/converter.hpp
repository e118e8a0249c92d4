#pragma once

#include <memory>

#include "input/byte_sink.hpp"

namespace sluice::detail {

/// A fault in the bytes themselves. Inside an archive's member it fails that member only,
/// which a `decode_error` that the sink throws must not do.
struct format_error : decode_error {
    using decode_error::decode_error;
};

/// Turns one kind of bytes into another. Both calls throw `format_error`.
class converter {
public:
    converter() = default;
    converter(converter const&) = delete;
    converter& operator=(converter const&) = delete;
    virtual ~converter() = default;

    virtual void convert(std::string_view bytes, byte_sink& out) = 0;
    virtual void finish(byte_sink& out) = 0;
    /// What the stream has made it hold, beyond its usual buffers.
    [[nodiscard]] virtual std::uint64_t memory() const { return 0; }
};

/// From the named encoding to UTF-8. Throws `std::invalid_argument` if the name is unknown.
std::unique_ptr<converter> make_text_converter(std::string const& encoding);

/// The same for a short text that is all there.
std::string to_utf8(std::string_view bytes, std::string const& encoding);

} // namespace sluice::detail
