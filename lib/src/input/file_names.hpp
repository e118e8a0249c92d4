#pragma once
// What the names of files and of archives' members say about them. A name is any bytes.

#include <cstdint>
#include <string>
#include <string_view>

namespace sluice::detail {

/// `lower` is in lower case, and only ASCII letters have a case.
bool equals_in_any_case(std::string_view text, std::string_view lower);

/// `.ndjson` or `.jsonl`, in any case, perhaps packed.
bool is_named_for_lines(std::string_view file_name);

/// Like `part-00007.json`: Spark and Hadoop write one for each partition, also for an empty one.
bool is_named_as_part(std::string_view file_name);

/// JSON of any kind or an archive, in any case, perhaps packed.
bool is_named_for_data(std::string_view file_name);

/// Whether some part of a relative path starts with `.` or `_`. The parts `.` and `..` do not count.
bool is_hidden(std::string_view path);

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
