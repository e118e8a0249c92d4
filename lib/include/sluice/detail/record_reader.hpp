#pragma once
// Reads a record that is known to be JSON, so it checks no syntax: commas and colons are white space to it.

#include <cstdint>
#include <cstring>
#include <forward_list>
#include <optional>
#include <string>
#include <string_view>

#include <boost/json/value.hpp>
#include <boost/json/value_stack.hpp>

namespace sluice::detail {

/// The reader always stands at the start of a token. A member that reads a value moves past the value even if
/// it has the wrong kind, and then returns false or nothing.
class record_reader {
public:
    static constexpr std::size_t max_depth = 1024;

    explicit record_reader(std::string_view json) : at_{json.data()}, end_{json.data() + json.size()} {
        move_to(at_);
    }

    [[nodiscard]] char peek() const { return at_ != end_ ? *at_ : '\0'; }
    /// Some value nests more deeply than a `boost::json::value` may, and was not entered.
    [[nodiscard]] bool is_too_deep() const { return is_too_deep_; }

    /// `opener` is `[` or `{`.
    bool enter(char opener) {
        if (peek() != opener || depth_ == max_depth)
            return refuse();
        ++depth_;
        move_to(at_ + 1);
        return true;
    }
    /// Whether the container that was entered last has more. If not, this leaves it.
    bool has_more() {
        if (at_ == end_)
            return false;
        if (*at_ != ']' && *at_ != '}')
            return true;
        --depth_;
        move_to(at_ + 1);
        return false;
    }

    /// Moves past a member's name if it is this one, written without escapes.
    [[gnu::always_inline]] bool take_name(std::string_view name) {
        if (static_cast<std::size_t>(end_ - at_) < name.size() + 3 || *at_ != '"' ||
            std::memcmp(at_ + 1, name.data(), name.size()) != 0 ||
            std::memcmp(at_ + 1 + name.size(), "\":", 2) != 0)
            return false;
        move_to(at_ + name.size() + 3);
        return true;
    }

    /// Reads a name or a string. The result lives until the next one is read.
    std::optional<std::string_view> string();
    /// As `string`, but the result lives as long as the reader and its text.
    std::optional<std::string_view> kept_string();
    bool append_string(std::string& out);

    bool read(bool& out);
    /// Integers are exact, whatever their lexemes.
    bool read(std::int64_t& out);
    bool read(std::uint64_t& out);
    /// These give the nearest value, but never an infinity.
    bool read(double& out);
    bool read(float& out);

    /// Reads any value. The tree lives as long as the reader, since what is converted from it may point into
    /// it.
    boost::json::value& kept_tree() { return kept_trees_.emplace_front(tree()); }
    boost::json::value tree();
    void skip();

    /// Why a conversion from a tree has failed, if one has.
    std::optional<std::string> cause;

private:
    void move_to(char const* at) {
        constexpr std::uint64_t separators =
            1ULL << ' ' | 1ULL << '\t' | 1ULL << '\n' | 1ULL << '\r' | 1ULL << ',' | 1ULL << ':';
        while (at != end_ && static_cast<unsigned char>(*at) <= ':' && (separators >> *at & 1U) != 0)
            ++at;
        at_ = at;
    }

    bool refuse();
    std::string_view take_string();
    std::string_view take_escaped_string(char const* backslash);
    std::string_view take_word();
    bool read_magnitude(std::uint64_t& out);
    template <class Real>
    bool read_real(Real& out);
    void push_tree(boost::json::value_stack& values);

    char const* at_;
    char const* end_;
    std::size_t depth_ = 0;
    bool is_too_deep_ = false;
    std::string unescaped_;
    std::forward_list<std::string> kept_strings_;
    std::forward_list<boost::json::value> kept_trees_;
};

/// Unlike Boost's parser, this rounds doubles correctly. Throws if the well-formed record nests too deeply.
boost::json::value tree_of_record(std::string_view json);

} // namespace sluice::detail
