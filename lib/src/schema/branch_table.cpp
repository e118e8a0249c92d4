#include "schema/branch_table.hpp"

#include <numeric>

#include "schema/summaries.hpp"

namespace sluice::detail {
namespace {

template <class Test>
branch_list branches_where(branch_list const& among, Test test) {
    branch_list found;
    std::ranges::copy_if(among, std::back_inserter(found), test);
    return found;
}

branch_list all_branches(std::size_t count) {
    branch_list all(count);
    std::iota(all.begin(), all.end(), 0);
    return all;
}

bool has_room_for(node const& schema, std::uint64_t count) {
    return !schema.object.size.is_too_many(count) &&
           (!schema.is_light() || std::ranges::all_of(schema.edges_as(role::all), [&](edge const& next) {
               return has_room_for(*next.target, count);
           }));
}

} // namespace

branch_table::branch_table(node const& owner, role group) : owner_{owner}, group_{group} {
    for (edge const& branch : owner.edges_as(group)) {
        if ((branch.target->possible_kinds & kind::object) != 0) {
            branches_.push_back(branch.target);
            edges_.push_back(static_cast<std::uint32_t>(&branch - owner.edges.data()));
        }
    }
    if (branches_.size() < 2)
        return;
    std::optional<discriminator_rule> const& given = owner.discriminator;
    tags_ = find_tags(branches_, given && given->group == group ? &given->property : nullptr);
    for (tag& found : tags_)
        if (found.is_discriminator)
            for (auto const& [value, branch] : given->branches)
                found.needed_bytes = std::max<std::uint64_t>(found.needed_bytes, value.size());
    for (node const* schema : reached_in_place(branches_, role::one))
        for (std::string const& name : schema->object.names.names())
            names_.add(name);
    if (!tags_.empty())
        first_options_ = options_of(tags_.front(), all_branches(branches_.size()));
}

branch_table const* branch_table::of(node const& owner, role group) {
    if (!owner.tables)
        return nullptr;
    std::size_t const slot = group == role::any ? 0 : 1;
    std::optional<branch_table>& table = owner.tables->tables_[slot];
    std::call_once(owner.tables->flags_[slot], [&] { table.emplace(owner, group); });
    return table->branches_.size() > 1 ? &*table : nullptr;
}

tag_reading branch_table::read(std::size_t tag_number, scalar const& value) const {
    tag const& wanted = tags_[tag_number];
    tag_reading found{tag_reading::state::found};
    found.fits.reserve(branches_.size());
    for (std::size_t branch = 0; branch < branches_.size(); ++branch)
        found.fits.push_back(wanted.only_strings[branch].empty() || wanted.only_strings[branch] == value.text
                                 ? fit_of(*branches_[branch], wanted.path, value)
                                 : tag_fit::rejects);
    if (!wanted.is_discriminator || value.kind != kind::string)
        return found;
    if (auto const named = owner_.discriminator->branches.find(value.text);
        named != owner_.discriminator->branches.end())
        if (auto const edge = std::ranges::find(edges_, named->second); edge != edges_.end())
            found.named = static_cast<std::uint32_t>(edge - edges_.begin());
    return found;
}

bool branch_table::narrow_by_tag(branch_choice& choice, std::size_t number,
                                 tag_reading const& reading) const {
    tag const& next = tags_[number];
    if (reading.is == tag_reading::state::unread) {
        choice.awaited_tag = number;
        return false;
    }
    if (reading.is == tag_reading::state::absent &&
        std::ranges::all_of(choice.meant, [&](std::uint32_t branch) {
            return requirement_of(*branches_[branch], std::span{next.path}.first(reading.depth + 1)).source !=
                   nullptr;
        })) {
        choice = {.meant = {}, .missing_tag = number, .blamed = std::move(choice.meant)};
        return false;
    }
    if (reading.is != tag_reading::state::found)
        return true;
    auto const with_fit = [&](tag_fit fit) {
        return branches_where(choice.meant,
                              [&](std::uint32_t branch) { return reading.fits[branch] == fit; });
    };
    if (reading.named) {
        choice.meant = {*reading.named};
    } else if (branch_list listing = with_fit(tag_fit::lists); !listing.empty()) {
        choice = {std::move(listing)};
    } else if (branch_list others = with_fit(tag_fit::tolerates);
               others.size() != choice.meant.size() || next.is_discriminator) {
        choice = {.meant = std::move(others), .refused_tag = number, .blamed = std::move(choice.meant)};
    }
    return true;
}

branch_choice branch_table::choose_by_tags(std::span<tag_reading const> readings) const {
    branch_choice choice{all_branches(branches_.size())};
    for (std::size_t number = 0; number < tags_.size() && choice.meant.size() > 1; ++number) {
        auto const listing = std::ranges::count_if(
            choice.meant, [&](std::uint32_t branch) { return !tags_[number].listings[branch].empty(); });
        if ((listing > 1 || tags_[number].is_discriminator) &&
            !narrow_by_tag(choice, number, readings[number]))
            break;
    }
    return choice;
}

requirement branch_table::broken_requirement(branch_choice const& choice, tag_reading const& reading) const {
    return requirement_of(*branches_[choice.blamed.front()],
                          std::span{tags_[*choice.missing_tag].path}.first(reading.depth + 1));
}

std::shared_ptr<tag_options const> branch_table::options_of(tag const& at, branch_list const& among) const {
    tag_options found;
    for (std::uint32_t const branch : among) {
        for (node const* listing : at.listings[branch]) {
            value_rules const& rules = listing->values;
            for (set_rule const& rule : rules.sets) {
                found.sets.push_back(&rule.values);
                std::ranges::copy(rule.values.display_texts(), std::back_inserter(found.texts));
                found.identity = mixed(found.identity, rule.values.fingerprint());
            }
            if (rules.regex)
                found.identity = mixed(found.identity, rules.regex->source());
            if (rules.sets.empty())
                found.texts.push_back("a match for " + quoted_source(*rules.regex));
        }
    }
    if (at.is_discriminator && found.texts.empty())
        for (auto const& [name, branch] : owner_.discriminator->branches)
            found.texts.push_back(in_quotes(name));
    found.texts = distinct(std::move(found.texts));
    return std::make_shared<tag_options>(std::move(found));
}

std::shared_ptr<tag_options const> branch_table::refused_options(branch_choice const& choice) const {
    return choice.refused_tag == 0 ? first_options_ : options_of(tags_[*choice.refused_tag], choice.blamed);
}

void branch_table::add_member(member_summary& to, std::string_view name, kind_set kinds) const {
    to.kinds.resize(names_.size());
    std::uint32_t const number = names_.find(name);
    if (number == name_index::absent)
        to.has_others = true;
    else if (to.kinds[number] == kind::none)
        to.kinds[number] = kinds == kind::none           ? kind::any
                           : (kinds & kind::number) != 0 ? kind::number
                                                         : kinds;
}

bool branch_table::lacks_member(node const& schema, member_summary const& members) const {
    object_rules const& rules = schema.object;
    if ((schema.possible_kinds & kind::object) == 0 || rules.size.is_too_few(members.count) ||
        std::ranges::any_of(rules.required, [&](std::uint32_t name) {
            return members.kinds.empty() || members.kinds[names_.find(rules.names[name])] == kind::none;
        }))
        return true;
    auto const lacks = [&](edge const& next) { return lacks_member(*next.target, members); };
    return schema.is_light() && (std::ranges::any_of(schema.edges_as(role::all), lacks) ||
                                 std::ranges::any_of(branch_roles, [&](role group) {
                                     return !schema.edges_as(group).empty() &&
                                            std::ranges::all_of(schema.edges_as(group), lacks);
                                 }));
}

bool branch_table::refuses_member(node const& branch, member_summary const& members) const {
    for (std::size_t name = 0; name < members.kinds.size(); ++name)
        if (members.kinds[name] != kind::none && member_kinds(branch, names_[name]) == kind::none)
            return true;
    return !has_room_for(branch, members.count) ||
           (reads_members() && members.has_others && member_kinds(branch, std::nullopt) == kind::none);
}

/// Whether the object has a member that the branch requires, and some other does not.
bool branch_table::has_own_requirement(std::uint32_t branch, branch_list const& among,
                                       member_summary const& members) const {
    for (std::size_t name = 0; name < members.kinds.size(); ++name) {
        auto const is_required_by = [&](std::uint32_t one) {
            return requirement_of(*branches_[one], {&names_[name], 1}).source != nullptr;
        };
        if (members.kinds[name] != kind::none && is_required_by(branch) &&
            !std::ranges::all_of(among, is_required_by))
            return true;
    }
    return false;
}

/// Drops the branches that refuse a member's type where another asks for it.
branch_list branch_table::well_typed(branch_list const& among, member_summary const& members) const {
    branch_list kept = among;
    for (std::size_t name = 0; name < members.kinds.size(); ++name) {
        if (members.kinds[name] == kind::none)
            continue;
        auto const allowed_by = [&](std::uint32_t branch) {
            return member_kinds(*branches_[branch], names_[name]);
        };
        auto const refuses = [&](std::uint32_t branch) {
            return (allowed_by(branch) & members.kinds[name]) == 0;
        };
        if (std::ranges::any_of(among, [&](std::uint32_t branch) {
                return allowed_by(branch) != kind::any && !refuses(branch);
            }))
            std::erase_if(kept, refuses);
    }
    return kept;
}

void branch_table::choose_by_members(branch_choice& choice, member_summary const& members) const {
    if (choice.meant.empty() || choice.has_one_branch())
        return;
    auto const allows_all = [&](std::uint32_t branch) {
        return !refuses_member(*branches_[branch], members);
    };
    auto const finds_all = [&](std::uint32_t branch) { return !lacks_member(*branches_[branch], members); };
    branch_list const allowing = branches_where(choice.meant, allows_all);
    branch_list const fitting = branches_where(allowing, finds_all);
    // A discriminator may leave every branch open, and then an unknown value is the first thing to mend.
    if (choice.refused_tag && (fitting.empty() || tags_[*choice.refused_tag].is_discriminator))
        return choice.meant.clear();
    choice.refused_tag.reset();
    if (fitting.size() > 1)
        choice.meant = fitting;
    branch_list const asking =
        branches_where(fitting.empty() ? choice.meant : fitting, [&](std::uint32_t branch) {
            return fitting.size() < 2 && finds_all(branch) &&
                   has_own_requirement(branch, choice.meant, members);
        });
    if (asking.size() == 1 || allowing.size() == 1) {
        choice.meant = asking.size() == 1 ? asking : allowing;
        return;
    }
    branch_list const typed = well_typed(choice.meant, members);
    if (typed.size() == 1)
        choice.meant = typed;
    else if (fitting.size() == 1 && std::ranges::find(typed, fitting.front()) != typed.end())
        choice.meant = fitting;
}

} // namespace sluice::detail
