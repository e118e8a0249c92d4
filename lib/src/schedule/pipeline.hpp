#pragma once
// input → schedule → evaluate (on any thread) → batch result → records (in order) → errors, records

#include "schedule/compiled_schema.hpp"
#include "schedule/file_scheduler.hpp"

namespace sluice::detail {

/// Throws `std::invalid_argument` for options that cannot be used.
evaluation_setup setup_for(compiled_schema const& schema, options chosen);
/// The warnings that a run gets whatever its input is.
std::vector<std::string> warnings_ahead(compiled_schema const& schema, options const& chosen);
/// `pool` is null on one thread.
resources resources_for(options const& chosen, std::atomic<bool> const& is_stopping, worker_pool* pool);

/// All of one validation: it owns the parts, and joins them.
class pipeline {
public:
    /// Throws `std::invalid_argument` for options that cannot be used.
    pipeline(std::shared_ptr<compiled_schema const> schema, options chosen);
    pipeline(pipeline const&) = delete;
    pipeline& operator=(pipeline const&) = delete;
    ~pipeline();

    /// Throws `std::logic_error` during a run, when the bytes of a record may be gone already.
    result_handlers& handlers();
    void reset();
    void begin_input(std::string_view name);
    void assume_utf8();
    void write(std::string_view bytes);
    std::span<char> prepare();
    void commit(std::size_t size);
    void flush();
    void fail_input(std::string message);
    void read(file_list const& files, file_scheduler::progress_handler const& on_progress);
    summary finish();
    void stop() noexcept { is_interrupted_ = is_stopping_ = true; }

    [[nodiscard]] bool wants_input() const { return !is_stopped() && (!has_input_ || driver_.wants_more()); }
    [[nodiscard]] bool is_stopped() const { return is_stopping_; }
    [[nodiscard]] summary progress() const;

private:
    template <class Step>
    void guarded(Step step);
    void begin_run();
    void end_input();
    void end_run();

    std::shared_ptr<compiled_schema const> schema_;
    std::atomic<bool> is_stopping_{false};    ///< No more is evaluated.
    std::atomic<bool> is_interrupted_{false}; ///< Nor are the records that wait passed on.
    evaluation_setup setup_;
    std::unique_ptr<worker_pool> pool_; ///< Null on one thread, like `ahead_`.
    resources in_turn_;
    resources for_workers_;
    record_merger merger_;
    std::unique_ptr<lookahead> ahead_;
    input_driver driver_;

    std::size_t offered_ = 0; ///< By the last `prepare`.
    bool has_input_ = false;
    bool has_begun_ = false;
    bool is_finished_ = false;
    bool discards_buffer_ = false;
};

} // namespace sluice::detail
