#pragma once
// Any number of faults that wait on a verdict. The latest are held as they are. The others are packed into
// sorted blocks, which go to disk once there are many, and are merged when they are read.

#include <vector>

#include "arrays/temp_file.hpp"
#include "events/fault.hpp"

namespace sluice::detail {

struct fault_block;

/// Where one engine's blocks go.
class fault_store {
public:
    explicit fault_store(resources const& allowed) : resources_{allowed} {}

    /// Throws `limit_error` if there is no room.
    std::shared_ptr<fault_block> pack(std::span<fault_ptr const> sorted);

    /// It lives as long as one of its blocks.
    struct space;

private:
    resources const& resources_;
    std::weak_ptr<space> space_;
};

class fault_list {
public:
    [[nodiscard]] bool is_empty() const { return size_ == 0; }
    /// One that came by two ways may count twice.
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// Of the faults that are held as they are.
    [[nodiscard]] std::uint64_t memory() const { return held_.size() * sizeof(fault) + paths_size_; }
    /// Why later faults were not kept, if so.
    [[nodiscard]] std::shared_ptr<limit_error const> const& overflow() const { return overflow_; }

    void add(fault_ptr const& found, fault_store& store);
    void add(fault_list const& more, fault_store& store);
    void share_overflow(fault_list const& other) { overflow_ = overflow_ ? overflow_ : other.overflow_; }
    /// Adds the faults that nobody has sent yet to `ready`, and marks them sent.
    void copy_unsent_to(fault_list& ready, fault_store& store) const;
    /// For the list of faults that are marked sent, and only wait for their turn.
    void add_ready(fault_ptr const& found, fault_store& store);
    void clear();

    /// The first in order. There is one.
    [[nodiscard]] fault_ptr front() const;
    /// Null unless there is just one fault.
    [[nodiscard]] fault const* only() const {
        return size_ == 1 && blocks_.empty() ? held_.front().get() : nullptr;
    }

    /// Gives a list's faults in order, each once.
    class reader {
    public:
        explicit reader(fault_list const& list);

        /// Null at the end.
        fault_ptr next();

    private:
        void load_due_blocks();

        std::vector<fault_ptr> heap_;
        std::vector<std::shared_ptr<fault_block>> unloaded_; ///< The last comes first.
        std::vector<fault_ptr> of_step_;
    };

private:
    /// Waiting faults are dropped once they have become errors by another way, and may overflow. Ready ones
    /// are errors, so none may be left out in silence.
    enum class stage : std::uint8_t { waiting, ready };

    void hold(fault_ptr const& found);
    void pack_held(fault_store& store, stage of_faults);

    std::vector<fault_ptr> held_;
    std::vector<std::shared_ptr<fault_block>> blocks_;
    std::uint64_t size_ = 0;
    std::uint64_t paths_size_ = 0; ///< Of the paths and pointers that have come since the last packing.
    std::shared_ptr<limit_error const> overflow_;
};

/// Gives `mark` the first and last label of each range of values that the error makes invalid. An unbounded
/// range ends with the value that is open.
template <class Mark>
void for_each_invalid_range(fault const& found, Mark const& mark) {
    if (found.label)
        mark(*found.label, *found.label);
    if (!found.causes)
        return;
    fault_list::reader causes{*found.causes};
    std::optional<std::uint64_t> last_label;
    while (fault_ptr const cause = causes.next()) {
        for_each_invalid_range(*cause, mark);
        last_label = cause->label ? cause->label : last_label;
    }
    if (last_label && found.causes->overflow()) // The values after it were not checked.
        mark(*last_label, UINT64_MAX);
}

} // namespace sluice::detail
