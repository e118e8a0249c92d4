#pragma once
// How the event engine reads the tags of an object's groups as they pass. A tag may lie deep inside the
// object, so each open value has a watcher for every tag whose path leads through it:
//
//     {"meta": {"kind": "draft"}}     the watcher of meta.kind has matched 0 names here,
//              ^        ^             1 here, and 2 here, where it reads the tag

#include "events/error_queue.hpp"

namespace sluice::detail {

class frame_stack;
struct frame;

/// Follows an object as it streams, for one group's table.
struct branch_chooser {
    /// What the error for a tag shows.
    struct tag_value {
        position where; ///< Of the value, or of the object that lacks it.
        kind_set kind = kind::none;
        std::string text = {};
        std::shared_ptr<repeat_table> repeats = {}; ///< Of the moment at which the tag was read.
    };

    branch_chooser(branch_table const& of, std::uint32_t evaluation, std::size_t object_level)
        : table{&of}, source{evaluation}, level{object_level}, readings(of.tags().size()),
          values(of.tags().size()), choice{of.choose_by_tags(readings)} {}

    [[nodiscard]] bool needs_members() const {
        return table->reads_members() && !choice.meant.empty() && !choice.has_one_branch();
    }

    branch_table const* table;
    std::uint32_t source; ///< The evaluation that has the group.
    std::size_t level;
    std::vector<tag_reading> readings;
    std::vector<tag_value> values;
    member_summary members;
    branch_choice choice; ///< By the tags so far.
};

struct tag_watcher {
    branch_chooser* chooser;
    std::size_t number;
    std::size_t matched; ///< How many of the path's names lie behind.

    [[nodiscard]] tag const& watched() const { return chooser->table->tags()[number]; }
    [[nodiscard]] bool is_unread() const {
        return chooser->readings[number].is == tag_reading::state::unread;
    }
};

/// Gives the object a chooser for each group whose errors may be read, and watchers for their tags.
void begin_choosers(frame& object);
/// Passes the object's watchers on to the value of its current member.
void watch_member(frame& object, frame& value, kind_set kinds);
/// Reads the tags that stand at the value. `content` has no type if the value is not JSON.
void read_tags(frame_stack& stack, frame const& value, scalar const& content, error_queue& queue);
/// The tags that are still unread when the innermost object ends are absent.
void end_tags(frame_stack& stack, error_queue& queue);

} // namespace sluice::detail
