#pragma once

#include <array>
#include <optional>

#include "runtime/temp_file.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// A record as it is passed on.
struct record_view {
    std::uint64_t number = 0;
    std::string_view line; ///< With its newline. Empty if the text is lost.
    position start = {};
    std::string_view path = {};
    std::string_view pointer = {};
};

/// Remembers, on disk, records whose verdict can still change, and which of them are invalid so far.
class deferred_records {
public:
    deferred_records(run_resources const& resources, std::uint64_t first_record)
        : resources_{resources}, first_{first_record} {}

    /// Returns whether the record had not been marked before.
    bool mark_invalid(std::uint64_t record);
    void keep(record_view const& next);
    void replay(std::function<void(record_view const&, bool is_valid)> const& deliver);

private:
    static constexpr std::size_t page_size = 4096;

    /// The byte with the record's mark. Marks come in rising passes, so one page in memory is enough.
    char& mark_byte(std::uint64_t record);

    run_resources const& resources_;
    std::uint64_t first_;
    std::string page_ = std::string(page_size, '\0'); ///< It grows to hold all marks if none may spill.
    memory_claim claim_{resources_};
    std::uint64_t page_number_ = 0;
    std::optional<temp_file> marks_file_;
    std::optional<temp_file> records_file_;
    std::optional<spool> records_;
};

} // namespace sluice::detail
