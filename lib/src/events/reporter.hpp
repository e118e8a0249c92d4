#pragma once

#include <deque>

#include "events/frame.hpp"

namespace sluice::detail {

/// Gives violations their places and hands them to the error queue.
class reporter {
public:
    /// The open values are `frames[1]` and those after it.
    reporter(std::deque<frame> const& frames, engine_listener& listener, resources const& allowed)
        : faults{listener, allowed}, frames_{frames} {}

    error_queue faults;

    /// Faults get the label from now on. With a `path_root`, their paths start at the value of that level.
    void begin_label(std::uint64_t label, std::size_t path_root) {
        label_ = label;
        path_root_ = path_root;
    }
    void end_label() {
        label_.reset();
        path_root_ = 0;
    }

    /// Sets the path and the pointer of the value at `level`. Returns whether they start at the label. A
    /// pointer is right only for its first `max_pointer_size` bytes.
    bool write_path(error& out, std::size_t level) const;

    /// Fails the evaluation. If anybody will read it, `make` gives the violation and the fault is returned.
    template <class Make>
    fault_ptr raise(evaluation& by, frame const& about, position const& where, Make make) {
        by.result = verdict::failed;
        if (!error_queue::has_use_for_fault(by, by.mode))
            return nullptr;
        fault_ptr found = word(*by.schema, about, where, make());
        faults.link_repeats(found);
        faults.deliver(by, by.mode, found);
        return found;
    }

    /// The same for an item that may have ended long ago.
    void raise_on_item(evaluation& by, frame const& array, occurrence const& item, violation const& found);
    /// A pattern of `by`, under the keyword `holder`, ran away on `text`.
    void raise_unknown(evaluation& by, keyword holder, frame const& about, position const& where,
                       std::string_view text);
    /// An error that comes from no schema.
    void raise_plain(frame const& about, position const& where, std::string_view code, std::string message);

    /// A fault of the value at `about`, seen at `where`.
    fault_ptr word(node const& schema, frame const& about, position const& where, violation const& found);

    /// Moves the faults that wait in a row's results, which were found apart, to the value at `level`.
    void adopt(std::span<pending_faults* const> waiting, std::size_t level, text_origin const& origin);

private:
    fault_ptr locate(frame const& about, position const& where, std::uint64_t rank);

    std::deque<frame> const& frames_;
    std::optional<std::uint64_t> label_;
    std::size_t path_root_ = 0;
};

} // namespace sluice::detail
