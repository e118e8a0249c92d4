#include "schedule/pipeline.hpp"

#include <array>

#include <fmt/format.h>

#include "runtime/work_scope.hpp"

namespace sluice::detail {
namespace {

/// The lane's quick path does not measure a number that is shorter.
constexpr std::uint64_t shortest_number_limit = 32;

} // namespace

evaluation_setup setup_for(compiled_schema const& schema, options chosen) {
    if (!chosen.encoding.empty())
        make_text_converter(chosen.encoding);
    if (!chosen.records.empty() && chosen.scope == schema_scope::top_level)
        chosen.scope = schema_scope::each;
    // Users' code runs only on their own thread.
    chosen.threads = schema.has_key_functions ? 1 : std::max(chosen.threads, 1U);
    record_selector selector{chosen};
    evaluation_setup setup{std::move(chosen), std::move(selector)};
    if (setup.chosen.scope == schema_scope::top_level)
        setup.top_level.links.push_back({schema.rules->root});
    if (setup.chosen.engine != engine::events && setup.chosen.max_number_size >= shortest_number_limit)
        setup.shapes = &schema.shapes;
    setup.divides_containers = setup.shapes != nullptr || setup.chosen.threads > 1;
    if (setup.chosen.scope != schema_scope::as_array)
        setup.coverage = schema.coverage;
    return setup;
}

std::vector<std::string> warnings_ahead(compiled_schema const& schema, options const& chosen) {
    std::vector<std::string> warnings;
    if (chosen.strict && schema.has_warnings)
        warnings.emplace_back("the schema has warnings, which --strict does not allow");
    if (chosen.scope == schema_scope::as_array && schema.coverage.described == kind::object)
        warnings.emplace_back("the schema describes objects, and --as-array gives it an array; to check each "
                              "record against the schema, pass --each in its place");
    return warnings;
}

resources resources_for(options const& chosen, std::atomic<bool> const& is_stopping, worker_pool* pool) {
    resources allowed{chosen.shared_memory ? chosen.shared_memory
                                           : std::make_shared<memory_pool>(chosen.memory),
                      chosen.temp_dir, chosen.spill, &is_stopping};
    allowed.held_memory = chosen.held_memory;
    if (pool != nullptr)
        allowed.in_parallel = std::bind_front(&worker_pool::for_each, pool);
    return allowed;
}

pipeline::pipeline(std::shared_ptr<compiled_schema const> schema, options chosen)
    : schema_{std::move(schema)}, setup_{setup_for(*schema_, std::move(chosen))},
      pool_{setup_.chosen.threads > 1
                ? std::make_unique<worker_pool>(setup_.chosen.threads, in_turn_, for_workers_)
                : nullptr},
      in_turn_{resources_for(setup_.chosen, is_interrupted_, pool_.get())},
      for_workers_{.memory = in_turn_.memory,
                   .temp_dir = in_turn_.temp_dir,
                   .may_spill = in_turn_.may_spill,
                   .is_stopping = &is_stopping_,
                   .held_memory = in_turn_.held_memory},
      merger_{*schema_->rules->root, setup_.chosen, setup_.selector.wildcard_steps(), in_turn_},
      ahead_{pool_ ? std::make_unique<lookahead>(setup_, for_workers_, *pool_) : nullptr}, driver_{
                                                                                               setup_,
                                                                                               in_turn_,
                                                                                               ahead_.get()} {
    in_turn_.on_busy = &merger_.handlers.on_busy;
    merger_.on_stop = [this] { is_stopping_ = true; };
    merger_.begin();
}

pipeline::~pipeline() {
    stop();
    if (pool_)
        pool_->drain();
}

result_handlers& pipeline::handlers() {
    if (has_begun_)
        throw std::logic_error{"callbacks must be set before any input"};
    return merger_.handlers;
}

void pipeline::reset() {
    if (pool_)
        pool_->reset();
    if (has_begun_ && !is_finished_)
        driver_.end_run();
    merger_.begin();
    is_stopping_ = is_interrupted_ = false;
    has_input_ = has_begun_ = is_finished_ = false;
}

template <class Step>
void pipeline::guarded(Step step) {
    if (is_finished_)
        throw std::logic_error{"the validator has finished; reset it first"};
    if (is_stopped())
        return;
    work_scope const scope{&in_turn_};
    try {
        try {
            step();
        } catch (limit_error const& failure) {
            is_interrupted_ = true;
            merger_.report_limit(failure.option, failure.what());
        } catch (std::bad_alloc const&) {
            stop();
            driver_.end_run();
            merger_.report_limit("memory",
                                 "there is not enough memory; a lower --memory leaves more to the rest");
        }
    } catch (interrupted const&) { // The flag says it all.
    } catch (...) {
        stop();
        throw;
    }
}

void pipeline::begin_run() {
    if (std::exchange(has_begun_, true))
        return;
    setup_.wants_text = merger_.handlers.want_records();
    setup_.wants_places = bool{merger_.handlers.decode};
    merger_.warn(warnings_ahead(*schema_, setup_.chosen));
    driver_.begin_run(merger_);
}

void pipeline::end_input() {
    if (std::exchange(has_input_, false)) {
        driver_.end();
        driver_.hand_over();
    }
}

void pipeline::begin_input(std::string_view name) {
    guarded([&] {
        begin_run();
        end_input();
        driver_.begin(name);
        has_input_ = true;
    });
}

void pipeline::assume_utf8() {
    if (!has_input_)
        begin_input({});
    guarded([&] { driver_.assume_utf8(); });
}

void pipeline::write(std::string_view bytes) {
    if (!has_input_)
        begin_input({});
    guarded([&] {
        driver_.write(bytes);
        driver_.hand_over();
    });
}

std::span<char> pipeline::prepare() {
    if (!has_input_)
        begin_input({});
    std::span<char> buffer;
    if (wants_input())
        guarded([&] { buffer = driver_.prepare(); });
    discards_buffer_ = buffer.empty();
    thread_local std::array<char, 512> unwanted;
    buffer = discards_buffer_ ? unwanted : buffer;
    offered_ = buffer.size();
    return buffer;
}

void pipeline::commit(std::size_t size) {
    if (size > std::exchange(offered_, 0))
        throw std::logic_error{"more was committed than prepared"};
    if (size != 0 && !discards_buffer_)
        guarded([&] {
            driver_.commit(size);
            driver_.hand_over();
        });
}

void pipeline::flush() {
    if (has_begun_ && !is_finished_)
        guarded([&] {
            if (has_input_)
                driver_.pause();
            driver_.hand_over();
            merger_.flush();
        });
}

void pipeline::fail_input(std::string message) {
    if (!has_input_)
        begin_input({});
    guarded([&] {
        driver_.fail(std::move(message));
        driver_.hand_over();
        merger_.flush();
    });
}

void pipeline::read(file_list const& files, file_scheduler::progress_handler const& on_progress) {
    // The run's globs count also if the files were listed without them.
    if (file_filter const filter{setup_.chosen}; !filter.is_empty() && filter != files.filter)
        return read(list_files(files.named_paths, filter), on_progress);
    guarded([&] {
        if (!files.files.empty())
            begin_run();
        end_input();
        merger_.warn(files.warnings);
        file_scheduler{setup_, for_workers_, is_stopping_, pool_.get(), driver_, merger_, on_progress}.read(
            files.files);
    });
}

summary pipeline::progress() const {
    summary totals = merger_.totals();
    totals.worker_seconds = pool_ ? pool_->task_seconds() : 0;
    return totals;
}

void pipeline::end_run() {
    is_finished_ = true;
    if (pool_)
        pool_->drain();
    if (pool_ && pool_->refused_threads() != 0)
        merger_.warn({{fmt::format("the system refused {} of the {} threads", pool_->refused_threads(),
                                   pool_->threads())}});
    driver_.end_run();
    merger_.close(is_stopped());
}

summary pipeline::finish() {
    if (is_finished_)
        return progress();
    if (!has_begun_)
        begin_input({});
    guarded([&] {
        end_input();
        merger_.end();
    });
    try {
        if (is_stopped() && !is_interrupted_)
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
