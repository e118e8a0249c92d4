#pragma once

#include <memory>

#include "input/byte_sink.hpp"

namespace sluice::detail {

/// An error in the bytes themselves. Inside an archive it fails only the member, whereas a `decode_error`
/// that the sink throws ends the whole stream.
struct data_error : decode_error {
    using decode_error::decode_error;
};

/// Decompresses a stream or changes its encoding. Both calls throw `data_error`.
class converter : public interface {
public:
    virtual void convert(std::string_view bytes, byte_sink& out) = 0;
    virtual void finish(byte_sink& out) = 0;
    /// The bytes that this stream has made the converter allocate, beyond its usual buffers.
    [[nodiscard]] virtual std::uint64_t memory() const { return 0; }
};

/// From the named encoding to UTF-8. Throws `std::invalid_argument` if the name is unknown.
std::unique_ptr<converter> make_text_converter(std::string const& encoding);

/// Converts a whole short text, such as the name of a member, from the named encoding.
std::string to_utf8(std::string_view bytes, std::string const& encoding);

} // namespace sluice::detail
