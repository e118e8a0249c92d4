#pragma once
// What a validation finds. These are plain values: they own their text and outlive whatever made them.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sluice {

/// One error in the input. Positions count bytes of the decoded UTF-8 stream.
struct error {
    std::string file;
    std::uint64_t line = 1;
    std::uint64_t column = 1;
    std::uint64_t offset = 0;
    std::optional<std::uint64_t> record; ///< From 0. Empty for an error outside every record.
    std::string path;                    ///< Such as `users[0].email`. The root is empty.
    std::string pointer;                 ///< `path` as a JSON Pointer.
    std::string code;
    std::string keyword;
    std::string schema_location;
    std::string message;
    std::string expected;
    std::string got;
    std::vector<std::uint64_t> indices; ///< For `unique` and `ordering`: the earlier item, then this one.

    friend bool operator==(error const&, error const&) = default;
};

/// Errors of one kind.
struct fault_group {
    std::string path; ///< With `[*]` for each index, such as `lines[*].qty`.
    std::string code;
    std::string member; ///< The one that is missing, if that is the error.
    std::uint64_t count = 0;
    std::string first_file;
    std::uint64_t first_line = 1;
};

struct summary {
    bool valid = false;    ///< All input was read, and it has no error.
    bool complete = false; ///< The run reached the end of the input.
    /// Something could not be checked: an error has the code `limit` or `input`, or `strict` has met a
    /// warning.
    bool unchecked = false;
    std::uint64_t records = 0;
    std::uint64_t invalid_records = 0;
    std::uint64_t errors = 0;
    std::uint64_t bytes = 0;
    std::uint64_t fast_bytes = 0;   ///< How many of the bytes the fast lane decided.
    std::uint64_t fast_records = 0; ///< How many of the records it decided whole.
    std::vector<std::string> warnings;
    /// The ten largest groups of errors, the largest first. Only a finished run has them.
    std::vector<fault_group> faults = {};
    std::uint64_t worker_bytes = 0; ///< How many of the bytes were evaluated out of turn, by any thread.
    double worker_seconds = 0;      ///< The CPU time of all work that any thread could have done.
    /// Advice to pass another scope, if the errors suggest that the schema describes another part of the
    /// data.
    std::string hint = {};
    /// How many values took a slower path, by the reason. The reasons may change between releases.
    std::map<std::string, std::uint64_t> fallbacks = {};
};

enum class colour : bool { off, on };

/// Appends `orders.ndjson:18:42: lines[0].qty: must be at least 1, got 0 [minimum]`, without a newline.
void append_text(std::string& out, error const& error, colour style = colour::off);

/// Appends one JSON object, without a newline.
void append_json(std::string& out, error const& error);
void append_json(std::string& out, summary const& totals);

/// `text` as well-formed UTF-8, with whatever could steer a terminal escaped.
std::string printable(std::string_view text);

} // namespace sluice
