#pragma once

#include <vector>

#include "patterns/nfa.hpp"

namespace sluice::detail {

/// The classes of code points that no step of an NFA tells apart, numbered by their first members.
/// `[a-z]x` has three: 0 is all that is no lower-case letter, 1 is the letters but `x`, and 2 is `x`.
class alphabet {
public:
    explicit alphabet(nfa const& machine);

    [[nodiscard]] std::size_t size() const { return examples_.size(); }
    [[nodiscard]] char32_t example_of(std::size_t number) const { return examples_[number]; }
    [[nodiscard]] std::size_t class_of(char32_t point) const {
        return point < first_classes_.size() ? first_classes_[point] : classes_[range_of(point)];
    }
    /// The classes that have a member in the range, some of them more than once.
    [[nodiscard]] std::vector<std::uint32_t> classes_in(code_points::range points) const;

private:
    [[nodiscard]] std::size_t range_of(char32_t point) const;

    std::vector<char32_t> starts_;
    std::vector<std::uint32_t> classes_; ///< The class of the range from each start to the next.
    std::vector<char32_t> examples_;
    /// The class of each code point below 0x10000. Empty if there are so few ranges that a search is quick.
    std::vector<std::uint8_t> first_classes_;
};

} // namespace sluice::detail
