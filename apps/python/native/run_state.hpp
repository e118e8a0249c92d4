#pragma once

#include <atomic>
#include <future>

#include "output_queue.hpp"
#include "validate/record_outputs.hpp"
#include "work.hpp"

namespace sluice::python {

/// All that a step of a validation touches. None of it needs the GIL.
struct run_state {
    run_state(std::shared_ptr<schema const> borrowed, app::settings const& given, bool streams)
        : rules{std::move(borrowed)}, options{given.run_reading(given.max_errors.value_or(UINT64_MAX))},
          streams_errors{streams}, fails_fast{given.fail_fast}, errors_wanted{given.max_errors.value_or(
                                                                    UINT64_MAX)},
          checker{*rules, [this](error const& found) { return add(found); }, options} {}

    run_state(run_state const&) = delete;
    run_state& operator=(run_state const&) = delete;

    ~run_state() {
        queue.close_step();
        step = {};
        try {
            publish_outputs();
        } catch (std::exception const&) { // What has ended the run is reported in its place.
        }
    }

    flow add(error const& found) {
        if (errors_wanted != 0) {
            --errors_wanted;
            streams_errors ? queue.add_error(found) : kept.add(found);
        }
        return fails_fast ? flow::stop : flow::proceed;
    }

    void write(std::string_view bytes, bool pauses) {
        while (!bytes.empty() && checker.wants_input()) {
            std::string_view const part = bytes.substr(0, max_brief_bytes);
            checker.write(part);
            bytes.remove_prefix(part.size());
            bytes_read += part.size();
            if (outputs)
                outputs->note_input(bytes_read);
        }
        if (pauses) {
            checker.flush();
            flush_outputs();
        }
    }

    void flush_outputs() {
        if (outputs)
            outputs->flush();
    }

    void finish() {
        totals = checker.finish();
        has_finished = true;
        publish_outputs();
    }

    void publish_outputs() {
        if (outputs && !keeps_old_outputs)
            outputs->publish(totals);
    }

    std::shared_ptr<schema const> rules;
    sluice::options options;
    bool streams_errors;
    bool fails_fast;
    std::uint64_t errors_wanted;
    output_queue queue;
    error_list kept;
    std::atomic<std::uint64_t> bytes_read{0};
    summary totals;
    std::optional<input_files> files;
    std::optional<app::record_outputs> outputs;
    std::atomic<bool> keeps_old_outputs{false};
    bool has_finished = false;
    validator checker;
    brief_work work{checker};
    std::future<void> step; ///< Valid until its end has been seen.
};

} // namespace sluice::python
