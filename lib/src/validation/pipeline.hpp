#pragma once
//     input_feed → validating_consumer's evaluators, on any thread → record_merger, in order → the user

#include "records/record_merger.hpp"
#include "schedule/input_feed.hpp"
#include "validation/run.hpp"
#include "validation/validating_consumer.hpp"

namespace sluice::detail {

/// What a `sluice::validator` holds. It joins the parts of a validation, and turns what they throw into the
/// end of the run.
class pipeline {
public:
    /// Throws `std::invalid_argument` for options that cannot be used.
    pipeline(std::shared_ptr<compiled_schema const> schema, options const& options,
             tuning const& tuning = {});

    /// Throws `std::logic_error` during a run, since a new callback might need text that was not kept.
    result_handlers& handlers() {
        if (phase_ != phase::ready)
            throw std::logic_error{"callbacks must be set before any input"};
        return merger_.handlers;
    }
    void reset();
    void begin_input(std::string_view name);
    void assume_utf8();
    void write(std::string_view bytes);
    std::span<char> prepare();
    void commit(std::size_t size);
    void flush();
    void fail_input(std::string message);
    void read(file_list const& files, progress_handler const& on_progress);
    summary finish();
    void stop() noexcept { threads_.is_interrupted = threads_.is_stopping = true; }

    [[nodiscard]] bool wants_input() const { return !is_stopped() && feed_.wants_input(); }
    [[nodiscard]] bool is_stopped() const { return threads_.is_stopping; }
    [[nodiscard]] summary progress() const {
        summary totals = merger_.totals();
        totals.worker_seconds = threads_.pool ? threads_.pool->task_seconds() : 0;
        if (phase_ == phase::finished)
            conclude(totals, *schema_, setup_.options, merger_.signs());
        return totals;
    }

private:
    enum class phase : std::uint8_t { ready, running, finished };

    template <class Work>
    void guarded(Work work);
    /// `guarded`, for work on the open input. If there is none, one begins.
    template <class Work>
    void on_input(Work work);
    void begin_run();
    void end_run();

    std::shared_ptr<compiled_schema const> schema_;
    evaluation_setup setup_;
    run_threads threads_{setup_.options};
    record_merger merger_{setup_, threads_.for_caller};
    validating_consumer consumer_{setup_, merger_};
    input_feed feed_{{setup_.options, setup_.tuning, consumer_}, threads_};
    phase phase_ = phase::ready;

    std::span<char> offered_;           ///< By the last `prepare`.
    std::array<char, 512> discarded_{}; ///< It is offered when no more input is wanted.
};

} // namespace sluice::detail
