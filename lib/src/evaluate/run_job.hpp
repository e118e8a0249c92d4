#pragma once

#include "evaluate/record_selector.hpp"
#include "evaluate/record_table.hpp"
#include "lane/lane.hpp"
#include "schema/coverage.hpp"

namespace sluice::detail {

/// What all of a validation's evaluators share. It does not change during a run.
struct evaluation_setup {
    options chosen;
    record_selector selector;
    item_demands top_level = {};
    shape_cache* shapes = nullptr; ///< Null if the fast lane is off.
    kernel const* lane = chosen_kernel();
    bool divides_containers = true; ///< Else nothing is gained by evaluating runs of items apart.
    bool wants_text = false;        ///< Of each record.
    bool wants_places = false;      ///< The same.
    kind_coverage coverage = {};

    /// The kinds that call for a warning in a record at this depth. Without `each`, the schema is not for
    /// records that lie inside a top-level value.
    [[nodiscard]] kind_set overlooked_kinds(std::uint64_t depth) const {
        return depth == 0 || chosen.scope == schema_scope::each ? coverage.overlooked : kind::none;
    }
};

/// All that it takes to evaluate a run of values apart from what is around them.
/// A run's result is right at any place that has an equal job.
struct run_job {
    run_layout layout = run_layout::items;
    bool within_line = false;
    bool has_separators = false;   ///< As in RFC 7464.
    bool skips_bad_tokens = false; ///< Else NaN and the like end more than the value in which they lie.
    std::uint64_t depth = 0;
    item_demands items;
    selection container;
    selection child;
    std::shared_ptr<record_demands const> records; ///< Null if there are none among or inside the values.

    [[nodiscard]] bool is_top_level() const { return depth == 0; }
    friend bool operator==(run_job const&, run_job const&) = default;
};

/// How soon more input will come.
enum class input_state : std::uint8_t { flowing, paused, ended };

/// A longer value streams through the event engine, and the containers inside it are divided in turn.
inline constexpr std::uint64_t longest_whole_value = 1U << 20U;
/// Inside a shorter value that the fast lane has refused, dividing is not worth it.
inline constexpr std::uint64_t shortest_divided_value = 16U << 10U;

/// Whether a child's faults can go back to its container to wait there. The order of a long child's depends
/// on whether they wait, which an earlier child of the run may change.
inline bool can_wait_apart(run_layout layout, std::uint64_t size) {
    return layout == run_layout::items && size <= longest_ordered_value();
}

/// Waits for the rest of a value, without looking at its start again for each few bytes that arrive.
class partial_value {
public:
    /// The value at `start` is not whole. Returns whether to wait for it.
    bool begin_waiting(std::uint64_t start, excerpt text, input_state more) {
        constexpr std::uint64_t cheap_to_retry = 4096;
        std::uint64_t const size = text.end - start;
        start_ = start;
        retry_at_ = start + std::min(size < cheap_to_retry ? size + 1 : 2 * size, longest_whole_value);
        return is_waiting(start, text, more);
    }

    [[nodiscard]] bool is_waiting(std::uint64_t start, excerpt text, input_state more) const {
        return start == start_ && text.end < retry_at_ && more == input_state::flowing;
    }
    void reset() { start_ = unbounded; }

private:
    std::uint64_t start_ = unbounded;
    std::uint64_t retry_at_ = 0;
};

/// The end of the value at `start`, by its brackets and quotes alone. Nothing if the text does not show it.
inline std::optional<std::uint64_t> find_value_end(kernel const& lane, excerpt text, std::uint64_t start) {
    std::string_view const rest = text.from(start).substr(0, 2 * longest_whole_value);
    if (rest.empty() || !is_one_of(rest.front(), "[{\""))
        return word_size(rest) < rest.size() ? std::optional{start + word_size(rest)} : std::nullopt;
    extent_scan scan;
    std::size_t const size = lane.find_end(scan, rest);
    return size != std::string_view::npos ? std::optional{start + size} : std::nullopt;
}

} // namespace sluice::detail
