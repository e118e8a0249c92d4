#pragma once
// Decodes a record's text straight into the user's type, and gives what `boost::json::value_to` would.
// Only a part whose type is not known here, or has a conversion of its own, goes through a tree.
//
// A value that does not fit does not end the reading: in `{"a":"x","a":1}` only the last `a` counts. Nor does
// the decoder say why a value does not fit: Boost's own conversion is run afterwards for the message.
// tests/library/typed_records.cpp compares the two routes.

#include <array>
#include <bitset>
#include <map>
#include <set>
#include <tuple>
#include <unordered_map>
#include <vector>

#include <boost/describe/enumerators.hpp>
#include <sluice/detail/fit.hpp>
#include <sluice/detail/record_reader.hpp>

namespace sluice::detail {

enum class decoded_as {
    tree,
    json, ///< One of Boost's own types.
    scalar,
    integer,
    string,
    string_view,
    optional,
    map,
    sequence,
    tuple,
    structure,
    enumeration,
};

template <class Type>
inline constexpr bool is_plain_map = false;
template <class Value>
inline constexpr bool is_plain_map<std::map<std::string, Value>> = true;
template <class Value>
inline constexpr bool is_plain_map<std::map<std::string, Value, std::less<>>> = true;
template <class Value>
inline constexpr bool is_plain_map<std::unordered_map<std::string, Value>> = true;

template <class Type>
inline constexpr bool is_plain_tuple = false;
template <class... Items>
inline constexpr bool is_plain_tuple<std::tuple<Items...>> = sizeof...(Items) != 0 &&
                                                             (std::is_move_assignable_v<Items> && ...);
template <class First, class Second>
inline constexpr bool is_plain_tuple<std::pair<First, Second>> = is_plain_tuple<std::tuple<First, Second>>;
template <class Item, std::size_t Size>
inline constexpr bool is_plain_tuple<std::array<Item, Size>> = Size != 0;

template <class Type, class... Choices>
inline constexpr bool is_among = (std::is_same_v<Type, Choices> || ...);

/// Later versions of Boost take these for an optional or a variant, whatever else they are.
template <class Type>
concept holds_one_value = requires(Type& holder) {
    holder.value();
    holder.reset();
}
|| requires(Type& holder) {
    holder.valueless_by_exception();
};

/// How a type is decoded. The tests are in the order in which Boost makes them. `IsFitted` says whether
/// `fit_to` would reach this part of the record.
template <class Type, bool IsFitted>
constexpr decoded_as decoding_of() {
    namespace json = boost::json;
    if constexpr (is_optional<Type>)
        return has_own_conversion<Type> ? decoded_as::tree : decoded_as::optional;
    else if constexpr (has_own_conversion<Type> || holds_one_value<Type> || json::is_null_like<Type>::value ||
                       !std::is_default_constructible_v<Type>)
        return decoded_as::tree;
    else if constexpr (is_among<Type, json::value, json::object, json::array>)
        return decoded_as::json;
    else if constexpr (is_among<Type, bool, float, double>)
        return decoded_as::scalar;
    else if constexpr (std::is_integral_v<Type> && sizeof(Type) <= sizeof(std::uint64_t))
        return decoded_as::integer;
    else if constexpr (json::is_string_like<Type>::value)
        return std::is_same_v<Type, std::string>        ? decoded_as::string
               : std::is_same_v<Type, std::string_view> ? decoded_as::string_view
                                                        : decoded_as::tree;
    else if constexpr (json::is_map_like<Type>::value)
        return is_plain_map<Type> ? decoded_as::map : decoded_as::tree;
    else if constexpr (json::is_tuple_like<Type>::value)
        return is_plain_tuple<Type> ? decoded_as::tuple : decoded_as::tree;
    else if constexpr (json::is_sequence_like<Type>::value)
        return decoded_as::sequence;
    else if constexpr (json::is_described_class<Type>::value)
        return IsFitted && has_only_public_members<Type> ? decoded_as::structure : decoded_as::tree;
    else
        return json::is_described_enum<Type>::value ? decoded_as::enumeration : decoded_as::tree;
}

template <class Type, bool IsFitted>
std::optional<Type> try_convert_tree(record_reader& from) {
    try {
        return convert_tree<Type, IsFitted>(from.kept_tree(), from.cause);
    } catch (...) { // Boost's conversion, which runs later, decides whether this exception is passed on.
        return std::nullopt;
    }
}

/// `fresh` has just been value-initialised.
template <bool IsFitted, class Type>
bool decode_into(record_reader& from, Type& fresh);

/// Gives the next value to `take`, unless it does not fit.
template <class Type, bool IsFitted, class Take>
bool decode_for(record_reader& from, Take const& take) {
    if constexpr (decoding_of<Type, IsFitted>() == decoded_as::tree) {
        std::optional<Type> converted = try_convert_tree<Type, IsFitted>(from);
        if (converted)
            take(std::move(*converted));
        return converted.has_value();
    } else {
        Type fresh = Type();
        bool const fits = decode_into<IsFitted>(from, fresh);
        if (fits)
            take(std::move(fresh));
        return fits;
    }
}

template <bool IsFitted, class Type>
bool decode_over(record_reader& from, Type& target) {
    constexpr decoded_as form = decoding_of<Type, IsFitted>();
    if constexpr (form == decoded_as::tree) {
        return decode_for<Type, IsFitted>(from, [&](Type&& value) { target = std::move(value); });
    } else {
        if constexpr (form == decoded_as::string)
            target.clear();
        else
            target = Type();
        return decode_into<IsFitted>(from, target);
    }
}

/// Makes the value in its place if it can, which spares moving its strings.
template <bool IsFitted, class Type>
bool decode_within(record_reader& from, std::optional<Type>& holder) {
    using plain = std::remove_cv_t<Type>;
    if constexpr (std::is_const_v<Type> || decoding_of<plain, IsFitted>() == decoded_as::tree)
        return decode_for<plain, IsFitted>(from, [&](plain&& value) { holder.emplace(std::move(value)); });
    else
        return decode_into<IsFitted>(from, holder.emplace());
}

template <class Integer>
bool decode_integer(record_reader& from, Integer& out) {
    std::conditional_t<std::is_signed_v<Integer>, std::int64_t, std::uint64_t> wide = 0;
    bool const is_exact = from.read(wide);
    out = static_cast<Integer>(wide);
    return is_exact && static_cast<decltype(wide)>(out) == wide;
}

/// The size is a constant, so that comparing takes no call.
template <class Descriptor>
[[gnu::always_inline]] inline bool is_named(std::string_view name) {
    constexpr std::string_view known = Descriptor::name;
    return name.size() == known.size() && std::memcmp(name.data(), known.data(), known.size()) == 0;
}

template <class Enum>
bool decode_enumerator(record_reader& from, Enum& out) {
    std::optional<std::string_view> const name = from.string();
    bool is_found = false;
    boost::mp11::mp_for_each<boost::describe::describe_enumerators<Enum>>([&](auto known) {
        if (!is_found && name && is_named<decltype(known)>(*name)) {
            out = known.value;
            is_found = true;
        }
    });
    return is_found;
}

template <bool IsFitted, class Item>
bool decode_optional(record_reader& from, std::optional<Item>& fresh) {
    if (from.peek() == 'n') {
        from.skip();
        return true;
    }
    return decode_within<IsFitted>(from, fresh);
}

template <bool IsFitted, class Sequence>
bool decode_items(record_reader& from, Sequence& fresh) {
    using item = std::iter_value_t<decltype(std::begin(fresh))>;
    constexpr bool is_vector = std::is_same_v<Sequence, std::vector<item>> && !std::is_same_v<item, bool>;
    bool all_fit = true;
    while (from.has_more()) {
        if constexpr (is_vector && sizeof(item) <= 128) // Most arrays are short, and growing costs much.
            if (fresh.empty())
                fresh.reserve(4);
        if constexpr (is_vector && decoding_of<item, IsFitted>() != decoded_as::tree)
            all_fit &= decode_into<IsFitted>(from, fresh.emplace_back());
        else
            all_fit &= decode_for<item, IsFitted>(from, [&](item&& value) {
                if constexpr (requires { fresh.push_back(std::move(value)); })
                    fresh.push_back(std::move(value));
                else
                    fresh.insert(std::end(fresh), std::move(value));
            });
    }
    return all_fit;
}

template <bool IsFitted, class Tuple>
bool decode_tuple(record_reader& from, Tuple& fresh) {
    constexpr bool are_items_fitted = IsFitted && boost::json::is_sequence_like<Tuple>::value;
    bool is_open = true;
    bool all_fit = true;
    auto const decode_next = [&](auto& item) {
        is_open = is_open && from.has_more();
        all_fit &= is_open && decode_over<are_items_fitted>(from, item);
    };
    if constexpr (boost::json::is_sequence_like<Tuple>::value) {
        for (auto& item : fresh)
            decode_next(item);
    } else {
        std::apply([&](auto&... items) { (decode_next(items), ...); }, fresh);
    }
    for (; is_open && from.has_more(); all_fit = false)
        from.skip();
    return all_fit;
}

template <bool IsFitted, class Map>
bool decode_map(record_reader& from, Map& fresh) {
    using mapped = std::remove_cv_t<typename Map::mapped_type>;
    std::set<std::string> misfits;
    while (from.has_more()) {
        std::string name{from.string().value_or("")};
        bool const fits = decode_for<mapped, IsFitted>(from, [&](mapped&& value) {
            misfits.erase(name);
            // NOLINTBEGIN(bugprone-use-after-move): `try_emplace` takes nothing if the name is there.
            if (auto const [at, is_new] = fresh.try_emplace(std::move(name), std::move(value)); !is_new)
                fresh.try_emplace(fresh.erase(at), std::move(name), std::move(value));
            // NOLINTEND(bugprone-use-after-move)
        });
        if (!fits)
            misfits.insert(name);
    }
    return misfits.empty();
}

template <class Struct, class... Fields, std::size_t... Index>
bool decode_members(record_reader& from, Struct& fresh, boost::mp11::mp_list<Fields...> /*described*/,
                    std::index_sequence<Index...> /*their numbers*/) {
    std::bitset<sizeof...(Fields)> is_seen;
    std::bitset<sizeof...(Fields)> fits;
    [[maybe_unused]] auto const decode_member = [&](record_reader& source, auto& member, std::size_t index) {
        is_seen[index] = true;
        fits[index] = decode_over<true>(source, member);
        return true;
    };
    // Members mostly come in the order of the struct's, so that no name need be looked up.
    (static_cast<void>(from.take_name(Fields::name) && decode_member(from, fresh.*Fields::pointer, Index)),
     ...);
    while (from.has_more()) {
        [[maybe_unused]] std::string_view const name = from.string().value_or("");
        if (!((is_named<Fields>(name) && decode_member(from, fresh.*Fields::pointer, Index)) || ...))
            from.skip();
    }
    [[maybe_unused]] auto const take_absent = [&]<class Member>(Member& member, std::size_t index) {
        if constexpr (decoding_of<Member, true>() == decoded_as::optional) {
            member.reset();
            fits[index] = true;
        } else if constexpr (is_optional<Member>) {
            record_reader null{"null"};
            decode_member(null, member, index);
        }
    };
    ((is_seen[Index] ? void() : take_absent(fresh.*Fields::pointer, Index)), ...);
    return fits.all();
}

template <class Json>
bool decode_json(record_reader& from, Json& fresh) {
    boost::json::value tree = from.tree();
    Json* found = nullptr;
    if constexpr (std::is_same_v<Json, boost::json::object>)
        found = tree.if_object();
    else if constexpr (std::is_same_v<Json, boost::json::array>)
        found = tree.if_array();
    else
        found = &tree;
    if (found != nullptr)
        fresh = std::move(*found);
    return found != nullptr;
}

template <bool IsFitted, class Type>
bool decode_into(record_reader& from, Type& fresh) {
    constexpr decoded_as form = decoding_of<Type, IsFitted>();
    if constexpr (form == decoded_as::json) {
        return decode_json(from, fresh);
    } else if constexpr (form == decoded_as::scalar) {
        return from.read(fresh);
    } else if constexpr (form == decoded_as::integer) {
        return decode_integer(from, fresh);
    } else if constexpr (form == decoded_as::string) {
        return from.append_string(fresh);
    } else if constexpr (form == decoded_as::string_view) {
        std::optional<std::string_view> const text = from.kept_string();
        fresh = text.value_or("");
        return text.has_value();
    } else if constexpr (form == decoded_as::optional) {
        return decode_optional<IsFitted>(from, fresh);
    } else if constexpr (form == decoded_as::map) {
        return from.enter('{') && decode_map<IsFitted>(from, fresh);
    } else if constexpr (form == decoded_as::sequence) {
        return from.enter('[') && decode_items<IsFitted>(from, fresh);
    } else if constexpr (form == decoded_as::tuple) {
        return from.enter('[') && decode_tuple<IsFitted>(from, fresh);
    } else if constexpr (form == decoded_as::structure) {
        using fields = boost::mp11::mp_rename<public_members<Type>, boost::mp11::mp_list>;
        return from.enter('{') &&
               decode_members(from, fresh, fields{},
                              std::make_index_sequence<boost::mp11::mp_size<fields>::value>{});
    } else {
        return decode_enumerator(from, fresh);
    }
}

/// Why the record does not fit, in Boost's words. Boost has none for a number that fits only after it is
/// rounded to a `double`, since it accepts that.
template <class Record>
std::string why_not_decoded(std::string_view json, std::optional<std::string> cause) {
    boost::json::value tree = tree_of_record(json);
    convert_tree<Record, true>(tree, cause);
    return cause.value_or("a value does not fit its type exactly");
}

/// Gives the record to `take`, or returns why it does not fit the type.
template <class Record, class Take>
std::optional<std::string> decode_record(std::string_view json, Take const& take) {
    using plain = std::remove_cv_t<Record>;
    record_reader from{json};
    std::optional<plain> record;
    try {
        bool const fits = decode_within<true>(from, record);
        if (!fits && decoding_of<plain, true>() == decoded_as::tree && !from.is_too_deep() && from.cause)
            return from.cause;
        if (!fits || from.is_too_deep())
            return why_not_decoded<plain>(json, from.cause);
    } catch (std::exception const& failure) {
        return failure.what();
    }
    take(std::move(*record));
    return std::nullopt;
}

} // namespace sluice::detail
