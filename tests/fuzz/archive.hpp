#pragma once
// What the zip and tar targets share.

#include <array>

#include "fuzz/fuzz.hpp"
#include "support/generator.hpp"
#include "support/recording_sink.hpp"

namespace testing {

inline std::string any_member_name(generator& random) {
    return std::array{
        "a.json", "d/b.ndjson", "./c.jsonl", "notes.txt", "d/", "_x/e.json", "f.json.gz"}[random.below(7)];
}

/// The members must be the same however the bytes are cut. Of a damaged archive, more or less may be told
/// before the fault.
inline void require_same_in_pieces(std::string_view archive) {
    generator random{static_cast<unsigned>(std::hash<std::string_view>{}(archive))};
    feeding const pieces{1 + random.below(random.below(2) == 0 ? 8 : 700), random.below(2) == 0,
                         random.below(2) == 0};
    auto const outcome = [](std::string const& log) { return has_fault(log) ? "a fault" : log; };
    require_same(outcome(decode_once(archive)), outcome(decode_once(archive, pieces)));
}

} // namespace testing
