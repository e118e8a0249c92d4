#pragma once

#include <span>
#include <string>
#include <vector>

#include "syntax/tree.hpp"
#include "value/name_index.hpp"

namespace sluice::detail {

/// The values of `enum` or `const`. Containers are known by their digests, so that none need be held.
class value_set {
public:
    value_set(std::span<tree const> values, hasher const& hashes);

    /// Joins sets that have no containers.
    static value_set union_of(std::span<value_set const* const> parts);

    [[nodiscard]] bool contains(scalar const& value) const;
    [[nodiscard]] bool contains(digest container) const;

    [[nodiscard]] kind_set kinds() const { return kinds_; }
    [[nodiscard]] name_index const& strings() const { return strings_; }
    /// Equal scalars count once.
    [[nodiscard]] std::size_t scalar_count() const {
        return strings_.size() + numbers_.size() + literals_.size();
    }
    [[nodiscard]] std::size_t max_string_size() const { return max_string_size_; }
    /// Each value as JSON, cut to a readable length.
    [[nodiscard]] std::vector<std::string> const& display_texts() const { return display_texts_; }
    /// The strings and numbers of `long_value_size` or more, whole.
    [[nodiscard]] std::vector<std::pair<kind_set, std::string>> const& long_values() const {
        return long_values_;
    }
    /// If the set has just one container, and that is too long to show, the number of its children. Else 0.
    [[nodiscard]] std::size_t long_child_count() const { return children_.size(); }
    /// Where a container of `size` children differs from the long one, such as `: [37] must be 5`. It takes
    /// the digests of the first children: an item's is the array's up to there, and a member's is that of it
    /// alone.
    [[nodiscard]] std::string difference(std::vector<digest> children, std::uint64_t size) const;
    /// A hash that sets of the same values share.
    [[nodiscard]] std::uint64_t fingerprint() const { return fingerprint_; }

private:
    value_set() = default;
    void list_children(tree const& container, hasher const& hashes);
    void finish();

    kind_set kinds_ = kind::none;
    name_index strings_;
    std::size_t max_string_size_ = 0;
    std::vector<decimal> numbers_;
    std::string literals_; ///< `true`, `false` and `null`, by their first letters.
    std::vector<digest> containers_;
    std::vector<std::string> display_texts_;
    std::vector<std::pair<kind_set, std::string>> long_values_;
    std::vector<std::pair<digest, std::string>> children_; ///< The digest of each, and its rule in words.
    std::uint64_t fingerprint_ = 0;
};

} // namespace sluice::detail
