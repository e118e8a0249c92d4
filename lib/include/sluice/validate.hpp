#pragma once
// Whole inputs in one call. These keep every error; use a `validator` where there may be millions.
// Any number of threads may call them at once. They throw `std::invalid_argument` for unusable options.

#include <iosfwd>
#include <vector>

#include <sluice/validator.hpp>

namespace sluice {

struct report {
    /// All occurrences of one duplicate make one error, and a `maxItems` error has the array's length.
    std::vector<error> errors;
    sluice::summary summary;

    [[nodiscard]] bool valid() const { return summary.valid; }
};

namespace detail {

class message_lane;

void feed(validator& target, std::string_view text);
void feed(validator& target, std::istream& stream);
void feed_value(validator& target, boost::json::value const& value);

/// A string is JSON text, although a `boost::json::value` could be made of it.
template <std::same_as<boost::json::value> Value>
void feed(validator& target, Value const& value) {
    feed_value(target, value);
}

report collect(schema const& rules, options const& options, std::function<void(validator&)> const& run);

} // namespace detail

/// JSON text, a `std::istream` or a `boost::json::value`.
template <class Input>
concept json_input = requires(validator& target, Input& input) {
    detail::feed(target, input);
};

template <json_input Input>
report validate(schema const& rules, Input&& input, options const& options = {}) {
    return detail::collect(rules, options, [&](validator& target) { detail::feed(target, input); });
}

template <class Item>
struct decoded : report {
    std::vector<Item> items; ///< Empty unless the whole input is valid.
};

/// Validates, and converts the records with `boost::json::value_to`.
template <class Item, json_input Input>
decoded<Item> validate_as(schema const& rules, Input&& input, options const& options = {}) {
    std::vector<Item> items;
    report found = detail::collect(rules, options, [&](validator& target) {
        target.on_record_as<Item>([&](Item item) { items.push_back(std::move(item)); });
        detail::feed(target, input);
    });
    if (!found.valid())
        items.clear();
    return {std::move(found), std::move(items)};
}

/// A shortcut for many small messages, which spares most valid ones the cost of a run. A text that passes is
/// one JSON value, valid under the default options. One that does not may still be valid: give it to a
/// `validator`. One thread at a time may use it.
class quick_check {
public:
    explicit quick_check(schema const& rules);
    quick_check(quick_check&& other) noexcept;
    quick_check& operator=(quick_check&& other) noexcept;
    ~quick_check();

    [[nodiscard]] bool passes(std::string_view text);
    /// Does `passes` for each text, but faster. The two spans have the same size.
    void check(std::span<std::string_view const> texts, std::span<bool> passed);

private:
    std::unique_ptr<detail::message_lane> lane_;
};

} // namespace sluice
