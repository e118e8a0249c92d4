#pragma once

#include <memory>
#include <optional>

#include <sluice/error.hpp>

namespace sluice::detail {

/// For a duplicate: which rule found it, and in which array.
struct tally_id {
    void const* rule = nullptr;
    std::uint64_t array_offset = 0;

    friend auto operator<=>(tally_id const&, tally_id const&) = default;
};

/// Faults are told in this order, which does not depend on how their schemas were reached.
struct fault_order {
    std::uint64_t step = 0; ///< The point of the input at which it was found.
    std::uint64_t rank = 0; ///< Of the schema that found it.
    std::uint64_t serial = 0;

    friend auto operator<=>(fault_order const&, fault_order const&) = default;
};

class fault_list;

struct fault {
    error data; ///< Without its file and its record.
    fault_order order = {};
    std::size_t level = 0;                   ///< Of the value that it is about.
    std::optional<std::uint64_t> label = {}; ///< The listener's number for the value in which it lies.
    bool starts_at_label = false;            ///< Its path starts at that value.
    /// For a failed group around labelled values: the faults of the closest branch.
    std::shared_ptr<fault_list const> causes = {};
    tally_id tally = {};
    bool is_sent = false;
    std::shared_ptr<bool> has_sent_repeat = {}; ///< Shared with the faults that repeat it, if any.

    /// Whether it is the same fault, reached by another way through the schema.
    [[nodiscard]] bool repeats(fault const& other) const {
        return order.step == other.order.step && data.message == other.data.message &&
               data.code == other.data.code && data.expected == other.data.expected &&
               data.pointer == other.data.pointer &&
               (tally == other.tally ||
                (data.keyword == "uniqueItems" && other.data.keyword == data.keyword));
    }
};

using fault_ptr = std::shared_ptr<fault>;

} // namespace sluice::detail
