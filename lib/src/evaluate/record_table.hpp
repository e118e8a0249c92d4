#pragma once

#include "events/item_table.hpp"

namespace sluice::detail {

/// What the rules over all records ask of the next ones.
struct record_constraints {
    item_constraints of_each;
    bool hold_for_all = true; ///< Else only for the very next record.
    bool are_settled = true;  ///< They will never change, and no error waits on them.

    friend bool operator==(record_constraints const&, record_constraints const&) = default;
};

/// How a record's text is passed on.
enum class record_style : std::uint8_t {
    line,     ///< Its whole line, byte for byte.
    compact,  ///< Without the white space between its tokens.
    one_line, ///< As it is, unless it has a newline.
    broken,   ///< It is not JSON; its line breaks become spaces.
    lost,     ///< It was too long to hold, or its end was never found.
};

/// Records in input order, with their text if that is wanted.
struct record_table {
    item_table rows;
    text_origin origin; ///< Of `rows.starts`.
    std::string text;   ///< A line for each record, and nothing for one that is lost.
    std::vector<std::size_t> text_ends;

    [[nodiscard]] std::string_view lines(std::size_t first, std::size_t end) const {
        std::size_t const begin = first == 0 ? 0 : text_ends[first - 1];
        return {text.data() + begin, text_ends[end - 1] - begin};
    }
    [[nodiscard]] position start_of(std::size_t row) const { return rows.start_of(row, origin); }
    [[nodiscard]] std::size_t memory() const {
        return rows.memory() + text.size() + text_ends.size() * sizeof(std::size_t);
    }

    void add_text(std::string_view record, record_style style);
    void append(record_table const& more, text_origin const& from) {
        rows.append(more.rows, from);
        for (std::size_t const end : more.text_ends)
            text_ends.push_back(text.size() + end);
        text += more.text;
    }
    void truncate(std::size_t count) {
        rows.truncate(count);
        text_ends.resize(std::min(text_ends.size(), count));
        text.resize(text_ends.empty() ? 0 : text_ends.back());
    }
};

} // namespace sluice::detail
