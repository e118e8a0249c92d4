#pragma once

#include <array>

#include "events/item_table.hpp"

namespace sluice::detail {

/// A value that is about to be evaluated.
struct value_start {
    position where;
    kind_set kind = kind::none;      ///< None if it is not JSON.
    kind_set container = kind::none; ///< None at the top level.
    std::uint64_t index = 0;
    std::string_view name = {};
};

/// A value can be an item of this many containers that the engine does not see: its own, if it is evaluated
/// apart, and the array of all records.
inline constexpr std::size_t outer_container_count = 2;

/// What the listener wants of a value, beside what the value's own container does.
struct value_request {
    /// The constraints must outlive the value. A value inside it must get none at the same index.
    std::array<item_constraints const*, outer_container_count> constraints{};
    bool watches_children = false;
    std::optional<std::uint64_t> label = {};            ///< For the errors that lie in it.
    bool starts_paths = false;                          ///< Their paths start at it.
    std::optional<std::uint64_t> first_item_label = {}; ///< If its items get labels, one after another.
    branch_table const* failed_by_tag = nullptr;        ///< A group whose branches need not be evaluated.
};

struct value_end {
    position start;
    std::uint64_t end = 0;
    kind_set kind = kind::none;
    bool is_empty = false;                                   ///< It is a container without children.
    std::array<evaluated_item, outer_container_count> outer; ///< One for each of the request's constraints.
};

/// Hears what the event engine finds.
class engine_listener : public interface {
public:
    /// An error is certain. It may lie in a value that ended long ago.
    virtual void on_error(pending_error const& found) = 0;
    /// The array of a `maxItems` error has ended. The error may not be certain yet, or may never be.
    virtual void on_final_length(pending_error const& surplus, std::uint64_t length) = 0;

    // These two are called for the top-level value, and for the children of a container that is watched.
    virtual value_request on_begin(value_start const& value) = 0;
    virtual void on_end(value_end const& /*value*/) {}

    /// The text of an item, for a key function. `frame_stack::held_from` says what must be kept for it.
    virtual std::string_view text_between(std::uint64_t begin, std::uint64_t end) = 0;
};

} // namespace sluice::detail
