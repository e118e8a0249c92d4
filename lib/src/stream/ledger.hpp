#pragma once

#include <array>
#include <functional>
#include <optional>

#include "arrays/temp_file.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// Remembers, on disk, records whose verdict can still change, and which of them are invalid so far.
class ledger {
public:
    ledger(resources const& room, std::uint64_t first_record) : room_{room}, first_{first_record} {}

    /// Returns whether the record had not been marked before.
    bool mark_invalid(std::uint64_t record);

    /// Keeps the next record. An empty text stands for one that is not to be delivered.
    void keep(position const& start, std::string_view text);

    using record_handler = std::function<void(std::uint64_t record, position const& start,
                                              std::string_view text, bool is_valid)>;
    void replay(record_handler const& deliver);

private:
    static constexpr std::size_t page_size = 4096;

    /// The byte with the record's mark. Marks come in rising passes, so one page in memory is enough.
    char& mark_byte(std::uint64_t record);

    resources const& room_;
    std::uint64_t first_;
    std::array<char, page_size> page_{};
    std::uint64_t page_number_ = 0;
    std::optional<temp_file> marks_file_;
    std::optional<temp_file> records_file_;
    std::optional<spool> records_;
};

} // namespace sluice::detail
