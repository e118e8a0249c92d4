#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sluice::detail {

/// The input cannot be turned into text from here on.
struct decode_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Takes bytes. The producer asks for room and fills it, so that nothing is copied twice.
class byte_sink {
public:
    byte_sink() = default;
    byte_sink(byte_sink const&) = delete;
    byte_sink& operator=(byte_sink const&) = delete;
    virtual ~byte_sink() = default;

    /// Room for at least a few hundred bytes, valid until the next call.
    virtual std::span<char> prepare() = 0;
    virtual void commit(std::size_t size) = 0;
    /// False once further bytes would be thrown away.
    [[nodiscard]] virtual bool wants_more() const = 0;

    void write(std::string_view bytes);
};

/// Turns one kind of bytes into another. Both calls throw `decode_error`.
class converter {
public:
    converter() = default;
    converter(converter const&) = delete;
    converter& operator=(converter const&) = delete;
    virtual ~converter() = default;

    virtual void convert(std::string_view bytes, byte_sink& out) = 0;
    virtual void finish(byte_sink& out) = 0;
};

std::unique_ptr<converter> make_gzip_converter();
std::unique_ptr<converter> make_zstd_converter();

/// From the named encoding to UTF-8. Throws `std::invalid_argument` if the name is unknown.
std::unique_ptr<converter> make_text_converter(std::string const& encoding);

} // namespace sluice::detail
