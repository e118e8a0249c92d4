#pragma once
// The event engine: the authority on every verdict, and the only maker of a schema's errors. It is a reader's
// sink, and holds one frame for each open container, so its memory follows the depth and never the data.
//
// Each value goes the same way. For the 5 in {"a": 5}, under {"properties": {"a": {"minimum": 9}}}:
//
//     name("a")        the object's evaluation links the value to the node {"minimum": 9}    objects.hpp
//     whole_scalar(5)  the link gets an evaluation, which fails and raises an error          resolution.hpp
//                      its mode is immediate, so the listener hears of it                    error_queue.hpp
//                      the link is settled, which fails the object's evaluation too
//
// It evaluates one value at a time, and knows nothing of records, files or threads. Its listener says what is
// asked of that value. A container's children may be evaluated elsewhere; see constraints.hpp.

#include "events/plain_containers.hpp"
#include "events/row_merger.hpp"
#include "schema/analysis.hpp"
#include "syntax/string_collector.hpp"

namespace sluice::detail {

struct engine_settings {
    hasher const& hashes;
    error_factory errors;
    bool unique_names = false;
    std::uint64_t max_ordered_size = 0; ///< See `tuning`.
};

class event_engine {
public:
    event_engine(engine_listener& listener, run_resources const& resources, engine_settings const& settings);

    frame_stack stack;
    error_reporter report;

    /// For children that were evaluated elsewhere, while the reader is paused.
    row_merger& rows() { return rows_; }

    /// Drops every open value, and gives back what the checkers hold.
    void reset() {
        stack.clear();
        watched_.reset();
        report.queue.reset();
        is_in_child_ = false;
    }
    /// Ends the top-level value, once the caller knows that it is well framed.
    void end_top_value(std::uint64_t end) { end_value(stack.at(1), end); }
    /// Whether a child of the innermost container has begun and not ended.
    [[nodiscard]] bool is_in_child() const { return is_in_child_; }
    /// Roughly the bytes that the engine holds, apart from its claims on `run_resources::memory`.
    [[nodiscard]] std::uint64_t memory() const {
        return stack.memory() + report.queue.memory() + watched_.memory();
    }

    // For text that is not JSON.

    /// Reports an error in the value that is open, or with `starts_value` in one that no event has announced.
    /// `code` is a literal. If the value is not a container, it will get no verdict.
    void report_unread(position const& where, bool starts_value, std::string_view code, std::string message);
    /// The name that comes next has such an error. No rule judges its member, or misses another.
    void note_unread_name();
    /// Reports the duplicates that the open arrays have sent to disk.
    void report_spilled();

    // The reader's sink; see syntax/reader.hpp.

    /// The engine asks for a pause at each place from that offset on where a range of children may start.
    void pause_from(std::uint64_t offset) { pause_from_ = offset; }
    bool open(kind_set container, position const& start);
    bool close(std::uint64_t end);
    void name(std::string_view text, position const& start) {
        if (stack.top().plain != nullptr)
            member_schema_ = &plain_member_schema(stack.top(), text, anything_);
        else
            begin_member(text, start);
    }
    std::uint64_t admit_long_name() {
        stack.admit_long_name();
        return stack.top().names_size;
    }
    string_needs begin_string(position const& start);
    /// Also ends a value that is not JSON, whose `value` has no type.
    bool end_string(scalar const& value, std::uint64_t end) {
        end_scalar(stack.child(), value, end);
        return goes_on(end);
    }
    bool whole_scalar(scalar const& value, position const& start, std::uint64_t end) {
        if (node const* const wanted = plain_child();
            wanted != nullptr ? judge(*wanted, value) == verdict::passed
                              : stack.top().is_plain_set && takes_into_set(stack.top(), value, hashes_))
            ++stack.top().count;
        else
            end_scalar(begin_value(start, value.kind), value, end);
        return goes_on(end);
    }
    /// Spares the conversion of most numbers, which is a fifth of the engine's time on typical records.
    bool skips_number(std::uint64_t whole, bool is_negative, bool has_fraction, std::uint64_t end) {
        node const* const wanted = plain_child();
        if (wanted == nullptr || end >= pause_from_ ||
            !passes_unconverted(*wanted, whole, is_negative, has_fraction))
            return false;
        ++stack.top().count;
        return true;
    }

private:
    /// The subschema of the value that comes next, or null if that value must take the general path.
    [[nodiscard]] node const* plain_child() const {
        frame const& container = stack.top();
        if (container.plain == nullptr)
            return nullptr;
        return container.kind == kind::object ? member_schema_ : plain_item_schema(container, anything_);
    }
    [[nodiscard]] bool goes_on(std::uint64_t offset) const {
        return offset < pause_from_ || !may_pause(offset);
    }
    [[nodiscard]] bool may_pause(std::uint64_t offset) const;

    void begin_member(std::string_view name, position const& start);
    frame& begin_value(position const& start, kind_set type);
    void end_scalar(frame& value, scalar const& content, std::uint64_t end);
    void begin_container(frame& value);
    void end_container(frame& value);
    void end_value(frame& value, std::uint64_t end);

    engine_listener& listener_;
    hasher const& hashes_;
    std::uint64_t max_ordered_size_;
    bool unique_names_;
    node const& anything_ = anything();
    object_checker objects_;
    array_checker arrays_;
    watched_values watched_{listener_, report};
    row_merger rows_{stack, report, arrays_, watched_, hashes_};
    evaluation no_parent_;                ///< The parent of a container that no node describes.
    node const* member_schema_ = nullptr; ///< After a name in a plain object.
    std::uint64_t pause_from_ = unbounded;
    bool is_in_child_ = false;
};

} // namespace sluice::detail
