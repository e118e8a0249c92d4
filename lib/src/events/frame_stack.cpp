#include "events/frame_stack.hpp"

#include "syntax/cursor.hpp"

namespace sluice::detail {

frame_stack::frame_stack() : top_{&add_frame()} {
    top_->is_watched = true;
}

frame& frame_stack::add_frame() {
    frame& added = *frames_.emplace_back(std::make_unique<frame>());
    added.level = frames_.size() - 1;
    return added;
}

void frame_stack::clear() {
    for (std::size_t level = 1; level <= depth() + 1 && level < frames_.size(); ++level) {
        for (auto const& checker : at(level).items.checkers)
            checker->clear();
        if (at(level).members.all_names)
            at(level).members.all_names->clear();
    }
    top_ = &at(0);
}

std::string frame_stack::whereabouts(bool is_in_child) const {
    std::string path;
    for (std::size_t level = 1; level <= depth(); ++level) {
        frame const& container = at(level);
        if (container.kind == kind::object) {
            append_path_segment(path, level < depth() ? container.members.name : "");
        } else if (level < depth() || is_in_child) {
            append_path_segment(path, container.count);
            return "inside item " + path;
        } else if (container.count != 0) {
            return "after the item at index " + std::to_string(container.count - 1);
        }
    }
    return {};
}

void frame_stack::admit_long_name() {
    auto const is_open_object = [&](frame const& holder) {
        return holder.level < depth() && holder.kind == kind::object;
    };
    for (; !long_name_holders_.empty(); long_name_holders_.pop_back()) {
        frame& holder = *long_name_holders_.back();
        object_state& members = holder.members;
        if (is_open_object(holder) && members.name.size() >= long_name_size)
            break;
        members.own_name = is_open_object(holder) ? members.name : std::string_view{};
        members.own_name.shrink_to_fit();
        members.name = members.own_name;
    }
    long_name_holders_.push_back(top_);
}

} // namespace sluice::detail
