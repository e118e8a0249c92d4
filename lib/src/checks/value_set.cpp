#include "checks/value_set.hpp"

#include <algorithm>

#include "value/json_text.hpp"

namespace sluice::detail {

value_set::value_set(std::span<tree const> values) {
    for (tree const& value : values) {
        kinds_ |= value.is(kind::integer) ? kind::integer : value.kind;
        spellings_.push_back(value.is(kind::string) ? in_quotes(value.text) : shortened(value.to_json()));
        if (value.is(kind::string)) {
            strings_.add(value.text);
            longest_string_ = std::max(longest_string_, value.text.size());
        } else if (value.is(kind::number)) {
            numbers_.push_back(value.number);
        } else if (value.is(kind::container)) {
            containers_.push_back(value.hash());
        } else {
            literals_ += value.text.front();
        }
    }
    std::ranges::sort(numbers_);
    std::ranges::sort(containers_);
}

bool value_set::contains(scalar const& value) const {
    if (value.kind == kind::string)
        return value.dropped == nullptr && strings_.find(value.text) != name_index::absent;
    return value.number != nullptr ? std::ranges::binary_search(numbers_, *value.number)
                                   : is_one_of(value.text.front(), literals_);
}

bool value_set::contains(digest container) const {
    return std::ranges::binary_search(containers_, container);
}

} // namespace sluice::detail
