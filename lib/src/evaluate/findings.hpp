#pragma once

#include <array>
#include <string>
#include <vector>

#include "events/outcome.hpp"
#include "value/pointer.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// Something that evaluating has found, and that must be heard in input order.
struct finding {
    enum class form : std::uint8_t {
        error,
        fatal_error,     ///< It ends the run.
        final_length,    ///< The array of the `maxItems` error at this place has `number` items.
        invalid_records, ///< From `record` to `number`; if that is unbounded, to the one that is open.
        defer_records,   ///< The verdicts of records that end from now on may yet change.
        record_place,  ///< For a conversion that may fail: the path of `record`. Those after it are the next
                       ///< items.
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
    tally_id tally = {};

    // Its turn.
    std::uint64_t records_before = 0; ///< How many records had ended.
    std::size_t item = 0;             ///< In a run of items: the one in which it lies.

    static finding of(fault const& found);
};

struct finding_text {
    std::string_view message = {};
    std::string_view code = {};
    std::string_view path = {};
    std::string_view pointer = {};
    std::string_view keyword = {};
    std::string_view schema_location = {};
    std::string_view expected = {};
    std::string_view got = {};

    static finding_text of(error const& data);
};

/// Findings with their text, in two blocks of memory, so that passing them between threads costs nothing.
class finding_list {
public:
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    [[nodiscard]] finding const& operator[](std::size_t at) const { return entries_[at].head; }
    [[nodiscard]] finding_text text_of(std::size_t at) const;
    [[nodiscard]] std::size_t memory() const { return entries_.size() * sizeof(entry) + text_.size(); }
    /// What it keeps allocated, in bytes.
    [[nodiscard]] std::size_t capacity() const {
        return entries_.capacity() * sizeof(entry) + text_.capacity();
    }

    void add(finding const& head, finding_text const& text);
    void truncate(std::size_t size);

private:
    struct entry {
        finding head;
        std::array<std::size_t, 8> text_ends{};
    };

    std::vector<entry> entries_;
    std::string text_;
};

/// A path and its pointer, made by putting steps before those of a finding.
class joined_path {
public:
    error start; ///< Only its path and its pointer count.

    /// Makes `text` start at `start`, and then at `step`. It lives until the next call.
    template <class... Step>
    void prepend_to(finding_text& text, Step const&... step) {
        if (sizeof...(step) == 0 && text.pointer.empty()) {
            text.path = start.path;
            text.pointer = start.pointer;
            return;
        }
        path_ = start.path;
        pointer_ = start.pointer;
        (append_path_step(path_, step), ...);
        (append_pointer_step(pointer_, step), ...);
        if (!path_.empty() && !text.path.empty() && text.path.front() != '[')
            path_ += '.';
        text.path = path_ += text.path;
        text.pointer = pointer_ += text.pointer;
    }

private:
    std::string path_;
    std::string pointer_;
};

} // namespace sluice::detail
