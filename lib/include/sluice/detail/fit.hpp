#pragma once
// Converts a tree to the user's type, with Boost.

#include <optional>
#include <string>

#include <boost/describe/members.hpp>
#include <boost/json/value.hpp>
#include <boost/json/value_to.hpp>
#include <boost/mp11/algorithm.hpp>

namespace sluice::detail {

template <class Type>
inline constexpr bool is_optional = false;
template <class Type>
inline constexpr bool is_optional<std::optional<Type>> = true;

namespace conversion_probe {

/// Boost converts `std::optional` by overloads of its own: 1.81 by one without a context, and 1.83 by one
/// with two. Each has a decoy here, which only an overload of the user's can beat.
struct decoy {};
template <class Item>
decoy tag_invoke(boost::json::try_value_to_tag<std::optional<Item>>, boost::json::value const&);
template <class Item, class Context, class FullContext>
decoy tag_invoke(boost::json::try_value_to_tag<std::optional<Item>>, boost::json::value const&,
                 Context const&, FullContext const&);

template <class Type, class... Context>
concept converts_itself = requires(boost::json::value const& value, Context const&... context) {
    tag_invoke(boost::json::value_to_tag<Type>{}, value, context...);
}
|| requires(boost::json::value const& value, Context const&... context) {
    requires !std::is_same_v<decltype(tag_invoke(boost::json::try_value_to_tag<Type>{}, value, context...)),
                             decoy>;
};

} // namespace conversion_probe

using conversion_probe::converts_itself;

/// Later versions of Boost also call conversions that take any context, once or twice.
struct any_context {};

template <class Type>
inline constexpr bool has_own_conversion = converts_itself<Type> || converts_itself<Type, any_context> ||
                                           converts_itself<Type, any_context, any_context>;

template <class Type>
using public_members =
    boost::describe::describe_members<Type, boost::describe::mod_public | boost::describe::mod_inherited>;

template <class Type>
inline constexpr bool has_only_public_members = boost::mp11::mp_empty<
    boost::describe::describe_members<Type, boost::describe::mod_private | boost::describe::mod_protected |
                                                boost::describe::mod_inherited>>::value;

template <class Type>
void fit_to(boost::json::value& value);

template <class Type>
void fit_members_to(boost::json::object& members) {
    using described = public_members<Type>;
    boost::mp11::mp_for_each<described>([&](auto field) {
        using member = std::remove_cvref_t<decltype(std::declval<Type&>().*field.pointer)>;
        if (boost::json::value* const found = members.if_contains(field.name))
            fit_to<member>(*found);
        else if (is_optional<member>)
            members.emplace(field.name, nullptr);
        else
            throw std::invalid_argument{std::string{"it has no member \""} + field.name + '"'};
    });
    if (members.size() == boost::mp11::mp_size<described>::value)
        return;
    boost::json::object kept;
    boost::mp11::mp_for_each<described>(
        [&](auto field) { kept.emplace(field.name, std::move(members.at(field.name))); });
    members = std::move(kept);
}

/// Boost 1.81 converts an object to a described struct only if their members are the same. This drops those
/// that the struct lacks, and adds a null for each absent `std::optional`.
template <class Type>
void fit_to(boost::json::value& value) {
    if constexpr (is_optional<Type>) {
        fit_to<typename Type::value_type>(value);
    } else if constexpr (converts_itself<Type> || boost::json::is_string_like<Type>::value ||
                         std::is_same_v<Type, boost::json::object> ||
                         std::is_same_v<Type, boost::json::array>) {
        return;
    } else if constexpr (boost::json::is_map_like<Type>::value) {
        if (boost::json::object* const members = value.if_object())
            for (auto& member : *members)
                fit_to<std::tuple_element_t<1, typename Type::value_type>>(member.value());
    } else if constexpr (boost::json::is_sequence_like<Type>::value) {
        if (boost::json::array* const items = value.if_array())
            for (boost::json::value& item : *items)
                fit_to<std::iter_value_t<decltype(std::begin(std::declval<Type&>()))>>(item);
    } else if constexpr (boost::json::is_described_class<Type>::value) {
        if (boost::json::object* const members = value.if_object())
            fit_members_to<Type>(*members);
    }
}

/// Empty if Boost or the user's conversion throws, and then `cause` says why.
template <class Type, bool IsFitted>
std::optional<Type> convert_tree(boost::json::value& value, std::optional<std::string>& cause) {
    try {
        if constexpr (IsFitted)
            fit_to<Type>(value);
        return std::optional<Type>{std::in_place, boost::json::value_to<Type>(value)};
    } catch (boost::system::system_error const& failure) {
        cause = failure.code().message();
    } catch (std::exception const& failure) {
        cause = failure.what();
    }
    return std::nullopt;
}

} // namespace sluice::detail
