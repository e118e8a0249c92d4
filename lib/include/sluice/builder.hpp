#pragma once
// Schemas written in C++. They compile to the same program as JSON Schema does.
//
// Builders are values: each call returns a changed copy, so one can be shared by threads and built on twice.
// The last argument of a constraint, if given, replaces its message. A constraint given twice keeps the later
// value, except that `unique_by` adds a rule and `ordered_by` adds a less significant key.
// Arguments that cannot be used throw `schema_error`.

#include <charconv>
#include <concepts>
#include <functional>
#include <initializer_list>

#include <boost/json/value.hpp>
#include <sluice/options.hpp>
#include <sluice/schema.hpp>

namespace sluice {

namespace detail {
struct draft_part;
struct part_access;
} // namespace detail

/// Any builder, or a compiled schema.
class part {
public:
    part(schema const& loaded); // NOLINT(*-explicit-*)
    // Moving copies, so that no part is ever empty.
    part(part const&) = default;
    part& operator=(part const&) = default;
    ~part() = default;

private:
    friend struct detail::part_access;
    explicit part(std::shared_ptr<detail::draft_part const> draft) : draft_{std::move(draft)} {}

    std::shared_ptr<detail::draft_part const> draft_;
};

/// An exact number: an integer, a floating-point number by its shortest lexeme, or JSON text such as "1e400".
class exact {
public:
    template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
    exact(Number value) : text_(max_lexeme_size, '\0') { // NOLINT(*-explicit-*)
        text_.resize(static_cast<std::size_t>(
            std::to_chars(text_.data(), text_.data() + text_.size(), value).ptr - text_.data()));
    }
    exact(char const* text) : text_{text} {}            // NOLINT(*-explicit-*)
    exact(std::string text) : text_{std::move(text)} {} // NOLINT(*-explicit-*)

    [[nodiscard]] std::string const& text() const { return text_; }

private:
    static constexpr std::size_t max_lexeme_size = 64;
    std::string text_;
};

namespace detail {

part with_null(part const& base);
part with_values(part const& base, std::vector<boost::json::value> const& values, std::string const& message);
part with_type_message(part const& base, std::string const& message);

/// What every builder has.
template <class Self>
class builder : public part {
public:
    explicit builder(part const& base) : part{base} {}

    /// Allows `null` too.
    [[nodiscard]] Self nullable() const { return Self{with_null(*this)}; }
    /// As `enum`.
    [[nodiscard]] Self one_of(std::vector<boost::json::value> const& values,
                              std::string const& message = {}) const {
        return Self{with_values(*this, values, message)};
    }
    /// The message for a value of another type.
    [[nodiscard]] Self type_message(std::string const& message) const {
        return Self{with_type_message(*this, message)};
    }
};

} // namespace detail

class [[nodiscard]] boolean_builder : public detail::builder<boolean_builder> {
public:
    using builder::builder;
};

class [[nodiscard]] string_builder : public detail::builder<string_builder> {
public:
    using builder::builder;

    /// Lengths count code points.
    string_builder min_len(std::uint64_t length, std::string const& message = {}) const;
    string_builder max_len(std::uint64_t length, std::string const& message = {}) const;
    string_builder non_empty(std::string const& message = {}) const { return min_len(1, message); }
    /// An ECMA-262 regular expression, found anywhere in the string.
    string_builder pattern(std::string const& regex, std::string const& message = {}) const;
    /// A format of JSON Schema 2020-12, such as `email`. It is always asserted.
    string_builder format(std::string const& name, std::string const& message = {}) const;
};

class [[nodiscard]] number_builder : public detail::builder<number_builder> {
public:
    using builder::builder;

    number_builder min(exact const& bound, std::string const& message = {}) const;
    number_builder max(exact const& bound, std::string const& message = {}) const;
    number_builder greater_than(exact const& bound, std::string const& message = {}) const;
    number_builder less_than(exact const& bound, std::string const& message = {}) const;
    number_builder multiple_of(exact const& divisor, std::string const& message = {}) const;
    number_builder positive(std::string const& message = {}) const { return greater_than(0, message); }
    number_builder non_negative(std::string const& message = {}) const { return min(0, message); }
    number_builder negative(std::string const& message = {}) const { return less_than(0, message); }
};

class [[nodiscard]] object_builder : public detail::builder<object_builder> {
public:
    using builder::builder;

    /// A required member. The message is for its absence.
    object_builder field(std::string const& name, part const& value, std::string const& message = {}) const;
    object_builder optional(std::string const& name, part const& value) const;
    /// Other members are allowed unless one of these says otherwise.
    object_builder additional(part const& value) const;
    object_builder no_additional(std::string const& message = {}) const;
};

/// A key function sees one item at a time, on the thread that feeds the validator; validators on several
/// threads call it at once. If it throws, the item gets a `key` error and validation goes on. A number that
/// is no 64-bit integer arrives as the nearest `double`; keys that are given by pointers compare exactly.
using key_function = std::function<boost::json::value(boost::json::value const& item)>;

class [[nodiscard]] array_builder : public detail::builder<array_builder> {
public:
    using builder::builder;

    array_builder min_len(std::uint64_t length, std::string const& message = {}) const;
    array_builder max_len(std::uint64_t length, std::string const& message = {}) const;
    array_builder non_empty(std::string const& message = {}) const { return min_len(1, message); }
    array_builder contains(part const& item, std::string const& message = {}) const;
    array_builder contains(part const& item, std::uint64_t min, std::optional<std::uint64_t> max = {},
                           std::string const& message = {}) const;
    array_builder unique(std::string const& message = {}) const;
    /// By JSON Pointers into the item; several make a compound key.
    array_builder unique_by(std::string const& pointer, std::string const& message = {}) const;
    array_builder unique_by(std::initializer_list<std::string> pointers,
                            std::string const& message = {}) const;
    array_builder unique_by(std::vector<std::string> const& pointers, std::string const& message = {}) const;
    array_builder unique_by(key_function key, std::string const& message = {}) const;
    array_builder ordered_by(std::string const& pointer, direction way = direction::ascending,
                             std::string const& message = {}) const;
    array_builder ordered_by(order_key const& key, std::string const& message = {}) const;
    /// Only for a tuple: the items past it, which are allowed unless one of these says otherwise.
    array_builder additional(part const& item) const;
    array_builder no_additional(std::string const& message = {}) const;
};

boolean_builder boolean();
string_builder string();
number_builder integer();
number_builder number();
object_builder object();
array_builder array(part const& item);

/// Item *i* is checked against part *i*. As in JSON Schema, fewer or more items are fine.
array_builder tuple(std::vector<part> const& items);

template <std::convertible_to<part>... Items>
array_builder tuple(Items const&... items) {
    return tuple(std::vector<part>{part{items}...});
}

schema compile(part const& built);

} // namespace sluice
