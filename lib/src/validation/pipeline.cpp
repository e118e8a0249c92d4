#include "validation/pipeline.hpp"

#include <fmt/format.h>

#include "runtime/work_scope.hpp"

namespace sluice::detail {

pipeline::pipeline(std::shared_ptr<compiled_schema const> schema, options const& options,
                   tuning const& tuning)
    : schema_{std::move(schema)}, setup_{setup_for(*schema_, options, tuning)} {
    threads_.for_caller.on_busy = &merger_.handlers.on_busy;
    merger_.on_stop = [this] { threads_.is_stopping = true; };
    merger_.begin();
}

void pipeline::reset() {
    if (threads_.pool)
        threads_.pool->reset();
    if (phase_ == phase::running)
        feed_.end_run();
    *setup_.wants_messages = true;
    merger_.begin();
    threads_.is_stopping = threads_.is_interrupted = false;
    phase_ = phase::ready;
}

template <class Work>
void pipeline::guarded(Work work) {
    if (phase_ == phase::finished)
        throw std::logic_error{"the validator has finished; reset it first"};
    if (is_stopped())
        return;
    work_scope const scope{&threads_.for_caller};
    try {
        try {
            work();
        } catch (limit_error const& failure) {
            threads_.is_interrupted = true;
            merger_.report_limit(failure.option, failure.what());
        } catch (std::bad_alloc const&) {
            stop();
            feed_.end_run();
            merger_.report_limit("memory",
                                 "there is not enough memory; a lower --memory leaves more to the rest");
        }
    } catch (interrupted const&) { // Whoever threw it has set `is_stopping`.
    } catch (...) {
        stop();
        throw;
    }
}

template <class Work>
void pipeline::on_input(Work work) {
    if (!feed_.has_input())
        begin_input({});
    guarded([&] { work(feed_.input()); });
}

void pipeline::begin_run() {
    if (std::exchange(phase_, phase::running) != phase::ready)
        return;
    setup_.wants_text = merger_.handlers.want_records();
    setup_.wants_places = bool{merger_.handlers.decode};
    *setup_.wants_messages = merger_.handlers.on_error && setup_.options.max_errors != 0;
}

void pipeline::begin_input(std::string_view name) {
    guarded([&] {
        begin_run();
        feed_.begin_input(name);
    });
}

void pipeline::assume_utf8() {
    on_input([](input_driver& input) { input.assume_utf8(); });
}

void pipeline::write(std::string_view bytes) {
    on_input([&](input_driver& input) {
        input.write(bytes);
        input.hand_over();
    });
}

std::span<char> pipeline::prepare() {
    std::span<char> buffer;
    on_input([&](input_driver& input) { buffer = input.wants_more() ? input.prepare() : buffer; });
    return offered_ = buffer.empty() ? discarded_ : buffer;
}

void pipeline::commit(std::size_t size) {
    std::span<char> const buffer = std::exchange(offered_, {});
    if (size > buffer.size())
        throw std::logic_error{"more was committed than prepared"};
    if (size != 0 && buffer.data() != discarded_.data())
        on_input([&](input_driver& input) {
            input.commit(size);
            input.hand_over();
        });
}

void pipeline::flush() {
    if (phase_ == phase::running)
        guarded([&] { feed_.flush(); });
}

void pipeline::fail_input(std::string message) {
    on_input([&](input_driver& input) {
        input.fail(std::move(message));
        input.hand_over();
        merger_.flush();
    });
}

void pipeline::read(file_list const& files, progress_handler const& on_progress) {
    // The run's globs count also if the files were listed without them.
    if (file_filter const filter{setup_.options}; !filter.is_empty() && filter != files.filter)
        return read(list_files(files.named_paths, filter), on_progress);
    guarded([&] {
        if (!files.files.empty())
            begin_run();
        feed_.end_input();
        for (std::string const& warning : files.warnings)
            merger_.warn(warning);
        feed_.read(files.files, on_progress);
    });
}

void pipeline::end_run() {
    phase_ = phase::finished;
    feed_.end_run();
    if (worker_pool const* const pool = threads_.pool.get(); pool != nullptr && pool->refused_threads() != 0)
        merger_.warn(
            fmt::format("the system refused {} of the {} threads", pool->refused_threads(), pool->threads()));
    merger_.close(is_stopped());
}

summary pipeline::finish() {
    if (phase_ == phase::finished)
        return progress();
    if (phase_ == phase::ready)
        begin_input({});
    guarded([&] {
        feed_.end_input();
        merger_.end();
    });
    try {
        if (is_stopped() && !threads_.is_interrupted)
            merger_.end_early();
    } catch (interrupted const&) { // The run is incomplete either way.
    } catch (limit_error const& failure) {
        merger_.report_limit(failure.option, failure.what());
    } catch (...) {
        end_run();
        throw;
    }
    end_run();
    return progress();
}

} // namespace sluice::detail
