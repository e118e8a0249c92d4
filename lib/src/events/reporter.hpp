#pragma once

#include <deque>

#include "events/frame.hpp"

namespace sluice::detail {

/// Gives complaints their places and hands them to the outbox.
class reporter {
public:
    /// `frames[0]` is the array of all records; the open values follow. With `as_array`, paths start at it.
    reporter(std::deque<frame> const& frames, engine_listener& listener, bool as_array, bool spans_inputs)
        : faults{listener}, frames_{frames}, as_array_{as_array}, spans_inputs_{spans_inputs} {}

    void reset();
    void begin_input(std::string name);
    /// The value at `level` is the array that holds this input's records.
    void found_records(std::size_t level);

    /// The record that is open, as the level of its frame; 0 if none is.
    std::size_t record_level = 0;
    outbox faults;

    /// A fault of the value at `about`, seen at `where`.
    fault_ptr locate(frame const& about, position const& where);

    /// Fails the evaluation. If anybody will read it, `make` gives the complaint and the fault is returned.
    template <class Make>
    fault_ptr raise(evaluation& by, frame const& about, position const& where, Make make) {
        by.result = verdict::failed;
        if (!outbox::has_use_for_fault(by, by.speaking))
            return nullptr;
        fault_ptr found = word(*by.schema, about, where, make());
        faults.deliver(by, by.speaking, found);
        return found;
    }

    /// The same for an item that may have ended long ago.
    void raise_on_item(evaluation& by, frame const& array, sighting const& item, complaint found);

    /// A pattern of `by`, under the keyword `holder`, ran away on `text`.
    void raise_doubt(evaluation& by, keyword holder, frame const& about, position const& where,
                     std::string_view text);

    /// An error that comes from no schema.
    void raise_plain(frame const& about, position const& where, std::string_view code, std::string message);

    /// The place of a record that may have ended long ago.
    [[nodiscard]] error locate_record(std::uint64_t record, position const& start) const;

    fault_ptr word(node const& schema, frame const& about, position const& where, complaint found);

private:
    struct input {
        std::string name;
        std::uint64_t first_record;
        bool has_records_array = false;
        std::string path = {}; ///< Of that array.
        std::string pointer = {};
    };

    void write_path(error& out, std::size_t level) const;
    void set_record(fault& found, std::uint64_t record) const;
    [[nodiscard]] input const& input_of(std::uint64_t record) const;

    std::deque<frame> const& frames_;
    bool as_array_;
    bool spans_inputs_;
    std::vector<input> inputs_;
};

} // namespace sluice::detail
