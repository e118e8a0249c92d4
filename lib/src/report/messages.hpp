#pragma once
// The words of every error but those of syntax.

#include <array>
#include <atomic>
#include <span>

#include <sluice/error.hpp>

#include "schema/branch_table.hpp"

namespace sluice::detail {

/// The part of an error that is needed to count it, and to tell it from other errors at its place.
struct error_head {
    /// How the message starts. The errors of several branches can be joined if none is `other`.
    enum class phrasing : std::uint8_t { other, expects_type, expects_value };

    node const* schema = nullptr; ///< Null for an error that no rule gives, such as one of syntax.
    std::string_view code = {};   ///< A literal.
    /// A hash of what the rule asks. Two copies of one rule share it, and so give one error.
    std::uint64_t identity = 0;
    unique_rule const* duplicate_under = nullptr;
    std::array<std::uint64_t, 2> indices{};
    std::uint8_t index_count = 0;
    keyword word = keyword::false_schema;
    phrasing form = phrasing::other;
};

struct error_text {
    std::string message = {};
    std::string expected = {};
    std::string got = {};
};

/// An error without its place.
struct rule_error {
    error_head head;
    error_text text = {};
};

/// The member's name, if the value is a member's.
using member_name = std::optional<std::string_view>;

/// Makes errors. Their text stays empty while nobody reads it, since wording an error costs more than finding
/// it. A container is given as a `scalar` with no text.
class error_factory {
public:
    /// Another thread may clear the flag at any time.
    explicit error_factory(std::atomic<bool> const& wants_text) : wants_text_{wants_text} {}

    /// `word` is one of the rules in `schema.values`.
    [[nodiscard]] rule_error broken_value_rule(node const& schema, keyword word, scalar const& value,
                                               member_name name) const;
    /// `children` and `size` are for `value_set::difference`.
    [[nodiscard]] rule_error unlisted_container(node const& schema, set_rule const& rule, kind_set type,
                                                std::vector<digest> const& children,
                                                std::uint64_t size) const;
    [[nodiscard]] rule_error broken_predicate(node const& schema, predicate_rule const& rule,
                                              scalar const& value) const;
    [[nodiscard]] rule_error matches_negation(node const& schema, kind_set got, member_name name) const;
    /// The `limit` error for a pattern that has run out of steps. Its text is always written.
    [[nodiscard]] static rule_error runaway(node const& schema, keyword word, std::string_view text);

    [[nodiscard]] rule_error missing_member(node const& schema, std::uint32_t number) const;
    [[nodiscard]] rule_error missing_dependency(node const& schema, object_rules::dependency rule) const;
    [[nodiscard]] rule_error bad_member_name(node const& schema, std::string_view name,
                                             rule_error const& cause) const;

    /// For the rules that count members, items or matches. A maximum is broken before `got` is known.
    [[nodiscard]] rule_error bad_count(node const& schema, keyword word, std::uint64_t bound,
                                       std::optional<std::uint64_t> got = {}) const;

    [[nodiscard]] rule_error duplicate(node const& schema, unique_rule const& rule, std::uint64_t first,
                                       std::uint64_t repeat) const;
    [[nodiscard]] static rule_error key_function_failed(node const& schema, std::string_view cause);
    [[nodiscard]] rule_error unusable_sort_key(node const& schema, order_specifier const& specifier,
                                               kind_set expected, kind_set got) const;
    [[nodiscard]] rule_error out_of_order(node const& schema, order_specifier const& specifier,
                                          scalar const& earlier, scalar const& later) const;

    // For an `anyOf` or `oneOf` that has no branch to blame; see group_messages.cpp.

    /// What is wrong under one branch: its first errors, each with its path from the group's value.
    using branch_errors = std::vector<std::pair<std::string, rule_error>>;
    static constexpr std::size_t max_branch_errors = 9;

    [[nodiscard]] rule_error no_branch_has_type(node const& schema, keyword group, kind_set possible,
                                                kind_set got) const;
    [[nodiscard]] rule_error no_branch_takes_tag(branch_table const& table, branch_choice const& choice,
                                                 scalar const& value) const;
    /// Each branch refuses one value, with one of these errors. None of them has the phrasing `other`.
    [[nodiscard]] rule_error no_branch_allows(node const& schema, keyword group,
                                              std::span<rule_error const* const> errors) const;
    [[nodiscard]] rule_error no_branch_matches(node const& schema, role group,
                                               std::span<branch_errors const> branches) const;
    [[nodiscard]] rule_error several_branches_match(node const& schema,
                                                    std::vector<std::size_t> const& branches) const;

private:
    template <class Write>
    rule_error make(error_head head, Write write, std::string_view own = {}) const;

    std::atomic<bool> const& wants_text_;
};

/// Appends the place of the broken keyword in its schema, if it has one.
void append_schema_location(std::string& out, error_head const& head);

/// Completes the error of a maximum, once the array has ended.
void add_final_count(error& surplus, std::uint64_t count);
/// Rewrites a duplicate's message to list its current `indices`.
void restate_duplicate(error& duplicate);

} // namespace sluice::detail
