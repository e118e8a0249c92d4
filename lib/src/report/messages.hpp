#pragma once
// The words of every error but those of syntax.

#include <span>
#include <string>
#include <vector>

#include <sluice/error.hpp>

#include "schema/branch_table.hpp"

namespace sluice::detail {

/// An error without its place.
struct violation {
    keyword word = keyword::false_schema;
    std::string message;
    std::string expected = {};
    std::string got = {};
    std::vector<std::uint64_t> indices = {};
    bool has_own_words = false; ///< The message is the user's.
    unique_rule const* duplicate_under = nullptr;
};

/// Sets all of `out` but its place. `schema` broke the rule.
void describe(error& out, violation const& found, node const& schema);

/// A scalar as JSON, cut to a readable length; a container by its type.
std::string spelling_of(scalar const& value);
std::string_view type_name_of(kind_set one);

/// `word` is a rule of `schema.values`. A container is a `scalar` with no text.
violation broken_value_rule(node const& schema, keyword word, scalar const& value);
violation runaway(std::string_view text);

violation missing_member(object_rules const& rules, std::uint32_t number);
violation missing_dependency(keyword word, std::string_view trigger, std::string_view needed);
violation bad_member_name(std::string_view name, std::string_view cause);

/// For the rules that count members, items or matches. A maximum is broken before `got` is known.
violation bad_count(keyword word, std::uint64_t bound, std::optional<std::uint64_t> got);
/// Completes the error of a maximum.
void add_final_count(error& fault, std::uint64_t count);

violation duplicate(unique_rule const& rule, std::uint64_t first, std::uint64_t repeat);
/// Brings a duplicate's message into line with its `indices`.
void restate_duplicate(error& fault);
violation key_function_failed(std::string_view cause);

violation unusable_sort_key(order_specifier const& specifier, std::string_view wanted, kind_set got);
violation out_of_order(order_specifier const& specifier, std::string earlier, std::string later);

violation no_branch_has_type(keyword group, kind_set possible, kind_set got);
/// The branches all refuse one value, each with one of these faults. Nothing if they have no common phrase.
std::optional<violation> no_branch_allows(keyword group, std::span<error const* const> faults);
/// `wishes` says what each branch that may have been meant lacks.
violation no_branch_matches(keyword group, std::size_t branches, std::span<std::string const> wishes);
/// The error of a group that has left no branch, for want of a tag or of one that takes its value.
class tag_complaint {
public:
    /// `reading` is that tag's.
    tag_complaint(branch_table const& table, branch_choice const& choice, tag_reading const& reading);

    /// `got` is the tag's value as `spelling_of` gives it.
    [[nodiscard]] violation words(std::string got) const;

    node const* source;                ///< Has the rule that is broken.
    std::span<std::string const> path; ///< From the object to the error's place.

private:
    violation words_;
};

violation several_branches_match(std::vector<std::size_t> const& branches);
violation matches_negation();

} // namespace sluice::detail
