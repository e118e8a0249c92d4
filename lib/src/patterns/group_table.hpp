#pragma once

#include <map>
#include <string>

#include "patterns/syntax.hpp"

namespace sluice::detail {

/// The capture groups of a pattern that is being parsed, and the references to them. A reference may precede
/// its group, so it is resolved only at the end. Members throw `pattern_error`.
class group_table {
public:
    // Groups may share a name if they are in different alternatives, so the table must know of those.
    void begin_choice() { choices_.push_back({count_, count_}); }
    void begin_alternative() { choices_.back().before_alternative = count_; }
    void end_choice() { choices_.pop_back(); }

    /// Returns the group's number, from 1.
    std::uint32_t add_group() { return ++count_; }
    void name_last_group(std::string const& name);
    /// `name` may be a number. Returns what a backreference holds as its group until `resolve`.
    std::uint32_t add_reference(std::string const& name);

    /// Checks all references, and gives those in the tree their groups' numbers.
    void resolve(term& whole) const;

private:
    /// How many groups had been opened at two places. Those between are in the choice's earlier alternatives.
    struct open_choice {
        std::uint32_t before_choice;
        std::uint32_t before_alternative;
    };
    struct reference_count {
        std::uint32_t index;
        std::size_t uses = 0;
    };

    [[nodiscard]] std::vector<std::uint32_t> groups_called(std::string_view name) const;
    void replace_references(term& part) const;

    std::uint32_t count_ = 0;
    std::vector<open_choice> choices_;
    std::map<std::string, std::vector<std::uint32_t>, std::less<>> groups_; ///< By name.
    std::map<std::string, reference_count, std::less<>> references_;        ///< By name or by number.
    std::vector<std::string_view> referred_names_; ///< The keys of `references_`, in order of first use.
};

} // namespace sluice::detail
