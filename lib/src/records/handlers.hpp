#pragma once

#include <functional>
#include <optional>

#include "events/error_list.hpp"

namespace sluice::detail {

/// The user's callbacks. Any may be empty.
struct result_handlers {
    std::function<bool(error const&, duplicate_scope const&)> on_error; ///< False stops the run.
    std::function<void(std::string_view)> on_valid;
    std::function<void(std::string_view)> on_invalid;
    /// These take many records at once, each with its newline.
    std::function<void(std::string_view)> on_valid_lines;
    std::function<void(std::string_view)> on_invalid_lines;
    /// Takes a valid record before `on_valid`. If it gives a cause, the record is invalid after all.
    std::function<std::optional<std::string>(std::string_view)> decode;
    std::function<void(error const&, std::uint64_t)> on_final_length;
    std::function<void()> on_busy;

    [[nodiscard]] bool want_each_record() const { return on_valid || on_invalid || decode; }
    [[nodiscard]] bool want_records() const {
        return want_each_record() || on_valid_lines || on_invalid_lines;
    }
};

} // namespace sluice::detail
