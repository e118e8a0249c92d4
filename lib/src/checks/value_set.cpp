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
    sort();
}

void value_set::sort() {
    std::ranges::sort(numbers_);
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    std::ranges::sort(literals_);
    literals_.erase(std::unique(literals_.begin(), literals_.end()), literals_.end());
    std::ranges::sort(containers_);
}

value_set value_set::union_of(std::span<value_set const* const> parts) {
    value_set all{std::span<tree const>{}};
    for (value_set const* part : parts) {
        all.kinds_ |= part->kinds_;
        for (std::string const& text : part->strings_.names())
            all.strings_.add(text);
        all.longest_string_ = std::max(all.longest_string_, part->longest_string_);
        all.numbers_.insert(all.numbers_.end(), part->numbers_.begin(), part->numbers_.end());
        all.literals_ += part->literals_;
        all.spellings_.insert(all.spellings_.end(), part->spellings_.begin(), part->spellings_.end());
    }
    all.sort();
    return all;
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
