#pragma once

#include "events/frame.hpp"

namespace sluice::detail {

/// The way from the outside to the value that an engine evaluates, if that is not a top-level one.
struct value_location {
    value_path path;
    member_name name;
};

/// The open values. Level 0 stands for what is around them, and a frame keeps its memory for the next value.
class frame_stack {
public:
    frame_stack();

    value_location root;

    /// How many containers are open.
    [[nodiscard]] std::size_t depth() const { return top_->level; }
    /// The innermost open container, or level 0.
    [[nodiscard]] frame& top() const { return *top_; }
    [[nodiscard]] frame& at(std::size_t level) const { return *frames_[level]; }
    /// The frame of the top's current child.
    frame& child() { return depth() + 1 < frames_.size() ? *frames_[depth() + 1] : add_frame(); }

    /// Makes the child the top.
    void push() { top_ = frames_[depth() + 1].get(); }
    void pop() { top_ = frames_[depth() - 1].get(); }
    /// Drops every open value, and gives back what their checkers hold.
    void clear();

    /// Appends the way from the value at the level `from` to the one at `to`.
    void append_path(value_path& out, std::size_t from, std::size_t to) const {
        for (std::size_t level = from; level < to; ++level) {
            if (at(level).kind == kind::array)
                out.append(at(level).count);
            else
                out.append(at(level).members.name.substr(0, max_pointer_size));
        }
    }
    [[nodiscard]] member_name name_of(frame const& value) const {
        frame const& parent = at(value.level - 1);
        return parent.level == 0             ? root.name
               : parent.kind == kind::object ? member_name{parent.members.name}
                                             : std::nullopt;
    }
    /// Such as `inside item features[17]`, by the outermost array. Empty if there is none.
    [[nodiscard]] std::string whereabouts(bool is_in_child) const;

    /// Where the outermost item begins whose text a key function needs, or `unbounded`.
    [[nodiscard]] std::uint64_t held_from(bool is_in_child) const {
        for (std::size_t level = 1; level < depth() + (is_in_child ? 1 : 0); ++level)
            if (at(level).holds_items)
                return at(level + 1).start.offset;
        return unbounded;
    }
    [[nodiscard]] std::uint64_t memory() const {
        std::uint64_t total = 0;
        for (auto const& known : frames_)
            total += known->memory();
        return total;
    }
    /// The top is about to hold a long name. Frames that no longer need their memory for one give it back.
    void admit_long_name();

private:
    frame& add_frame();

    std::vector<std::unique_ptr<frame>> frames_;
    frame* top_ = nullptr;
    std::vector<frame*> long_name_holders_; ///< Outermost first.
};

} // namespace sluice::detail
