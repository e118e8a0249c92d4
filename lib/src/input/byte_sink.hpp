#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "runtime/interface.hpp"

namespace sluice::detail {

/// The input cannot be turned into text from here on.
struct decode_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Takes bytes. The producer asks for a buffer and fills it, so that nothing is copied twice.
class byte_sink : public interface {
public:
    /// A buffer of at least a few hundred bytes, valid until the next call.
    virtual std::span<char> prepare() = 0;
    virtual void commit(std::size_t size) = 0;
    /// False once further bytes would be thrown away.
    [[nodiscard]] virtual bool wants_more() const { return true; }

    /// Copies the bytes in. A sink that can read them where they are overrides it.
    virtual void write(std::string_view bytes) {
        while (!bytes.empty() && wants_more()) {
            std::span<char> const buffer = prepare();
            std::size_t const size = bytes.copy(buffer.data(), buffer.size());
            bytes.remove_prefix(size);
            commit(size);
        }
    }
};

/// Takes plain UTF-8 texts, one after another. `wants_more` is about the present text only: an archive
/// goes on with its next member. Any call may throw, and the exception passes through the decoder.
class text_sink : public byte_sink {
public:
    /// `member` is empty for a stream that is no archive; else like "dir/a.json" or "inner.zip!/a.json".
    virtual void begin_text(std::string_view member) = 0;
    /// The text came whole, or as far as it was wanted. Not called after a `decode_error`.
    virtual void end_text() = 0;
    /// Instead of `end_text`: this member cannot be read, and the archive goes on.
    virtual void fail_text(std::string message) = 0;
    /// Decoded bytes were thrown away. Called often, so that the sink can count them against a limit.
    virtual void skipped(std::uint64_t size) = 0;
    /// Called often while bytes are unpacked, also if they give no text, so that the sink can end the work.
    virtual void poll() {}
    virtual void warn(std::string message) = 0;
};

} // namespace sluice::detail
