// `_native.Run`: one validation, in steps. None of the user's callbacks is called from here; `sluice._run`
// takes what a step has found, so they and their exceptions are Python's own affair.

#include <unistd.h>

#include "results.hpp"
#include "run_state.hpp"
#include "schema.hpp"

namespace sluice::python {
namespace {

/// Errors can be hundreds of times larger than their text, and a brief step cannot wait for their reader.
constexpr std::size_t max_brief_bytes_streamed = 64U << 10U;

std::vector<std::string> to_strings(nb::list const& items) {
    std::vector<std::string> strings;
    for (nb::handle const item : items)
        strings.push_back(to_string(item));
    return strings;
}

class run {
public:
    run(schema_handle& rules, app::settings const& options, bool streams_errors)
        : state_{std::make_unique<run_state>(rules.borrow(), options, streams_errors)},
          schema_files_{rules.files()}, max_brief_{streams_errors ? max_brief_bytes_streamed
                                                                  : max_brief_bytes} {}
    run(run const&) = delete;
    run& operator=(run const&) = delete;
    ~run() { close(); }

    /// Finds the files that are to be read, or that a stream comes from.
    void list_files(nb::list const& paths) {
        start(false, [&run = idle(), names = to_strings(paths)] { run.files.emplace(names, run.options); });
    }

    bool is_input(nb::handle path) {
        auto const identity_of = [](std::string const& name) {
            return app::file_identity::of(name, STDIN_FILENO);
        };
        std::vector<std::string> const inputs = idle().files.value_or(input_files{{}}).paths();
        return std::ranges::find(inputs, identity_of(to_string(path)), identity_of) != inputs.end();
    }

    /// Each side is a file's name, True for `take_lines`, or None. `is_pushed`: the input is a stream, whose
    /// records must appear as they come.
    void route(nb::handle valid, nb::handle invalid, bool is_pushed) {
        run_state& state = idle();
        if (valid.is(Py_True))
            state.checker.on_valid_lines([&](std::string_view lines) { state.queue.add_lines(0, lines); });
        if (invalid.is(Py_True))
            state.checker.on_invalid_lines([&](std::string_view lines) { state.queue.add_lines(1, lines); });
        app::validate_request request;
        request.schema_files = schema_files_;
        if (nb::isinstance<nb::bytes>(valid))
            request.valid_out = to_string(valid);
        if (nb::isinstance<nb::bytes>(invalid))
            request.invalid_out = to_string(invalid);
        if (request.valid_out || request.invalid_out)
            start(false, [&state, request, is_pushed] {
                state.outputs.emplace(request, state.files.value_or(input_files{{}}), state.checker,
                                      is_pushed);
            });
    }

    void begin_input(nb::handle name) { idle().checker.begin_input(to_string(name)); }

    void fail_input(std::string const& message) {
        start(false, [&state = idle(), message] { state.checker.fail_input(message); });
    }

    /// An output that Python writes has failed, so the files that the library writes must stay as they were.
    void keep_old_outputs() { live().keeps_old_outputs = true; }

    /// Returns whether the step is over, with nothing to take.
    bool write(nb::handle data, bool pauses) {
        run_state& state = idle();
        input_ = std::make_unique<held_bytes>(data);
        std::string_view const bytes = input_->view();
        if (written_ == 0 && !bytes.empty()) {
            bool const is_utf8 = nb::isinstance<nb::str>(data);
            is_plain_ = is_utf8 || looks_plain(bytes);
            if (is_utf8)
                state.checker.assume_utf8();
        }
        written_ += bytes.size();
        bool const is_brief = is_plain_ && bytes.size() <= max_brief_;
        start(
            is_brief, [&state, bytes, pauses] { state.write(bytes, pauses); }, bytes.size());
        return is_brief && state.queue.is_empty();
    }

    void read_files() {
        is_plain_ = false;
        start(false, [&state = idle()] {
            state.checker.read(state.files.value(), [&](std::uint64_t bytes) {
                state.bytes_read = bytes;
                if (state.outputs)
                    state.outputs->note_input(bytes);
                state.flush_outputs();
            });
        });
    }

