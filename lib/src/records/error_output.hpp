#pragma once

#include <span>

#include "evaluate/batch_events.hpp"
#include "evaluate/setup.hpp"
#include "records/error_ranking.hpp"
#include "records/handlers.hpp"

namespace sluice::detail {

struct begun_input {
    std::string name;
    std::uint64_t first_record = 0;
};

/// Completes errors with their file and their record's number, counts them, and gives them to the user.
class error_output {
public:
    /// `counts_across_inputs`: records are numbered across all inputs, and not in each.
    error_output(evaluation_setup const& setup, run_resources const& resources,
                 result_handlers const& handlers, summary& totals, bool counts_across_inputs)
        : setup_{setup}, handlers_{handlers}, totals_{totals}, counts_across_inputs_{counts_across_inputs},
          ranking_{setup.wildcards_in_paths()}, lease_{resources.held_memory} {}

    /// `earlier` are the inputs that other shards have begun. They must outlive the run.
    void reset(std::span<begun_input const> earlier = {}) {
        earlier_ = earlier;
        inputs_.clear();
        ranking_.clear();
        held_size_ = data_errors_ = 0;
        release_memory();
    }
    /// `has_waiting_records`: earlier inputs have records that may yet get an error.
    void begin_input(std::string_view name, bool has_waiting_records);
    void release_memory() { lease_.release(); }
    [[nodiscard]] begun_input const& first_input() const {
        return earlier_.empty() ? inputs_.front() : earlier_.front();
    }
    [[nodiscard]] begun_input const& input_of(std::uint64_t record) const {
        bool const is_earlier = inputs_.empty() || record < inputs_.front().first_record;
        std::span<begun_input const> const inputs = is_earlier ? earlier_ : inputs_;
        return *std::prev(std::ranges::upper_bound(inputs, record, {}, &begun_input::first_record));
    }
    [[nodiscard]] bool is_in_first_input(std::uint64_t record) const {
        return &input_of(record) == &first_input();
    }

    /// The error of an event whose record is counted across all inputs. It lives until the next call.
    error& complete(batch_event const& head, batch_event_text const& text);
    /// A copy of that error. It counts as held until the run ends.
    error complete_for_later(batch_event const& head, batch_event_text const& text) {
        error const& completed = complete(head, text);
        resize_or_end_run(lease_, held_size_ += sizeof(error) + completed.file.size());
        return completed;
    }
    /// Returns false if the user wants the run stopped.
    bool send(error const& found, duplicate_scope const& duplicate = {});
    [[nodiscard]] std::vector<fault_group> largest_groups() const { return ranking_.largest(); }

private:
    evaluation_setup const& setup_;
    result_handlers const& handlers_;
    summary& totals_;
    bool counts_across_inputs_;
    std::span<begun_input const> earlier_;
    std::vector<begun_input> inputs_;
    error_ranking ranking_;
    joined_path below_record_;
    error error_;
    std::uint64_t data_errors_ = 0; ///< Those that `max_errors` counts.
    std::uint64_t held_size_ = 0;   ///< Of inputs' names, which an archive may have without end.
    memory_lease lease_;
};

} // namespace sluice::detail
