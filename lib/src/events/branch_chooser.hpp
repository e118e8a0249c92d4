#pragma once

#include "schema/branch_table.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// Follows an object as it streams, for one group's table.
struct branch_chooser {
    struct tag_place {
        position where; ///< Of its value, or of the object that lacks it.
        std::string spelling;
    };

    branch_chooser(branch_table const& of, std::uint32_t evaluation, std::size_t object_level)
        : table{&of}, source{evaluation}, level{object_level}, readings(of.tags().size()),
          places(of.tags().size()), choice{of.choose_by_tags(readings)} {}

    [[nodiscard]] bool needs_members() const {
        return table->reads_members() && !choice.meant.empty() && !choice.has_one_branch();
    }

    branch_table const* table;
    std::uint32_t source; ///< The evaluation that has the group.
    std::size_t level;
    std::vector<tag_reading> readings;
    std::vector<tag_place> places;
    member_summary members;
    branch_choice choice; ///< By the tags so far.
};

/// A tag of an enclosing object, whose path leads to or through a value.
struct tag_watcher {
    branch_chooser* chooser;
    std::size_t number;
    std::size_t matched; ///< How many of the path's names lie behind.

    [[nodiscard]] tag const& watched() const { return chooser->table->tags()[number]; }
    [[nodiscard]] bool is_unread() const {
        return chooser->readings[number].is == tag_reading::state::unread;
    }
};

} // namespace sluice::detail