    void finish() {
        start(
            is_plain_ && written_ <= max_brief_, [&state = idle()] { state.finish(); }, written_);
    }

    /// Waits a little. Returns whether the step is over, and then throws what it threw.
    bool wait() {
        run_state& state = live();
        if (!state.step.valid())
            return true;
        {
            in_use const marked{is_in_use_};
            without_gil const released;
            if (!state.queue.wait())
                return false;
            state.step.wait();
        }
        input_.reset();
        live().step.get();
        return true;
    }

    error_list take_errors() { return live().queue.take_errors(); }
    nb::bytes take_lines(std::size_t side) { return to_bytes(live().queue.take_lines(side)); }
    std::uint64_t bytes_read() { return live().bytes_read; }
    bool wants_input() { return idle().checker.wants_input(); }
    nb::tuple take_report() { return nb::make_tuple(to_dict(idle().totals), std::move(idle().kept)); }

    /// Stops the run and its threads, and closes its files.
    void close() {
        if (!state_)
            return;
        if (fork_count_ != fork_count()) { // Its threads are not here to be joined.
            static_cast<void>(state_.release());
            return;
        }
        state_->checker.stop();
        if (is_in_use_) // By another thread, which sees the stop.
            return;
        if (state_->step.valid() || !state_->has_finished)
            dispose(std::move(state_), std::move(input_));
        std::unique_ptr<run_state> finished = std::move(state_);
        without_gil const released{!is_plain_ || written_ > max_bytes_with_gil};
        finished.reset();
    }

private:
    struct in_use {
        explicit in_use(bool& marked) : flag{marked} { flag = true; }
        ~in_use() { flag = false; }
        bool& flag;
    };

    run_state& live() {
        if (!state_)
            throw nb::value_error("the validation has ended");
        if (fork_count_ != fork_count())
            throw std::runtime_error{"the validation was begun in another process"};
        if (is_in_use_)
            throw std::runtime_error{"the validation is in use by another thread"};
        return *state_;
    }

    run_state& idle() {
        run_state& state = live();
        if (state.step.valid())
            throw std::runtime_error{"the validation is busy with earlier input"};
        return state;
    }

    template <class Step>
    void start(bool is_brief, Step step, std::size_t size = 0) {
        if (is_brief) {
            {
                in_use const marked{is_in_use_};
                state_->work.run(size, std::ref(step));
            }
            return input_.reset();
        }
        output_queue& queue = state_->queue;
        queue.open_step();
        state_->step = std::async(std::launch::async, [&queue, step = std::move(step)] {
            std::unique_ptr<output_queue, void (*)(output_queue*)> const closer{
                &queue, [](output_queue* open) { open->close_step(); }};
            step();
        });
    }

    std::unique_ptr<run_state> state_;
    std::vector<std::string> schema_files_;
    std::size_t max_brief_;
    std::unique_ptr<held_bytes> input_;
    std::uint64_t written_ = 0;
    unsigned fork_count_ = fork_count();
    bool is_plain_ = true;
    bool is_in_use_ = false; ///< By a call that has released the GIL.
};

module_part const run_part{[](nb::module_& module) {
    nb::class_<run>(module, "Run")
        .def(nb::init<schema_handle&, app::settings const&, bool>())
        .def("list_files", &run::list_files)
        .def("is_input", &run::is_input)
        .def("route", &run::route, nb::arg().none(), nb::arg().none(), nb::arg())
        .def("begin_input", &run::begin_input)
        .def("fail_input", &run::fail_input)
        .def("keep_old_outputs", &run::keep_old_outputs)
        .def("write", &run::write)
        .def("read_files", &run::read_files)
        .def("finish", &run::finish)
        .def("wait", &run::wait)
        .def("take_errors", &run::take_errors)
        .def("take_lines", &run::take_lines)
        .def("bytes_read", &run::bytes_read)
        .def("wants_input", &run::wants_input)
        .def("take_report", &run::take_report)
        .def("close", &run::close);
    module.attr("MOST_BRIEF_BYTES") = max_brief_bytes;
    module.attr("MOST_BRIEF_BYTES_STREAMED") = max_brief_bytes_streamed;
}};

} // namespace
} // namespace sluice::python
