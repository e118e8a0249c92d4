#include "schema/summaries.hpp"

#include <boost/unordered/unordered_flat_set.hpp>

#include <unordered_map>

#include "schema/members.hpp"

namespace sluice::detail {
namespace {

std::string list_types(kind_set kinds) {
    std::vector<std::string> names;
    for (type_name const& type : type_names) {
        if ((kinds & (type.kinds == kind::number ? kind::fraction : type.kinds)) != 0) {
            names.emplace_back(type.name);
            kinds = without(kinds, type.kinds);
        }
    }
    return names.empty() ? "nothing" : listed(names);
}

std::string counted(std::uint64_t count, std::string const& noun) {
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

class summary_writer {
public:
    /// A summary that leaves something out ends in the subschema's location, so no two rules share one.
    std::string summary_of(node const& schema) {
        std::string const text = phrase(schema);
        return is_partial_ ? text + " (see " + shortened(schema.location, 4 * readable_size) + ")" : text;
    }

private:
    static constexpr unsigned max_subschemas = 12;
    static constexpr rule_set supported{
        rule_kind::type,         rule_kind::listed_values, rule_kind::number_bounds, rule_kind::pattern,
        rule_kind::properties,   rule_kind::required,      rule_kind::contains,      rule_kind::all_of,
        rule_kind::negation,     rule_kind::alternatives,  rule_kind::string_length, rule_kind::item_count,
        rule_kind::member_count, rule_kind::format};

    std::string phrase(node const& schema) {
        if (schema.free_kinds == kind::any || schema.possible_kinds == kind::none)
            return schema.free_kinds == kind::any ? "anything" : "nothing";
        bool const is_too_long = ++subschemas_ >= max_subschemas;
        is_partial_ = is_partial_ || is_too_long || !schema.rules.is_within(supported);
        if (is_too_long)
            return "a certain value";
        std::vector<std::string> parts;
        if (!schema.rules.is_within(applicators) || schema.edges.empty())
            parts.push_back(noun(schema) + qualifiers(schema));
        for (edge const& next : schema.edges_as(role::all))
            parts.push_back(phrase(*next.target));
        for (role const group : branch_roles) {
            std::vector<std::string> branches;
            for (edge const& branch : schema.edges_as(group))
                branches.push_back(phrase(*branch.target));
            if (!branches.empty())
                parts.push_back((group == role::one ? "just one of " : "") + list(branches, "or"));
        }
        if (node const* const negated = schema.target_of(role::negated))
            parts.push_back("anything but " + phrase(*negated));
        return parts.empty() ? "a certain value" : list(parts, "and");
    }

    std::string noun(node const& schema) {
        if (!schema.values.sets.empty()) {
            is_partial_ = is_partial_ || schema.values.sets.size() > 1;
            value_set const& set = schema.values.sets.front().values;
            if (set.kinds() == kind::string && set.strings().size() == 1) // Such as a URL, whose end matters.
                return list({in_quotes(set.strings()[0], 4 * readable_size)}, "or");
            return list(set.display_texts(), "or");
        }
        kind_set types = schema.values.kinds;
        if (types == kind::any && !schema.rules.has(rule_kind::predicate))
            types = without(kind::any, schema.free_kinds);
        std::string const& names = type_names_of(types);
        return types == kind::any    ? "a value"
               : types == kind::null ? names
                                     : (is_one_of(names.front(), "aio") ? "an " : "a ") + names;
    }

    std::string qualifiers(node const& schema) {
        std::vector<std::string> found;
        std::ranges::transform(schema.values.numbers, std::back_inserter(found), [](number_rule const& rule) {
            return "that is " + std::string{relation_of(rule.word)} + shortened(rule.lexeme);
        });
        for (auto const& [size, unit] : {std::pair{schema.values.length, "character"},
                                         {schema.array.size, "item"},
                                         {schema.object.size, "member"}}) {
            if (size.min != 0)
                found.push_back("of at least " + counted(size.min, unit));
            if (size.has_max())
                found.push_back("of at most " + counted(size.max, unit));
        }
        if (schema.values.format != nullptr)
            found.push_back("that is a valid " + std::string{schema.values.format->name});
        if (schema.values.regex)
            found.push_back("that matches " + quoted_source(*schema.values.regex));
        object_rules const& object = schema.object;
        std::vector<std::string> bare; // The required members of which no more is said.
        for (std::uint32_t name = 0; name < object.names.size() && found.size() <= max_listed; ++name) {
            node const* const member = object.properties[name];
            bool const is_required = std::ranges::count(object.required, name) != 0;
            std::string const whose = "whose " + in_quotes(object.names[name]) + " is ";
            if (member != nullptr && member->possible_kinds == kind::none)
                found.push_back(whose + "absent");
            else if (member != nullptr && member->free_kinds != kind::any)
                found.push_back(whose + (is_required ? "" : "absent or ") + phrase(*member));
            else if (is_required)
                bare.push_back(in_quotes(object.names[name]));
        }
        if (!bare.empty())
            found.insert(found.begin(),
                         (bare.size() == 1 ? "with the member " : "with the members ") + list(bare, "and"));
        if (schema.array.contains != nullptr) {
            is_partial_ = is_partial_ || schema.array.has_min_contains || schema.array.matches.has_max();
            found.push_back("with an item that is " + phrase(*schema.array.contains));
        }
        if (!schema.rules.is_within(supported)) // Without this, the words would describe too many values.
            found.emplace_back("that meets further rules");
        return found.empty() ? "" : " " + list(found, "and");
    }

    std::string list(std::vector<std::string> const& parts, std::string_view conjunction) {
        std::string text = listed(parts, conjunction);
        if (parts.size() > max_listed && conjunction == "and") // `qualifiers` has not counted the rest.
            text = text.substr(0, text.rfind(" and ")) + " and more";
        is_partial_ = is_partial_ || parts.size() > max_listed || text.find("…") != std::string::npos;
        return text;
    }

    unsigned subschemas_ = 0;
    bool is_partial_ = false;
};

/// Why the node's subschema `false` allows nothing, if there is more to say than its keyword does.
std::string reason_for(node const& nothing, node const& owner) {
    if (&nothing == owner.target_of(role::then))
        return "must not be " + summary_writer{}.summary_of(*owner.target_of(role::condition));
    if (&nothing == owner.target_of(role::otherwise))
        return "must be " + summary_writer{}.summary_of(*owner.target_of(role::condition));
    for (edge const& next : owner.edges_as(role::dependent))
        if (next.target == &nothing)
            return "the member " + in_quotes(owner.object.names[next.trigger]) + " is not allowed";
    if (&nothing == owner.array.rest)
        return "no item is allowed at this index; the array may have " +
               (owner.array.prefix.empty() ? "none" : "only " + std::to_string(owner.array.prefix.size()));
    return {};
}

} // namespace

std::string listed(std::vector<std::string> const& options, std::string_view conjunction) {
    std::string text;
    for (std::size_t i = 0; i < options.size() && i <= max_listed; ++i) {
        if (i != 0 && (i + 1 == options.size() || i == max_listed))
            text.append(" ").append(conjunction).append(" ");
        else if (i != 0)
            text += ", ";
        text += i < max_listed ? options[i] : std::to_string(options.size() - max_listed) + " more";
    }
    return text;
}

std::vector<std::string> distinct(std::vector<std::string> texts) {
    boost::unordered_flat_set<std::string_view> seen(texts.size());
    std::size_t kept = 0;
    for (std::string& text : texts) {
        text.swap(texts[kept]);
        kept += seen.insert(texts[kept]).second ? 1 : 0;
    }
    texts.resize(kept);
    return texts;
}

std::string const& type_names_of(kind_set kinds) {
    static auto const lists = [] {
        std::array<std::string, kind::any + 1> made;
        for (std::size_t i = 0; i < made.size(); ++i)
            made[i] = list_types(static_cast<kind_set>(i));
        return made;
    }();
    return lists[kinds];
}

std::string_view relation_of(keyword bound) {
    switch (bound) {
    case keyword::exclusive_minimum: return "greater than ";
    case keyword::exclusive_maximum: return "less than ";
    case keyword::multiple_of: return "a multiple of ";
    case keyword::maximum:
    case keyword::max_length:
    case keyword::max_items:
    case keyword::max_contains:
    case keyword::max_properties: return "at most ";
    default: return "at least ";
    }
}

std::string quoted_source(pattern const& regex) {
    return in_quotes(regex.source(), 2 * readable_size);
}

void add_summaries(program& compiled) {
    std::unordered_map<node const*, node*> false_nodes;
    for (node& schema : compiled.nodes)
        if (schema.forbidden_by.value_or(keyword::false_schema) != keyword::false_schema)
            false_nodes[&schema] = &schema;
    for (node& owner : compiled.nodes) {
        if (node const* const negated = owner.target_of(role::negated))
            owner.summaries[keyword::negation] = summary_writer{}.summary_of(*negated);
        if (owner.array.contains != nullptr)
            owner.summaries[keyword::contains] = summary_writer{}.summary_of(*owner.array.contains);
        if (owner.message.empty() && !owner.has_conditions() && owner.array.rest == nullptr)
            continue;
        for (node const* const inner : subschemas_of(owner, [](role /*as*/) { return true; })) {
            auto const found = false_nodes.find(inner);
            if (found == false_nodes.end() || !lies_at_or_below(inner->location, owner.location))
                continue;
            found->second->summaries[*inner->forbidden_by] = reason_for(*inner, owner);
            found->second->message = owner.message;
        }
    }
}

} // namespace sluice::detail
