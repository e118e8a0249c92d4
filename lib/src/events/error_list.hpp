#pragma once
// Any number of errors that wait on a verdict. The latest are held as they are. The others are packed into
// sorted blocks, which go to disk once there are many, and are merged when they are read.

#include <memory>
#include <optional>
#include <vector>

#include "report/messages.hpp"
#include "runtime/temp_file.hpp"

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

struct error_block;

/// Where one engine's blocks go.
class error_store {
public:
    explicit error_store(run_resources const& resources) : resources_{resources} {}

    /// Throws `limit_error` if there is no room.
    std::shared_ptr<error_block> pack(std::span<error_ptr const> sorted);

    /// The memory and the file that blocks share. They are freed with the last block.
    struct space;

private:
    run_resources const& resources_;
    std::weak_ptr<space> space_;
};

class error_list {
public:
    [[nodiscard]] bool is_empty() const { return size_ == 0; }
    /// An error that was reached by two ways through the schema may count twice.
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// The bytes of the errors that are not packed.
    [[nodiscard]] std::uint64_t memory() const { return held_.size() * sizeof(pending_error) + paths_size_; }
    /// Why later errors were not kept, if so.
    [[nodiscard]] std::shared_ptr<limit_error const> const& overflow() const { return overflow_; }

    void add(error_ptr const& found, error_store& store);
    void add(error_list const& more, error_store& store);
    void share_overflow(error_list const& other) { overflow_ = overflow_ ? overflow_ : other.overflow_; }
    /// Adds the errors that nobody has sent yet to `ready`, and marks them sent.
    void copy_unsent_to(error_list& ready, error_store& store) const;
    /// Adds a certain error, which only waits for its turn, and marks it sent. One that is marked is skipped.
    void add_ready(error_ptr const& found, error_store& store);
    void clear() {
        held_.clear();
        blocks_.clear();
        size_ = paths_size_ = 0;
        overflow_.reset();
    }

    /// The first error in order. The list must not be empty.
    [[nodiscard]] error_ptr front() const {
        return blocks_.empty() ? *std::ranges::min_element(held_, {}, order_of) : reader{*this}.next();
    }
    /// Null unless there is just one error.
    [[nodiscard]] pending_error const* only() const {
        return size_ == 1 && blocks_.empty() ? held_.front().get() : nullptr;
    }

    /// Gives a list's errors in order, each once.
    class reader {
    public:
        explicit reader(error_list const& list);

        /// Null at the end.
        error_ptr next();

    private:
        void load_due_blocks();

        std::vector<error_ptr> heap_;
        std::vector<std::shared_ptr<error_block>> unloaded_; ///< Sorted backwards, so the next is at the end.
        std::vector<error_ptr> of_moment_;
    };

private:
    /// Errors that wait may overflow. Those that are ready are certain, so none may be left out in silence.
    enum class stage : std::uint8_t { waiting, ready };

    void hold(error_ptr const& found) {
        held_.push_back(found);
        paths_size_ += found->path.path.size() + found->path.pointer.size();
        ++size_;
    }
    void pack_held(error_store& store, stage of_errors);

    std::vector<error_ptr> held_;
    std::vector<std::shared_ptr<error_block>> blocks_;
    std::uint64_t size_ = 0;
    std::uint64_t paths_size_ = 0; ///< Of the paths and pointers that have come since the last packing.
    std::shared_ptr<limit_error const> overflow_;
};

/// Gives `mark` the first and last label of each range of values that the error makes invalid. An unbounded
/// range ends with the value that is open.
template <class Mark>
void for_each_invalid_range(pending_error const& found, Mark const& mark) {
    if (found.site.label)
        mark(*found.site.label, *found.site.label);
    if (!found.causes)
        return;
    error_list::reader causes{*found.causes};
    std::optional<std::uint64_t> last_label;
    while (error_ptr const cause = causes.next()) {
        for_each_invalid_range(*cause, mark);
        last_label = cause->site.label ? cause->site.label : last_label;
    }
    if (last_label && found.causes->overflow()) // The values after it were not checked.
        mark(*last_label, UINT64_MAX);
}

} // namespace sluice::detail
