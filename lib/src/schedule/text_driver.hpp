#pragma once

#include "framing/text_buffer.hpp"
#include "input/byte_sink.hpp"
#include "input/chunk_queue.hpp"
#include "input/file_source.hpp"
#include "schedule/lookahead.hpp"

namespace sluice::detail {

/// Takes a text reader through the texts of one input. It keeps the window that the reader sees, and gives it
/// what workers have found ahead. A text is pushed in by a decoder, or read from a plain file.
class text_driver final : public text_sink {
public:
    /// `ahead` is null if no other thread is to help.
    text_driver(schedule_setup const& setup, run_resources const& resources, text_reader& reader,
                lookahead* ahead);

    /// Gives the memory that the decoder holds, which counts against this driver's lease.
    std::function<std::uint64_t()> decoder_memory;

    void begin_input(std::string_view name, bool is_in_folder);
    /// Gives back the memory and the file of a text that is still open.
    void end_run();
    /// How much the producer is about to write, so that a small message gets a small window.
    void expect(std::size_t size) { expected_size_ = size; }

    // These throw `limit_error`.

    void begin_text(std::string_view member) override;
    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    [[nodiscard]] bool wants_more() const override { return !is_open_ || !reader_.has_given_up(); }
    void end_text() override;
    void fail_text(std::string message) override;
    void skipped(std::uint64_t size) override;
    /// Also ends the run if the memory that is now held is past the shared budget.
    void poll() override;
    void warn(std::string message) override { reader_.warn(message); }

    /// Reads all that has arrived.
    void pause();
    /// Reports that the input cannot be read on, whether or not a text is open.
    void fail_input(std::string message);
    /// Reads a plain file as the input's one text. `on_progress` is often told how far it has been read.
    void read(std::shared_ptr<file_source const> const& file,
              std::function<void(std::uint64_t)> const& on_progress);

    /// Where a limit has struck.
    [[nodiscard]] position where() const;

private:
    /// A `byte_sink` promises a buffer of a few hundred bytes, however small the tests make a batch.
    [[nodiscard]] std::size_t max_write_size() const { return std::max<std::size_t>(window_size_, 512); }
    void update_lease();
    void open(std::string_view member, std::shared_ptr<text_source const> source);
    void close();
    /// Returns the `errno` of a read that has failed, or 0.
    int advance(input_state more);
    /// Returns false if the reader must wait for more input.
    bool take_from_workers(input_state more, std::uint64_t& stop);
    int fill_window();
    void drop_used_text();
    [[noreturn]] void refuse_long_input() const;

    sluice::options const& options_;
    run_resources const& resources_;
    text_reader& reader_;
    lookahead* ahead_;
    std::size_t window_size_;
    text_buffer window_;

    std::string input_name_;
    std::string text_name_;
    std::uint64_t input_size_ = 0; ///< The size of all the input's texts so far.
    std::size_t expected_size_ = 0;
    bool is_open_ = false;
    bool is_member_ = false;
    bool is_in_folder_ = false;

    /// What fills the window. Null if text is written straight into it.
    std::shared_ptr<text_source const> source_;
    std::shared_ptr<chunk_queue> chunks_;
    std::uint64_t likely_size_ = 0;
    /// The size of the text that has arrived. For a file, it is unbounded until a read has met the end.
    std::uint64_t known_size_ = 0;
    std::function<void(std::uint64_t)> const* on_progress_ = nullptr;
    memory_lease lease_;
};

} // namespace sluice::detail
