#include "checks/value_set.hpp"

#include <algorithm>

#include "value/json_text.hpp"

namespace sluice::detail {

value_set::value_set(std::span<tree const> values, hasher const& hashes) {
    for (tree const& value : values) {
        kinds_ |= value.is(kind::integer) ? kind::integer : value.kind;
        display_texts_.push_back(value.is(kind::string) ? in_quotes(value.text) : shortened(value.to_json()));
        if (value.text.size() >= long_value_size)
            long_values_.emplace_back(value.is(kind::string) ? kind::string : kind::number, value.text);
        if (value.is(kind::string)) {
            strings_.add(value.text);
            max_string_size_ = std::max(max_string_size_, value.text.size());
        } else if (value.is(kind::number)) {
            numbers_.push_back(value.number);
        } else if (value.is(kind::container)) {
            containers_.push_back(value.hash(hashes));
            children_.clear();
            if (containers_.size() == 1 && display_texts_.back().ends_with("…"))
                list_children(value, hashes);
        } else {
            literals_ += value.text.front();
        }
    }
    finish();
}

void value_set::list_children(tree const& container, hasher const& hashes) {
    digest hash = hashes.of_empty_array();
    for (tree const& child : container.children) {
        bool const is_item = container.is(kind::array);
        hash = is_item ? hashes.with_item(hash, child.hash(hashes))
                       : hasher::with_member({}, hashes.of_name(child.name), child.hash(hashes));
        std::string const place =
            is_item ? '[' + std::to_string(children_.size()) + ']' : in_quotes(child.name);
        children_.emplace_back(hash, place + " must be " + shortened(child.to_json()));
    }
}

std::string value_set::difference(std::vector<digest> children, std::uint64_t size) const {
    std::ranges::sort(children);
    auto const lacked = std::ranges::find_if(
        children_, [&](auto const& own) { return !std::ranges::binary_search(children, own.first); });
    bool const is_array = (kinds_ & kind::array) != 0;
    // An object with too many members may have the one that seems to be lacking further on.
    if (lacked == children_.end() || (!is_array && size > children_.size()))
        return ": it has more than " + std::to_string(children_.size()) + (is_array ? " items" : " members");
    return ": " + lacked->second;
}

void value_set::finish() {
    std::ranges::sort(numbers_);
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    std::ranges::sort(literals_);
    literals_.erase(std::unique(literals_.begin(), literals_.end()), literals_.end());
    std::ranges::sort(containers_);
    fingerprint_ = std::hash<std::string>{}(literals_) + 1;
    for (std::string const& text : strings_.names())
        fingerprint_ += folded_product(std::hash<std::string>{}(text));
    for (decimal const& number : numbers_)
        fingerprint_ += folded_product(number.fingerprint());
    for (digest const container : containers_)
        fingerprint_ += container.low;
}

value_set value_set::union_of(std::span<value_set const* const> parts) {
    value_set all;
    for (value_set const* part : parts) {
        all.kinds_ |= part->kinds_;
        for (std::string const& text : part->strings_.names())
            all.strings_.add(text);
        all.max_string_size_ = std::max(all.max_string_size_, part->max_string_size_);
        all.numbers_.insert(all.numbers_.end(), part->numbers_.begin(), part->numbers_.end());
        all.long_values_.insert(all.long_values_.end(), part->long_values_.begin(), part->long_values_.end());
        all.literals_ += part->literals_;
        all.display_texts_.insert(all.display_texts_.end(), part->display_texts_.begin(),
                                  part->display_texts_.end());
    }
    all.finish();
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
