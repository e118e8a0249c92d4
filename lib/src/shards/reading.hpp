#pragma once

#include "evaluate/batch_result.hpp"
#include "input/folder.hpp"
#include "shards/job.hpp"

namespace sluice::detail {

/// A shard of one file: the lines that start from `begin` to `end`, however far they reach.
struct byte_range {
    std::uint64_t text_start = 0; ///< The file's, from `start_of_lines`. Its first range begins there.
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
};

/// Whole files, or a range of one.
struct shard {
    std::vector<input_file> files;
    std::optional<byte_range> range = {};

    [[nodiscard]] bool is_inside_file() const { return range && range->begin != range->text_start; }
};

/// A file cannot be read on. The message becomes that of an `input` error.
struct storage_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline constexpr std::string_view changed_file_message = "it changed while the job was running";

/// Reads from one of a shard's files, by its index, and gives 0 only at its end. Throws `storage_error`.
using storage_reader =
    std::function<std::size_t(std::size_t file, std::uint64_t offset, std::span<char> into)>;

/// Where the text starts, if the file is plain NDJSON and so may be cut. It is `read`'s file 0.
std::optional<std::uint64_t> start_of_lines(shard_job const& job, input_file const& file,
                                            storage_reader const& read);

/// Evaluates the shard as if it were all the input. Returns the files whose storage failed.
std::vector<std::string> read_shard(shard_job const& job, shard const& part, storage_reader const& read,
                                    batch_sink& sink);

} // namespace sluice::detail
