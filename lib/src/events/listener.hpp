#pragma once

#include <cstdint>
#include <string_view>

#include <sluice/error.hpp>

#include "value/position.hpp"

namespace sluice::detail {

/// For a duplicate: which rule found it, and in which array.
struct tally_id {
    void const* rule = nullptr;
    std::uint64_t array_offset = 0;

    friend auto operator<=>(tally_id const&, tally_id const&) = default;
};

/// Hears what the event engine finds. Records are counted across all inputs.
class engine_listener {
public:
    engine_listener() = default;
    engine_listener(engine_listener const&) = delete;
    engine_listener& operator=(engine_listener const&) = delete;
    virtual ~engine_listener() = default;

    virtual void on_error(error const& found, tally_id const& tally) = 0;
    /// The records from `first` to `last` are invalid. They may have ended long ago.
    virtual void on_invalid(std::uint64_t first, std::uint64_t last) = 0;
    /// `may_change`: a later event may yet make this record, or any after it, invalid.
    virtual void on_record(position const& start, std::uint64_t end, bool may_change) = 0;
    /// Valid records, by their number alone, when their text is not wanted.
    virtual void on_plain_records(std::uint64_t count) = 0;
    /// The array of a `maxItems` error has ended. The error may not have been sent yet, or may never be.
    virtual void on_final_length(error const& surplus, std::uint64_t length) = 0;
    /// Input that the engine has asked to be kept, by `held_from`.
    virtual std::string_view text_between(std::uint64_t begin, std::uint64_t end) = 0;
};

} // namespace sluice::detail
