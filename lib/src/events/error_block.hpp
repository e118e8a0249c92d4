#pragma once
// Waiting errors, packed in order. A block's errors never change, so lists pass it on without reading it.

#include "events/pending_error.hpp"
#include "runtime/temp_file.hpp"

namespace sluice::detail {

/// All of an error but its texts. It is packed as plain words, and only this process unpacks it.
struct fixed_part {
    error_head head;
    error_site site;
};
using fixed_words = std::array<std::uint64_t, sizeof(fixed_part) / sizeof(std::uint64_t)>;

/// The memory and the file that an engine's blocks share. They are freed with the last block.
struct block_space {
    explicit block_space(run_resources given) : resources{std::move(given)} {}

    run_resources resources;
    std::atomic<std::uint64_t> memory = 0;
    memory_claim claim{resources};
    std::optional<temp_file> file;
    bool has_disk_failed = false;
};

struct error_block : boost::noncopyable {
    error_block(std::shared_ptr<block_space> in, std::span<error_ptr const> sorted);
    ~error_block() { home->memory -= bytes.size(); }

    std::shared_ptr<block_space> home;
    error_order first;
    error_moment last_moment;
    std::size_t error_count;
    std::size_t common_pointer_size;        ///< All its errors' pointers share this many bytes.
    std::vector<sent_flag::page_ptr> pages; ///< Of its errors' flags.
    std::string bytes;                      ///< Empty if they are on disk.
    std::uint64_t file_offset = 0;
    std::size_t size_in_file = 0;
    bool is_queued = false;
};

using block_ptr = std::shared_ptr<error_block>;

/// Where one engine's blocks go: into memory, and to disk once there are many.
class error_store {
public:
    explicit error_store(run_resources const& resources) : resources_{resources} {}

    /// Throws `limit_error` if there is no room.
    block_ptr pack(std::span<error_ptr const> sorted);

private:
    run_resources const& resources_;
    std::weak_ptr<block_space> space_;
};

/// Unpacks a block one error at a time, since a reader often needs only the first.
class block_reader {
public:
    explicit block_reader(block_ptr block);

    /// Null at the end.
    error_ptr next();
    [[nodiscard]] error_block const& block() const { return *block_; }
    void skip_rest() { read_ = bytes_.size(); }
    char read_byte() { return bytes_[read_++]; }

private:
    block_ptr block_;
    std::string bytes_;
    std::size_t read_ = 0;
    fixed_words words_{};
    pending_error last_;
};

} // namespace sluice::detail
