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
    explicit value_set(std::span<tree const> values);

    /// None of the parts has a container.
    static value_set union_of(std::span<value_set const* const> parts);

    [[nodiscard]] bool contains(scalar const& value) const;
    [[nodiscard]] bool contains(digest container) const;

    [[nodiscard]] kind_set kinds() const { return kinds_; }
    [[nodiscard]] name_index const& strings() const { return strings_; }
    [[nodiscard]] std::vector<decimal> const& numbers() const { return numbers_; }
    /// Equal ones count once.
    [[nodiscard]] std::size_t scalar_count() const {
        return strings_.size() + numbers_.size() + literals_.size();
    }
    [[nodiscard]] std::size_t longest_string() const { return longest_string_; }
    /// Each value as JSON, cut to a readable length.
    [[nodiscard]] std::vector<std::string> const& spellings() const { return spellings_; }

private:
    void sort();

    kind_set kinds_ = kind::none;
    name_index strings_;
    std::size_t longest_string_ = 0;
    std::vector<decimal> numbers_;
    std::string literals_; ///< By their first letters.
    std::vector<digest> containers_;
    std::vector<std::string> spellings_;
};

} // namespace sluice::detail
