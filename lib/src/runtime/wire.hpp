#pragma once
// The bytes in which values travel between the processes of one job. They are no stored format.

#include <map>

#include <boost/pfr/core.hpp>

#include "runtime/temp_file.hpp"
#include "value/digest.hpp"

namespace sluice::detail {

/// A struct travels as all of its members, unless this is specialised for it.
template <class Value>
inline constexpr auto fields_of = [](auto& it) { return boost::pfr::structure_tie(it); };

template <class Value>
concept wire_struct = std::is_aggregate_v<Value>;
template <class Value>
concept wire_number = std::integral<Value> || std::is_enum_v<Value>;

class wire_writer {
public:
    std::string bytes;

    void operator()(auto const&... values) { (put(values), ...); }

private:
    void put(wire_number auto number) {
        std::array<char, max_varint_size> digits; // NOLINT(*-member-init)
        bytes.append(digits.data(), put_varint(digits.data(), static_cast<std::uint64_t>(number)));
    }
    void put(digest key) { bytes.append(reinterpret_cast<char const*>(&key), sizeof key); }
    void put(std::string_view text) {
        put(text.size());
        bytes += text;
    }
    template <class Value>
    void put(std::optional<Value> const& value) {
        put(value.has_value());
        if (value)
            put(*value);
    }
    template <class Value>
    void put(std::vector<Value> const& values) {
        put(values.size());
        for (Value const& value : values)
            put(value);
    }
    template <class Key, class Value>
    void put(std::map<Key, Value> const& values) {
        put(values.size());
        for (auto const& [key, value] : values)
            (*this)(key, value);
    }
    template <wire_struct Value>
    void put(Value const& value) {
        std::apply(*this, fields_of<Value>(value));
    }
};

/// A `std::string_view` that it reads points into the bytes.
class wire_reader {
public:
    explicit wire_reader(std::string_view bytes) : rest_{bytes} {}

    [[nodiscard]] bool is_empty() const { return rest_.empty(); }
    char read_byte() { return take(1).front(); }

    void operator()(auto&... values) { (get(values), ...); }
    template <class Value>
    Value next() {
        Value value{};
        get(value);
        return value;
    }

private:
    std::string_view take(std::size_t size) {
        if (size > rest_.size())
            throw std::runtime_error{"a shard's result is cut short"};
        std::string_view const taken{rest_.data(), size};
        rest_.remove_prefix(size);
        return taken;
    }

    template <wire_number Number>
    void get(Number& number) {
        number = static_cast<Number>(read_varint(*this));
    }
    void get(digest& key) { take(sizeof key).copy(reinterpret_cast<char*>(&key), sizeof key); }
    void get(std::string_view& text) { text = take(next<std::size_t>()); }
    void get(std::string& text) { text = next<std::string_view>(); }
    template <class Value>
    void get(std::optional<Value>& value) {
        value = next<bool>() ? std::optional{next<Value>()} : std::nullopt;
    }
    template <class Value>
    void get(std::vector<Value>& values) {
        values.clear();
        for (auto count = next<std::size_t>(); count != 0; --count)
            values.push_back(next<Value>());
    }
    template <class Key, class Value>
    void get(std::map<Key, Value>& values) {
        for (auto count = next<std::size_t>(); count != 0; --count)
            get(values[next<Key>()]);
    }
    template <wire_struct Value>
    void get(Value& value) {
        std::apply(*this, fields_of<Value>(value));
    }

    std::string_view rest_;
};

std::string to_wire(auto const&... values) {
    wire_writer out;
    out(values...);
    return std::move(out.bytes);
}

} // namespace sluice::detail
