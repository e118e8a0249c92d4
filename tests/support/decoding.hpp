#pragma once
// Drives the input decoder by itself, and writes down what it tells its sink.

#include <array>
#include <utility>

#include "input/input_decoder.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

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
    } catch (sluice::detail::decode_error const& fault) {
        sink.log += "<error: " + std::string{fault.what()} + '>';
    }
    return sink.log;
}

/// The log, which must be the same however the bytes are cut.
inline std::string decoded(std::string_view bytes, std::string const& encoding = {}) {
    std::string whole = decode_once(bytes, {}, encoding);
    for (feeding const how : {feeding{1}, feeding{1, true, true}, feeding{3, true}, feeding{7, false, true},
                              feeding{511}, feeding{4099, true}, feeding{SIZE_MAX, true}}) {
        CAPTURE(how.piece_size, how.fills_buffers, how.pauses);
        if (bytes.size() / how.piece_size < 30'000)
            REQUIRE(decode_once(bytes, how, encoding) == whole);
    }
    return whole;
}

inline bool has_fault(std::string const& log) {
    return log.find("<error: ") != std::string::npos || log.find("<failed: ") != std::string::npos;
}

/// What a script writes, in a folder of its own where the file `in` holds `input`.
inline std::string output_of(std::string const& script, std::string_view input = {}) {
    scratch const folder;
    folder.write("in", input);
    command_result const done = folder.run("set -eo pipefail; (" + script + ") < in");
    CAPTURE(script, done.err);
    REQUIRE(done.status == 0);
    return done.out;
}

/// At least `size` bytes of lines that all differ.
inline std::string numbered_lines(std::size_t size) {
    std::string text;
    for (std::uint32_t n = 1; text.size() < size; ++n)
        text += "{\"n\":" + std::to_string(n * 2654435761U) + "}\n";
    return text;
}

} // namespace testing
