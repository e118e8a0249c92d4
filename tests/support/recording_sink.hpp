#pragma once
// Drives the input decoder by itself, and writes down what it tells its sink.

#include <array>
#include <utility>

#include "input/input_decoder.hpp"

namespace testing {

/// Its log has `<member>text</>` for each text, with `<failed: why>` in the place of a failed one's end.
class recording_sink : public sluice::detail::text_sink {
public:
    std::span<char> prepare() override { return buffer; }
    void commit(std::size_t size) override {
        if (!is_open_)
            throw std::logic_error{"bytes outside a text"};
        log.append(buffer.data(), size);
        text_size_ += size;
    }
    [[nodiscard]] bool wants_more() const override { return text_size_ < wanted_size; }

    void begin_text(std::string_view member) override {
        set_open(true);
        text_size_ = 0;
        log += '<' + std::string{member} + '>';
    }
    void end_text() override {
        set_open(false);
        log += "</>";
    }
    void fail_text(std::string message) override {
        set_open(false);
        log += "<failed: " + message + '>';
    }
    void skipped(std::uint64_t size) override { skipped_size += size; }
    void warn(std::string message) override { log += "<warning: " + message + '>'; }

    std::array<char, 300> buffer{};
    std::string log;
    std::uint64_t skipped_size = 0;
    std::size_t wanted_size = SIZE_MAX; ///< Of each text.

private:
    void set_open(bool is_open) {
        if (std::exchange(is_open_, is_open) == is_open)
            throw std::logic_error{"a text begins or ends twice"};
    }

    bool is_open_ = false;
    std::size_t text_size_ = 0;
};

struct feeding {
    std::size_t piece_size = SIZE_MAX;
    bool fills_buffers = false; ///< Uses `prepare` and `commit`, and not `write`.
    bool pauses = false;        ///< After each piece.
};

/// The sink's log, which ends with `<error: why>` if the decoder throws.
inline std::string decode_once(std::string_view bytes, feeding const& how = {},
                               std::string const& encoding = {}) {
    recording_sink sink;
    sluice::detail::input_decoder decoder{encoding, sink};
    try {
        while (!bytes.empty()) {
            std::string_view piece = bytes.substr(0, how.piece_size);
            if (how.fills_buffers) {
                std::span<char> const buffer = decoder.prepare();
                piece = piece.substr(0, piece.copy(buffer.data(), buffer.size()));
                decoder.commit(piece.size());
            } else {
                decoder.write(piece);
            }
            bytes.remove_prefix(piece.size());
            if (how.pauses)
                decoder.pause();
        }
        decoder.finish();
    } catch (sluice::detail::decode_error const& error) {
        sink.log += "<error: " + std::string{error.what()} + '>';
    }
    return sink.log;
}

inline bool has_fault(std::string const& log) {
    return log.find("<error: ") != std::string::npos || log.find("<failed: ") != std::string::npos;
}

} // namespace testing
