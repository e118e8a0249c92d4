#pragma once
// Any number of errors that wait on a verdict. The latest are held as they are. The others are packed into
// sorted blocks, which are merged when they are read.

#include <set>

#include "events/error_block.hpp"

namespace sluice::detail {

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
    /// Moves out the blocks that each of `lists` has too, as when all have them from one evaluation.
    error_list take_common_blocks(std::span<error_list const* const> lists);
    /// Adds the errors that are not queued yet to `ready`, and marks them queued.
    void copy_unqueued_to(error_list& ready, error_store& store) const;
    /// Adds a certain error, which only waits for its turn, unless it is queued already.
    void add_ready(error_ptr const& found, error_store& store);
    void clear() {
        held_.clear();
        blocks_.clear();
        size_ = paths_size_ = 0;
        overflow_.reset();
    }

    /// The first error in order. The list must not be empty.
    [[nodiscard]] error_ptr front() const { return reader{*this}.next(); }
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
        /// Drops the unread blocks that end before `moment`, but for the last, which has the error just
        /// before it.
        void skip_towards(error_moment moment);
        /// Skips the rest of the last error's block, if it ends before `moment`, and all its pointers share
        /// more than `prefix_size` bytes.
        void skip_block_under(std::size_t prefix_size, error_moment moment) {
            if (last_source_ && last_source_->block().common_pointer_size > prefix_size &&
                last_source_->block().last_moment < moment)
                last_source_->skip_rest();
        }

    private:
        struct entry {
            error_ptr found;
            std::shared_ptr<block_reader> source; ///< Null for an error that is not packed.

            friend bool operator<(entry const& left, entry const& right) {
                return order_of(right.found) < order_of(left.found); // So the heap has the first on top.
            }
        };

        void push_next_of(std::shared_ptr<block_reader> const& source);
        void load_due_blocks();

        std::vector<entry> heap_;
        std::vector<block_ptr> unloaded_; ///< Sorted backwards, so the next is at the end.
        std::shared_ptr<block_reader> last_source_;
        std::vector<error_ptr> of_moment_;
    };

private:
    struct by_first_error {
        bool operator()(block_ptr const& left, block_ptr const& right) const {
            return std::tie(left->first, left) < std::tie(right->first, right);
        }
    };

    void add_block(block_ptr const& block) { size_ += blocks_.insert(block).second ? block->error_count : 0; }
    void hold(error_ptr const& found) {
        held_.push_back(found);
        paths_size_ += found->path.path.size() + found->path.pointer.size();
        ++size_;
    }
    /// Throws `limit_error` if there is no room.
    void pack_held(error_store& store);

    std::vector<error_ptr> held_;
    std::set<block_ptr, by_first_error> blocks_;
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
