#pragma once

#include "input/folder.hpp"
#include "input/input_decoder.hpp"
#include "schedule/member_diverter.hpp"
#include "schedule/text_driver.hpp"

namespace sluice::detail {

/// Takes one input after another from bytes to results, and turns their failures into findings.
class input_driver {
public:
    /// `ahead` is null if no other thread is to help.
    input_driver(evaluation_setup const& setup, resources const& allowed, lookahead* ahead);

    void begin_run(result_sink& sink);
    /// Gives back the memory of a text that was not read to its end.
    void end_run() {
        decoder_.reset();
        texts_.end_run();
    }
    /// Gives the sink all that has been found.
    void hand_over() { out_.hand_over(); }
    /// A limit has ended the run. The sink has been told.
    [[nodiscard]] bool has_hit_limit() const { return has_hit_limit_; }

    // An input that is pushed in.
    void begin(std::string_view name, bool is_in_folder = false, member_handler* members = nullptr);
    /// After `begin`: the bytes are UTF-8 text, with or without a byte-order mark.
    void assume_utf8() { decoder_.assume_utf8(); }
    /// After `begin`: the bytes are lines from inside a plain file, so their start tells nothing.
    void begin_plain() { decoder_.begin_plain(); }
    /// About so many bytes will come through `prepare`.
    void expect(std::uint64_t size) { texts_.expect(size); }
    [[nodiscard]] bool wants_more() const { return !has_failed_ && decoder_.wants_more(); }
    void write(std::string_view bytes);
    std::span<char> prepare();
    void commit(std::size_t size);
    void pause();
    void fail(std::string message);
    void end();

    /// Hears often how many more bytes of a file have been read, and whether it has just paused.
    using read_observer = std::function<void(std::uint64_t bytes, bool has_paused)>;
    /// A whole input, from a file or a pipe.
    void read(input_file const& file, file_time run_start, read_observer const& observer,
              member_handler* members = nullptr);
    /// A whole member of an archive, as another driver has decoded it.
    void read_member(std::string_view archive, std::string_view member, std::string_view text);

    static std::string_view name_of(input_file const& file) {
        return file.path == "-" ? "<stdin>" : std::string_view{file.path};
    }

private:
    template <class Step>
    void guarded(Step step);
    void read_regular(std::shared_ptr<file_source> const& file, std::string_view name,
                      read_observer const& observer);
    void read_stream(file_source const& file, read_observer const& observer);

    evaluation_setup const& setup_;
    resources const& resources_;
    result_builder out_;
    text_driver texts_;
    member_diverter members_;
    input_decoder decoder_;
    bool has_failed_ = false;
    bool has_hit_limit_ = false;
};

} // namespace sluice::detail
