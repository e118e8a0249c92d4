#pragma once
// The options of a validation, declared once for the command line, the service's query strings and Python.

#include <span>
#include <string_view>

#include <sluice/options.hpp>
#include <sluice/schema.hpp>

namespace sluice::app {

struct settings {
    sluice::options run{.input = input_format::automatic};
    compile_options compile;
    std::optional<std::uint64_t> max_errors;
    bool fail_fast = false;

    /// The run's options, for a caller that reads only so many errors. The others are then never worded.
    [[nodiscard]] options run_reading(std::uint64_t errors) const {
        options made = run;
        made.max_errors = errors == 0 && fail_fast ? 1 : errors;
        return made;
    }
};

struct setting {
    enum class owner : std::uint8_t {
        request, ///< It shapes one validation, so a query string may set it.
        schema,
        limit,
    };

    std::string_view name;
    std::string_view value_name; ///< Empty for a switch.
    owner belongs_to;
    std::string_view help;
    /// Throws `std::invalid_argument`.
    void (*apply)(settings& to, std::string const& value);

    [[nodiscard]] bool is_repeatable() const { return help.find("; repeat") != std::string_view::npos; }
};

std::span<setting const> all_settings();

// These throw `std::invalid_argument`.
std::uint64_t parse_count(std::string_view text);
/// Such as `64M`. The units are powers of 1024.
std::uint64_t parse_size(std::string_view text);
unsigned parse_thread_count(std::string_view text);

/// The CPUs that the process may use.
unsigned default_thread_count();

} // namespace sluice::app
