#include "schedule/input_feed.hpp"

namespace sluice::detail {

input_feed::input_feed(schedule_setup const& setup, run_threads& threads)
    : setup_{setup}, threads_{threads},
      ahead_(threads.pool ? std::make_unique<lookahead>(setup, threads.for_workers, *threads.pool) : nullptr),
      driver_{setup, threads.for_caller, ahead_.get()} {}

input_feed::~input_feed() {
    threads_.is_stopping = threads_.is_interrupted = true;
    if (threads_.pool)
        threads_.pool->drain();
}

void input_feed::begin_input(std::string_view name) {
    end_input();
    driver_.begin(name);
    has_input_ = true;
}

void input_feed::end_input() {
    if (std::exchange(has_input_, false)) {
        driver_.end();
        driver_.hand_over();
    }
}

void input_feed::flush() {
    if (has_input_)
        driver_.pause();
    driver_.hand_over();
    setup_.consumer.flush();
}

void input_feed::read(std::span<input_file const> files, progress_handler const& on_progress) {
    end_input();
    file_scheduler{setup_, threads_, driver_, on_progress}.read(files);
}

void input_feed::end_run() {
    if (threads_.pool)
        threads_.pool->drain();
    driver_.end_run();
    has_input_ = false;
}

} // namespace sluice::detail
