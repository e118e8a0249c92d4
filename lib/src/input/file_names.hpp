#pragma once
// What the names of files and of archives' members say about them. A name is any bytes.

#include <cstdint>
#include <string>
#include <string_view>

namespace sluice::detail {

/// Compares without regard to the case of ASCII letters. `lower` must be in lower case.
bool equals_in_any_case(std::string_view text, std::string_view lower);

/// What follows the last `/`.
std::string_view own_name(std::string_view path);

/// `a.json` for `a.json.gz`.
std::string_view without_compression(std::string_view name);

/// What a stream's name says that it holds. This only settles what its first bytes leave in doubt.
enum class named_content : std::uint8_t {
    anything,
    text,
    archive,
    compressed,
    utf8, ///< The caller vouches for UTF-8, so the first bytes do not count. No file's name says this.
};

named_content content_named_by(std::string_view file_name);

/// `.ndjson` or `.jsonl`, in any case, perhaps compressed.
bool is_named_for_lines(std::string_view file_name);

/// Like `part-00007.json`: Spark and Hadoop write one for each partition, also for an empty one.
bool is_named_as_part(std::string_view file_name);

/// Like `part-00000` or `part_001.gz`, with no extension but that of a compression.
bool is_named_as_bare_part(std::string_view file_name);

/// Whether an empty file of this name is fine. An empty document or archive is damaged.
bool may_hold_no_records(std::string_view file_name);

/// JSON of any kind, a bare part or an archive, in any case, perhaps compressed.
bool is_named_for_data(std::string_view file_name);

/// Counts files, and remembers the first few names for a message.
class name_sample {
public:
    void add(std::string_view name);
    [[nodiscard]] std::uint64_t count() const { return count_; }
    /// Like `"a", "b", "c" and 2 more`.
    [[nodiscard]] std::string names() const;

private:
    std::uint64_t count_ = 0;
    std::string names_;
};

/// The failure of a file that the system cannot read, for this `errno`.
std::string unreadable_message(int failure);
std::string unreadable_message(std::string const& cause);

/// The warning for files that are not named for data.
std::string passed_over_message(name_sample const& files);

/// The failure of a "folder" or an "archive" in which no file is named for data.
std::string no_json_message(std::string_view container, name_sample const& passed_over);

} // namespace sluice::detail
