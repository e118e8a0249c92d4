#pragma once

#include <memory>
#include <optional>

#include "report/messages.hpp"

namespace sluice::detail {

/// For a duplicate: which rule found it, and in which array.
struct duplicate_scope {
    unique_rule const* rule = nullptr;
    std::uint64_t array_offset = 0;

    friend auto operator<=>(duplicate_scope const&, duplicate_scope const&) = default;
};

/// The point of the input at which an error was found; see `error_queue`.
struct error_moment {
    std::uint64_t step = 0;
    /// Duplicates that went to disk are all found in one step. Each has a moment of its own by its item,
    /// from 1.
    std::uint64_t late_item = 0;

    friend auto operator<=>(error_moment const&, error_moment const&) = default;
};

/// Errors are reported in this order, which does not depend on how their nodes were reached.
struct error_order {
    error_moment moment = {};
    std::uint64_t rank = 0; ///< Of the node that found it.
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
};

/// Whether the listener has heard an error. Its copies and its repeats have the same flag. A flag is one bit
/// of a page, so that millions of packed errors can keep theirs.
struct heard_flag {
    static constexpr std::size_t page_size = 512;
    using page = std::array<std::atomic<std::uint64_t>, page_size / 64>;

    std::shared_ptr<page> in; ///< Null for an error that has neither copies nor repeats.
    std::size_t number = 0;

    /// Returns false if it was set already.
    [[nodiscard]] bool try_set() const {
        std::uint64_t const bit = std::uint64_t{1} << (number % 64);
        return !in || ((*in)[number / 64].fetch_or(bit, std::memory_order_relaxed) & bit) == 0;
    }
};

class error_list;

/// An error on its way to the listener. An alternative may yet excuse it.
struct pending_error : rule_error {
    error_site site;
    value_path path;
    /// For a failed group around labelled values: the errors of the closest branch.
    std::shared_ptr<error_list const> causes;
    bool is_sent = false; ///< It has been made ready for the listener.
    heard_flag heard;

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

} // namespace sluice::detail
