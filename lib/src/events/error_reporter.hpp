#pragma once

#include "events/error_queue.hpp"
#include "events/frame_stack.hpp"

namespace sluice::detail {

/// Gives errors their places, hands them to the queue, and says when that may send them.
class error_reporter {
public:
    error_reporter(frame_stack& stack, engine_listener& listener, run_resources const& resources,
                   error_factory factory)
        : errors{factory}, queue{listener, resources}, stack_{stack} {}

    error_factory errors;
    error_queue queue;

    /// Errors get the label from now on. With a `path_root`, their paths start at the value of that level.
    void begin_label(std::uint64_t label, std::size_t path_root) {
        label_ = label;
        path_root_ = path_root;
    }
    void end_label() {
        label_.reset();
        path_root_ = 0;
    }
    /// Sets the path of the value at `level`. Returns whether it starts at the labelled value.
    bool write_path(value_path& out, std::size_t level) const;
    [[nodiscard]] member_name name_of(frame const& value) const { return stack_.name_of(value); }

    /// Fails the evaluation. If anybody will read the error, `make` makes it, and it is returned.
    template <class Make>
    error_ptr raise(evaluation& by, frame const& about, position const& where, Make make) {
        by.result = verdict::failed;
        return by.has_use_for_error(by.mode) ? deliver(by, locate(make(), about, where)) : nullptr;
    }
    /// Fails the evaluation of an array, for an item that may have ended long ago.
    void raise_on_item(evaluation& by, frame& array, occurrence const& item, rule_error found);
    /// Leaves the evaluation without a verdict, because a pattern under the keyword ran away on `text`.
    void raise_unknown(evaluation& by, keyword word, frame const& about, position const& where,
                       std::string_view text) {
        queue.mark_unknown(by, by.mode, locate(error_factory::runaway(*by.schema, word, text), about, where));
    }
    /// Reports an error that no rule gives. `code` is a literal.
    void raise_plain(frame const& about, position const& where, std::string_view code, std::string message) {
        outcome nobody;
        queue.deliver(nobody, report_mode::immediate,
                      locate({{.code = code}, {std::move(message)}}, about, where));
    }

    /// The error of the value `about`, seen at `where`.
    error_ptr locate(rule_error found, frame const& about, position const& where);
    error_ptr deliver(evaluation& to, error_ptr found) {
        queue.link_repeats(found, *queue.current_repeats());
        queue.deliver(to, to.mode, found);
        return found;
    }
    /// Moves the errors that wait in a row's results, which were found apart, to the value at `level`.
    void adopt(std::span<waiting_errors* const> waiting, std::size_t level, text_origin const& origin);

    /// The engine has come to that offset. Sends the errors that no earlier one can still overtake.
    void reach(std::uint64_t offset) {
        offset_ = offset;
        if (queue.has_ready() && !holds_back())
            queue.flush();
    }
    /// Ends the work on one event of the reader.
    void end_event() {
        if (stack_.top().are_modes_stale || queue.has_ready())
            catch_up();
    }

private:
    void catch_up();
    [[nodiscard]] bool holds_back() const;

    frame_stack& stack_;
    std::optional<std::uint64_t> label_;
    std::size_t path_root_ = 0;
    std::uint64_t offset_ = 0;
};

} // namespace sluice::detail
