#include "patterns/group_table.hpp"

#include <algorithm>
#include <charconv>

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_shared_references = 100'000;
constexpr std::size_t max_group_names = 100'000;

void refuse_many_names(std::size_t count) {
    if (count > max_group_names)
        throw pattern_error{"it names or refers to too many different groups"};
}

} // namespace

void group_table::name_last_group(std::string const& name) {
    std::vector<std::uint32_t>& namesakes = groups_[name];
    auto const has_namesake_in_earlier_alternative = [&](open_choice const& choice) {
        return namesakes.back() > choice.before_choice && namesakes.back() <= choice.before_alternative;
    };
    if (!namesakes.empty() && std::ranges::none_of(choices_, has_namesake_in_earlier_alternative))
        throw pattern_error{"the group name " + in_quotes(name) + " is repeated"};
    namesakes.push_back(count_);
    refuse_many_names(groups_.size());
}

std::uint32_t group_table::add_reference(std::string const& name) {
    auto const [known, is_new] =
        references_.try_emplace(name, reference_count{static_cast<std::uint32_t>(references_.size())});
    if (is_new)
        referred_names_.emplace_back(known->first);
    ++known->second.uses;
    refuse_many_names(references_.size());
    return known->second.index;
}

std::vector<std::uint32_t> group_table::groups_called(std::string_view name) const {
    if (auto const named = groups_.find(name); named != groups_.end())
        return named->second;
    std::uint32_t number = 0;
    std::from_chars(name.data(), name.data() + name.size(), number);
    if (number == 0 || number > count_)
        throw pattern_error{"there is no group " + in_quotes(name) + " to refer to"};
    return {number};
}

void group_table::resolve(term& whole) const {
    std::size_t shared = 0;
    for (std::string_view const name : referred_names_)
        shared += (groups_called(name).size() - 1) * references_.find(name)->second.uses;
    if (shared > max_shared_references)
        throw pattern_error{"it refers too often to a name that many groups share"};
    replace_references(whole);
}

void group_table::replace_references(term& part) const {
    for (term& inner : part.parts)
        replace_references(inner);
    if (part.is != term::form::backreference)
        return;
    // At most one of the groups has matched. A reference to another matches nothing, or in Python fails.
    term each{part.is_pythons ? term::form::choice : term::form::sequence};
    for (std::uint32_t const number : groups_called(referred_names_[part.group]))
        each.parts.emplace_back(part).group = number;
    part = std::move(each);
}

} // namespace sluice::detail
