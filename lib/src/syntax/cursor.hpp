#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "syntax/diagnosis.hpp"
#include "value/position.hpp"

namespace sluice::detail {

struct read_limits {
    std::uint64_t depth = 0;
    std::uint64_t number_size = 0;
    std::uint64_t string_size = 0; ///< Of a string that is kept whole, as spelled.

    friend bool operator==(read_limits const&, read_limits const&) = default;
};

enum class read_status : std::uint8_t {
    needs_input,
    paused, ///< The sink asked to, in an array, before an item or its comma.
    finished,
    failed,
};

/// Where a reader stands in the grammar and in the stream: everything about it but the parser.
class cursor {
public:
    /// Gets ready for a top-level value that starts at `start`.
    void begin(position start);

    /// All before this is dealt with. Bytes from here on must be offered again.
    [[nodiscard]] position const& where() const { return where_; }
    [[nodiscard]] std::size_t depth() const { return closers_.size(); }
    [[nodiscard]] expecting next() const { return next_; }
    [[nodiscard]] read_failure const& failure() const { return failure_; }

    /// While paused: moves to the end of an item, past items that somebody else has checked.
    void skip_items(position item_end) {
        where_ = item_end;
        parsed_ = item_end.offset;
        next_ = expecting::comma;
    }

protected:
    explicit cursor(read_limits limits) : limits_{limits} {}

    [[nodiscard]] char closer() const { return closers_.empty() ? '\0' : closers_.back(); }
    [[nodiscard]] bool expects_value() const {
        return next_ == expecting::value || next_ == expecting::first_item;
    }
    [[nodiscard]] bool expects_name() const {
        return next_ == expecting::name || next_ == expecting::first_name;
    }

    /// Moves to a token that the parser has accepted, so what lies before it is sound.
    [[gnu::always_inline]] void move_to_token() {
        char const* at = input_.at(where_.offset);
        if (*at == ':' || *at == ',') {
            ++at;
            ++where_.offset;
        }
        if (*at <= ' ') [[unlikely]]
            move_over_spaced_gap();
    }

    void move_over_spaced_gap();

    /// Moves over white space and the separator that is due. Returns whether a string starts there.
    bool move_over_gap();

    /// Text that puts a fresh parser where this cursor is, within the innermost container.
    [[nodiscard]] std::string_view context_text() const;

    // These record the failure and return false.
    bool fail_too_deep();
    bool fail_long_number();
    bool fail_long_string();
    bool fail_huge_exponent();

    [[nodiscard]] bool stands_at_long_number() const;

    /// Explains the fault at the cursor, unless that takes more input.
    read_status diagnose(bool is_last);

    read_limits limits_;
    excerpt input_;
    position where_;
    position string_start_;
    std::uint64_t parsed_ = 0; ///< How far the parser has been fed.
    std::string closers_;
    expecting next_ = expecting::value;
    bool in_string_ = false;
    bool is_broken_ = false;
    bool needs_fresh_parser_ = true;
    read_status outcome_ = read_status::needs_input;

private:
    bool fail_at_limit(position where, std::string message, bool starts_value);

    position comma_;
    read_failure failure_;
};

} // namespace sluice::detail
