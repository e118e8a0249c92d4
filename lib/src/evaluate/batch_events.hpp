#pragma once

#include <array>
#include <string>
#include <vector>

#include "events/outcome.hpp"

namespace sluice::detail {

/// An error, or something else that the merger must hear of in input order.
struct batch_event {
    enum class form : std::uint8_t {
        error,
        fatal_error,     ///< It ends the run.
        final_length,    ///< The array of the `maxItems` error at this place has `number` items.
        invalid_records, ///< From `record` to `number`; if that is unbounded, to the one that is open.
        defer_records,   ///< The verdicts of records that end from now on may yet change.
        record_place,  ///< The path of `record`, in case it does not convert. Later ones are the next items.
        records_array, ///< The place of the one array that holds a document's records.
        begin_input,   ///< The message is its name.
        end_input,     ///< All of its `number` bytes were read.
        abandon_input, ///< It was read for `number` bytes only.
        empty_part,    ///< The input is empty, as a part that Spark has written may be.
        empty_of_many, ///< The input is empty. That is an error only if all the others are empty too.
        warning,
    };

    form is = form::error;
    position where = {};
    std::optional<std::uint64_t> record = {};
    std::uint64_t number = 0;
    bool starts_at_record = false; ///< Its path does.
    std::uint8_t index_count = 0;
    std::array<std::uint64_t, 2> indices = {};
    duplicate_scope duplicate = {};

    // When the merger hears of it.
    std::uint64_t records_before = 0; ///< How many records had ended.
    std::size_t item = 0;             ///< In a range of children: the one in which it lies.

    static batch_event of(pending_error const& found);
    static batch_event final_length_of(pending_error const& surplus, std::uint64_t length);
    /// The event of a range, for the result in which the range's first record has that number.
    [[nodiscard]] batch_event moved(std::uint64_t first_record, text_origin const& origin = {}) const;
};

struct batch_event_text {
    std::string_view message = {};
    std::string_view code = {};
    std::string_view path = {};
    std::string_view pointer = {};
    std::string_view keyword = {};
    std::string_view schema_location = {};
    std::string_view expected = {};
    std::string_view got = {};

    /// `location` is where it keeps the schema location.
    static batch_event_text of(pending_error const& found, std::string& location);
};

/// Events with their text, in two blocks of memory, so that passing them between threads costs nothing.
class batch_event_list {
public:
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    [[nodiscard]] batch_event const& operator[](std::size_t at) const { return entries_[at].head; }
    [[nodiscard]] batch_event_text text_of(std::size_t at) const;
    [[nodiscard]] std::size_t memory() const { return entries_.size() * sizeof(entry) + text_.size(); }
    /// What it keeps allocated, in bytes.
    [[nodiscard]] std::size_t capacity() const {
        return entries_.capacity() * sizeof(entry) + text_.capacity();
    }

    void add(batch_event const& head, batch_event_text const& text);
    void truncate(std::size_t size);

private:
    struct entry {
        batch_event head;
        std::array<std::size_t, 8> text_ends{};
    };

    std::vector<entry> entries_;
    std::string text_;
};

/// Puts a path in front of those of events.
class joined_path {
public:
    value_path start;

    /// Makes `text` start at `start`, and then at `segment`. It lives until the next call.
    template <class... Segment>
    void prepend_to(batch_event_text& text, Segment const&... segment) {
        joined_ = start;
        (joined_.append(segment), ...);
        joined_.append(text.path, text.pointer);
        text.path = joined_.path;
        text.pointer = joined_.pointer;
    }

private:
    value_path joined_;
};

} // namespace sluice::detail
