#pragma once
// What the tests of the input decoder share.

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/recording_sink.hpp"

namespace testing {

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
