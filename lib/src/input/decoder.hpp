#pragma once

#include <array>
#include <functional>
#include <vector>

#include "input/stage.hpp"

namespace sluice::detail {

/// What to do with a stream, chosen from its first bytes.
struct treatment {
    std::unique_ptr<converter> conversion; ///< Null passes the bytes on as they are.
    std::size_t skipped = 0;
};

/// Holds a stream's first bytes until a signature is matched or ruled out,
/// then converts or gets out of the way.
class detecting_stage final : public byte_sink {
public:
    /// Returns false if it takes more bytes to tell.
    using detector = std::function<bool(std::string_view start, bool is_all, treatment& chosen)>;

    detecting_stage(detector detect, byte_sink& next) : detect_{std::move(detect)}, next_{next} {}

    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    [[nodiscard]] bool wants_more() const override { return next_.wants_more(); }

    /// Like `write`, without the copy that a converter does not need.
    void take(std::string_view bytes);
    void finish();
    void reset();

private:
    [[nodiscard]] bool passes_through() const { return is_decided_ && !conversion_; }
    void decide(bool is_all);

    detector detect_;
    byte_sink& next_;
    std::string start_;
    bool is_decided_ = false;
    std::unique_ptr<converter> conversion_;
    std::vector<char> room_;
};

/// Makes plain UTF-8 of a stream that may be compressed,
/// marked or in another encoding. All is told by content.
class decoder {
public:
    /// `encoding` names that of input without a byte-order mark; empty means Unicode.
    decoder(std::string encoding, byte_sink& out);

    detecting_stage& input() { return unpacking_; }
    void finish();
    void reset();

private:
    detecting_stage unmarking_;
    detecting_stage transcoding_;
    detecting_stage unpacking_;
};

} // namespace sluice::detail
