#pragma once

#include <array>
#include <atomic>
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
    std::uint64_t tick = 0;
    /// Zero, but for the duplicates of an array that has spilled. Those share a tick, so this holds one more
    /// than the item's index, and gives each a moment of its own.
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

/// Whether the listener has been sent an error. Its copies and its repeats have the same flag. A flag is one
/// bit of a page, so that millions of packed errors can keep theirs.
struct sent_flag {
    static constexpr std::size_t page_size = 512;
    using page = std::array<std::atomic<std::uint64_t>, page_size / 64>;
    using page_ptr = std::shared_ptr<page>;

    page_ptr bits; ///< Null for an error that no rule gives, which is always sent.
    std::size_t index = 0;

    /// A flag of that page, which is made if it is null.
    static sent_flag in(page_ptr& known, std::size_t at) {
        return {known ? known : known = std::make_shared<page>(), at % page_size};
    }
    /// Returns false if it was set already.
    [[nodiscard]] bool try_set() const {
        std::uint64_t const bit = std::uint64_t{1} << (index % 64);
        return !bits || ((*bits)[index / 64].fetch_or(bit, std::memory_order_relaxed) & bit) == 0;
    }
};

class error_list;

/// An error on its way to the listener. An alternative may yet excuse it.
struct pending_error : rule_error {
    error_site site;
    value_path path;
    /// For a failed group around labelled values: the errors of the closest branch.
    std::shared_ptr<error_list const> causes;
    bool is_queued = false; ///< It has been added to the errors that are ready to be sent.
    sent_flag sent;

    [[nodiscard]] bool is_same_fault(pending_error const& other) const {
        return site.order.moment.late_item == other.site.order.moment.late_item &&
               site.where.offset == other.site.where.offset && head.identity == other.head.identity &&
               head.word == other.head.word && head.code == other.head.code &&
               path.pointer == other.path.pointer;
    }
    /// Whether it is the same error, reached by another way through the schema at the same moment.
    [[nodiscard]] bool repeats(pending_error const& other) const {
        return site.order.moment == other.site.order.moment && is_same_fault(other);
    }
};

using error_ptr = std::shared_ptr<pending_error>;

inline error_order const& order_of(error_ptr const& found) {
    return found->site.order;
}

} // namespace sluice::detail
