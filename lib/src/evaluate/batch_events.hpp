#pragma once

#include <array>
#include <string>
#include <vector>

#include "events/outcome.hpp"

namespace sluice::detail {

/// An error, or something else that the merger must hear of in input order.
struct batch_event {
    enum class type : std::uint8_t {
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

    type is = type::error;
    position where = {};
    std::optional<std::uint64_t> record = {};
    std::uint64_t number = 0;
    bool starts_at_record = false; ///< Its path starts at the record.
    std::uint8_t index_count = 0;
    std::array<std::uint64_t, 2> indices = {};
    duplicate_scope duplicate = {};

    // When the merger hears of it.
    std::uint64_t records_before = 0; ///< How many records had ended.
    std::size_t item = 0;             ///< In a range of children: the one in which it lies.

    static batch_event of(pending_error const& found) {
        return {.where = found.site.where,
                .record = found.site.label,
                .starts_at_record = found.site.starts_at_label,
                .index_count = found.head.index_count,
                .indices = found.head.indices,
                .duplicate = {found.head.duplicate_under, found.site.array_offset}};
    }
    static batch_event final_length_of(pending_error const& surplus, std::uint64_t length) {
        batch_event head = of(surplus);
        head.is = type::final_length;
        head.number = length;
        return head;
    }
    /// The event of a range, for the result in which the range's first record has that number.
    [[nodiscard]] batch_event moved(std::uint64_t first_record, text_origin const& origin = {}) const {
        batch_event head = *this;
        head.where = origin.locate(where);
        head.records_before += first_record;
        if (record)
            *head.record += first_record;
        if (is == type::invalid_records && number != unbounded)
            head.number += first_record;
        return head;
    }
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

    /// The result points into `found`, and into `location`, which gets the schema location.
    static batch_event_text of(pending_error const& found, std::string& location) {
        location.clear();
        if (!found.text.message.empty())
            append_schema_location(location, found.head);
        std::string_view const word = found.head.schema != nullptr ? name_of(found.head.word) : "";
        return {found.text.message, found.head.code,     found.path.path, found.path.pointer, word,
                location,           found.text.expected, found.text.got};
    }
};

/// Events with their text, in two blocks of memory, so that passing them between threads costs nothing.
class batch_event_list {
public:
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    [[nodiscard]] batch_event const& operator[](std::size_t at) const { return entries_[at].head; }
    [[nodiscard]] batch_event_text text_of(std::size_t at) const {
        batch_event_text text;
        std::size_t begin = at == 0 ? 0 : entries_[at - 1].text_ends.back();
        for (std::size_t i = 0; i < text_fields.size(); ++i) {
            std::size_t const end = entries_[at].text_ends[i];
            text.*text_fields[i] = {text_.data() + begin, end - begin};
            begin = end;
        }
        return text;
    }
    [[nodiscard]] std::size_t memory() const { return entries_.size() * sizeof(entry) + text_.size(); }
    /// What it keeps allocated, in bytes.
    [[nodiscard]] std::size_t capacity() const {
        return entries_.capacity() * sizeof(entry) + text_.capacity();
    }

    void add(batch_event const& head, batch_event_text const& text) {
        entry added{head, {}};
        std::size_t end = text_.size();
        for (std::size_t i = 0; i < text_fields.size(); ++i)
            added.text_ends[i] = end += (text.*text_fields[i]).size();
        std::size_t const begin = text_.size();
        text_.resize(end);
        char* out = text_.data() + begin;
        for (auto const field : text_fields)
            out += (text.*field).copy(out, std::string_view::npos);
        entries_.push_back(added);
    }
    void truncate(std::size_t size) {
        entries_.resize(size);
        text_.resize(size == 0 ? 0 : entries_.back().text_ends.back());
    }

private:
    static constexpr std::array text_fields{&batch_event_text::message,  &batch_event_text::code,
                                            &batch_event_text::path,     &batch_event_text::pointer,
                                            &batch_event_text::keyword,  &batch_event_text::schema_location,
                                            &batch_event_text::expected, &batch_event_text::got};

    struct entry {
        batch_event head;
        std::array<std::size_t, text_fields.size()> text_ends{};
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
