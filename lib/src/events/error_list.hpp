#pragma once
// Any number of errors that wait on a verdict. The latest are held as they are. The others are packed into
// sorted blocks, which go to disk once there are many, and are merged when they are read.

#include <vector>

#include "events/pending_error.hpp"
#include "runtime/temp_file.hpp"

namespace sluice::detail {

struct error_block;

/// Where one engine's blocks go.
class error_store {
public:
    explicit error_store(run_resources const& resources) : resources_{resources} {}

    /// Throws `limit_error` if there is no room.
    std::shared_ptr<error_block> pack(std::span<error_ptr const> sorted);

    /// It lives as long as one of its blocks.
    struct space;

private:
    run_resources const& resources_;
    std::weak_ptr<space> space_;
};

class error_list {
public:
    [[nodiscard]] bool is_empty() const { return size_ == 0; }
    /// One that came by two ways may count twice.
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// Of the errors that are held as they are.
    [[nodiscard]] std::uint64_t memory() const { return held_.size() * sizeof(pending_error) + paths_size_; }
    /// Why later errors were not kept, if so.
    [[nodiscard]] std::shared_ptr<limit_error const> const& overflow() const { return overflow_; }

    void add(error_ptr const& found, error_store& store);
    void add(error_list const& more, error_store& store);
    void share_overflow(error_list const& other) { overflow_ = overflow_ ? overflow_ : other.overflow_; }
    /// Adds the errors that nobody has sent yet to `ready`, and marks them sent.
    void copy_unsent_to(error_list& ready, error_store& store) const;
    /// For the list of errors that are marked sent, and only wait for their turn.
    void add_ready(error_ptr const& found, error_store& store);
    void clear();

    /// The first in order. There is one.
    [[nodiscard]] error_ptr front() const;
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
        std::vector<std::shared_ptr<error_block>> unloaded_; ///< The last comes first.
        std::vector<error_ptr> of_moment_;
    };

private:
    /// Errors that wait may overflow. Those that are ready are certain, so none may be left out in silence.
    enum class stage : std::uint8_t { waiting, ready };

    void hold(error_ptr const& found);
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
