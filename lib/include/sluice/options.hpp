#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <sluice/memory.hpp>

namespace sluice {

enum class input_format : std::uint8_t {
    json,      ///< Exactly one value.
    ndjson,    ///< One value on each line.
    seq,       ///< Values one after another, pretty-printed or as in RFC 7464.
    automatic, ///< Told by content.
};

/// What the schema describes.
enum class schema_scope : std::uint8_t {
    top_level, ///< The whole document, or each value of a sequence.
    each,      ///< Each record.
    as_array,  ///< The array of all records.
};

enum class engine : std::uint8_t {
    automatic, ///< The fast lane wherever it applies.
    events,    ///< The event engine alone. The results are the same.
};

enum class direction : std::uint8_t { ascending, descending };

/// One part of a sort key.
struct order_key {
    std::string by; ///< A JSON Pointer into the item.
    sluice::direction direction = direction::ascending;
    std::string culture = "none"; ///< `none` for code point order, or a language tag such as `sv-SE`.
    bool ignore_case = false;
};

/// How to read the input and what else to check. Each member matches the command line's option of that name.
struct options {
    input_format input = input_format::json;
    schema_scope scope = schema_scope::top_level;
    std::optional<std::string> at = {}; ///< A JSON Pointer to the records' array.
    std::string encoding = {};          ///< For input that is not Unicode.
    bool unique_names = false;

    // Array rules over the records.
    bool unique = false;
    std::vector<std::string> unique_by = {};
    std::vector<order_key> ordered_by = {};
    std::optional<std::uint64_t> min_items = {};
    std::optional<std::uint64_t> max_items = {};

    /// Counts the calling thread, so 1 starts none. A schema with a key function runs on one.
    unsigned threads = 1;
    sluice::engine engine = engine::automatic;

    std::uint64_t memory = std::uint64_t{1} << 30U;
    std::shared_ptr<memory_pool> shared_memory = {}; ///< If set, it stands in for `memory`.
    std::filesystem::path temp_dir = {};             ///< By default `$TMPDIR`, or else `/tmp`.
    bool spill = true;                               ///< If false, needing `temp_dir` is a `limit` error.

    std::uint64_t max_depth = 1024;
    std::uint64_t max_number_size = std::uint64_t{64} << 10U;
    std::uint64_t max_string_size = std::uint64_t{256} << 20U;
    std::uint64_t max_record_size = std::uint64_t{256} << 20U;
    std::optional<std::uint64_t> max_input_size = {}; ///< After decoding.

    std::vector<std::string> also_at = {}; ///< More arrays of records, beside `at`.
    /// JSONPaths to the records, such as `$.pages[*].rows[*]`. With any, `top_level` means `each`.
    std::vector<std::string> records = {};

    // Globs that add to, and take from, the files that are data in folders and archives.
    std::vector<std::string> include = {};
    std::vector<std::string> exclude = {};
    /// A warning, of the run or of its schema, makes the summary `unchecked` and not valid.
    bool strict = false;
    /// If set, all else that grows with the input is leased from it: long names and strings, text, errors,
    /// and the windows of decompressors. A refusal is a `limit` error, which ends the run.
    std::shared_ptr<memory_pool> held_memory = {};
    /// The error callback hears only this many errors, and any with the code `limit` or `input`. The others
    /// are counted, which is much quicker. `validate` keeps them all.
    std::optional<std::uint64_t> max_errors = {};
};

} // namespace sluice
