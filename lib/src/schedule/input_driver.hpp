#pragma once

#include "input/folder.hpp"
#include "input/input_decoder.hpp"
#include "schedule/member_diverter.hpp"
#include "schedule/text_driver.hpp"

namespace sluice::detail {

/// Decodes one input after another, gives their texts to a consumer's text reader, and tells the reader when
/// an input fails.
class input_driver {
public:
    /// Without a sink, the driver reads in turn and gives the results to the consumer. With one, it reads
    /// ahead of its turn and gives them to the sink. `ahead` is null if no other thread is to help.
    input_driver(schedule_setup const& setup, run_resources const& resources, lookahead* ahead,
                 result_sink sink = {});

    /// Gives back the memory of a text that was not read to its end. Another run may follow.
    void end_run();
    /// Passes on all that has been found.
    void hand_over() { reader_->hand_over(); }
    /// A limit has ended the run. The reader has been told.
    [[nodiscard]] bool has_hit_limit() const { return has_hit_limit_; }

    // An input that is pushed in.
    void begin(std::string_view name, bool is_in_folder = false, member_handler* members = nullptr);
    /// After `begin`: the bytes are UTF-8 text, with or without a byte-order mark.
    void assume_utf8() { decoder_.assume_utf8(); }
    /// After `begin`: the bytes are lines from inside a plain file, so their start is not searched for the
    /// signature of an archive or an encoding.
    void begin_plain() { decoder_.begin_plain(); }
    /// Says about how many bytes will come through `prepare`.
    void expect(std::uint64_t size) { texts_.expect(size); }
    [[nodiscard]] bool wants_more() const { return !has_failed_ && decoder_.wants_more(); }
    void write(std::string_view bytes);
    std::span<char> prepare();
    void commit(std::size_t size);
    void pause();
    void fail(std::string message);
    void end();

    /// Is called often, with the bytes read since the last call, and whether the file has just paused.
    using read_observer = std::function<void(std::uint64_t bytes, bool has_paused)>;
    /// Reads a whole input, from a file or a pipe.
    void read(input_file const& file, file_time run_start, read_observer const& observer,
              member_handler* members = nullptr);
    /// Reads a whole member of an archive, as another driver has decoded it.
    void read_member(std::string_view archive, std::string_view member, std::string_view text);

    static std::string_view name_of(input_file const& file) {
        return file.path == "-" ? "<stdin>" : std::string_view{file.path};
    }

private:
    template <class Work>
    void guarded(Work work);
    void read_regular(std::shared_ptr<file_source> const& file, std::string_view name,
                      read_observer const& observer);
    void read_stream(file_source const& file, read_observer const& observer);

    sluice::options const& options_;
    run_resources const& resources_;
    std::unique_ptr<text_reader> reader_;
    text_driver texts_;
    member_diverter members_{texts_};
    input_decoder decoder_{options_.encoding, members_, file_filter{options_}};
    bool has_failed_ = false;
    bool has_hit_limit_ = false;
};

} // namespace sluice::detail
