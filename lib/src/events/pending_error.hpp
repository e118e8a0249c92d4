#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "report/messages.hpp"

namespace sluice::detail {

/// For a duplicate: which rule found it, and in which array.
struct duplicate_scope {
    unique_rule const* rule = nullptr;
    std::uint64_t array_offset = 0;

    friend auto operator<=>(duplicate_scope const&, duplicate_scope const&) = default;
};

/// Errors are reported in this order, which does not depend on how their nodes were reached.
struct error_order {
    std::uint64_t moment = 0; ///< The point of the input at which it was found; see `error_queue`.
    std::uint64_t rank = 0;   ///< Of the node that found it.
    std::uint64_t serial = 0;

    friend auto operator<=>(error_order const&, error_order const&) = default;
};

/// Where and when an error was found.
struct error_site {
    position where = {};
    error_order order = {};
    std::optional<std::uint64_t> label = {}; ///< The listener's number for the value in which it lies.
    std::uint64_t array_offset = 0;          ///< For a duplicate.
    bool starts_at_label = false;            ///< Its path starts at the labelled value.
    bool was_reported = false;               ///< It is a copy of an error that the listener has heard.
};

class error_list;

/// An error on its way to the listener. An alternative may yet excuse it.
struct pending_error : rule_error {
    error_site site;
    value_path path;
    /// For a failed group around labelled values: the errors of the closest branch.
    std::shared_ptr<error_list const> causes;
    bool is_sent = false;
    std::shared_ptr<bool> has_sent_repeat; ///< Shared with the errors that repeat it, if any.

    [[nodiscard]] bool is_repeat_sent() const { return has_sent_repeat && *has_sent_repeat; }
    /// Whether it is the same error, reached by another way through the schema.
    [[nodiscard]] bool repeats(pending_error const& other) const {
        return site.order.moment == other.site.order.moment && site.where.offset == other.site.where.offset &&
               head.identity == other.head.identity && head.word == other.head.word &&
               head.code == other.head.code && path.pointer == other.path.pointer;
    }
};

using error_ptr = std::shared_ptr<pending_error>;

inline error_order const& order_of(error_ptr const& found) {
    return found->site.order;
}

/// Empties a list of one moment's errors if they are not of this moment.
inline void keep_only_moment(std::vector<error_ptr>& errors, std::uint64_t moment) {
    if (!errors.empty() && order_of(errors.front()).moment != moment)
        errors.clear();
}

} // namespace sluice::detail
