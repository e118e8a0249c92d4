#pragma once

#include <map>
#include <set>

#include "compiler/documents.hpp"

namespace sluice::detail {

enum class warning_kind : std::uint8_t {
    accepts_everything,
    misspelled_keyword,
    keyword_of_other_dialect,
    foreign_rule,
    stray_subschema,
    malformed_extension,
    malformed_annotation,
    non_finite_number,
    ignored_beside_ref,
    repeated_keyword,
    idle_additional_items,
    misplaced_keyword,
    nullable_outside_openapi,
    nullable_without_type,
    foreign_pattern,
    posix_class,
    unknown_format,
};

/// Gathers warnings into one line for each kind: the first in full, and a count.
class warning_list {
public:
    /// `value` is what is warned of, and counts once. `subject` tells it from others of its kind.
    void add(warning_kind kind, tree const& value, std::string_view subject, std::string line);
    void merge(warning_list const& later);

    [[nodiscard]] bool is_empty() const { return groups_.empty(); }
    [[nodiscard]] std::vector<std::string> lines() const;

private:
    struct group {
        std::string first_line;
        std::set<tree const*> values;
        std::vector<std::string> subjects; ///< The first few that differ.

        void add_subject(std::string_view subject);
    };

    std::map<warning_kind, group> groups_;
};

} // namespace sluice::detail
