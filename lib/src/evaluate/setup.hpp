#pragma once

#include "evaluate/record_table.hpp"
#include "events/engine.hpp"
#include "framing/consumer.hpp"
#include "framing/record_selector.hpp"
#include "runtime/tuning.hpp"
#include "schema/coverage.hpp"

namespace sluice::detail {

class shape_cache;

/// What all of a validation's evaluators share. It does not change during a run.
struct evaluation_setup {
    sluice::options options;
    detail::tuning tuning;
    record_selector selector;
    node const* root = nullptr;
    hasher const* hashes = nullptr;
    kind_coverage coverage = {};
    item_constraints top_level = {};
    shape_cache* shapes = nullptr; ///< Null if the fast lane is off.
    bool has_key_functions = false;
    bool wants_text = false;   ///< Of each record.
    bool wants_places = false; ///< Of each record.
    /// It is cleared once the user has heard all the errors that are wanted.
    std::shared_ptr<std::atomic<bool>> wants_messages = std::make_shared<std::atomic<bool>>(true);

    [[nodiscard]] detail::kernel const& kernel() const { return *tuning.kernel; }
    [[nodiscard]] engine_settings for_engine() const {
        return {*hashes, error_factory{*wants_messages}, options.unique_names, tuning.max_ordered_size};
    }
    /// A bit for each segment of an error's path at which the selector has a wildcard.
    [[nodiscard]] std::uint64_t wildcards_in_paths() const {
        return options.scope == schema_scope::as_array ? 0 : selector.wildcard_segments();
    }
    /// Whether the schema is for a record at that depth, and not for something around it.
    [[nodiscard]] bool describes_record(std::uint64_t depth) const {
        return options.scope == schema_scope::each ||
               (options.scope == schema_scope::top_level && depth == 0);
    }
};

/// What a validation must know of a range. A worker's result can be used only where the context is equal.
struct evaluation_context final : range_context {
    bool within_line = false;
    bool skips_bad_tokens = false; ///< Reading goes on after a token such as NaN, in the same value.
    std::uint64_t depth = 0;
    item_constraints items;
    selection container;
    selection child;
    std::shared_ptr<record_constraints const> records; ///< Null if there are none among or inside the values.

    [[nodiscard]] bool equals(range_context const& other) const override {
        auto const fields = [](evaluation_context const& it) {
            return std::tie(it.layout, it.has_separators, it.within_line, it.skips_bad_tokens, it.depth,
                            it.items, it.container, it.child, it.records);
        };
        return fields(*this) == fields(static_cast<evaluation_context const&>(other));
    }
    [[nodiscard]] std::shared_ptr<range_context const> copy() const override {
        return std::make_shared<evaluation_context>(*this);
    }
    /// The threads share the work of a table of keys best when many come at once.
    [[nodiscard]] bool prefers_many() const override {
        return !items.keyed.empty() || (records && !records->of_each.keyed.empty());
    }
};

/// In a shorter value that the fast lane has left, it is not worth looking for ranges.
inline constexpr std::uint64_t min_divided_value_size = 16U << 10U;

} // namespace sluice::detail
