#pragma once

#include <optional>
#include <string>

#include "syntax/diagnosis.hpp"
#include "syntax/string_collector.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// From this size, a name counts against the limit on the names of all open objects together.
inline constexpr std::size_t long_name_size = 4096;
/// The limit on the names of all open objects is the limit on one string, but no less than this.
inline constexpr std::uint64_t min_names_limit = 16U << 20U;

struct read_limits {
    std::uint64_t depth = 0;
    std::uint64_t number_size = 0;
    std::uint64_t string_size = 0; ///< For the lexeme of a string that is kept whole.
};

enum class read_status : std::uint8_t {
    needs_input,
    paused, ///< The sink asked for a pause. The cursor is between two children of a container.
    finished,
    failed,
};

/// Where a reader stands in the grammar and in the stream: everything about it but the parser.
class cursor {
public:
    /// Gets ready for a value that starts at `start`, inside `outer_depth` containers that it never sees.
    void begin(position start, std::uint64_t outer_depth = 0);

    /// The reader has dealt with all bytes before this position. The rest must be offered again.
    [[nodiscard]] position const& where() const { return where_; }
    [[nodiscard]] std::size_t depth() const { return closers_.size(); }
    [[nodiscard]] bool is_in_string() const { return in_string_; }
    /// The bytes that are held of the string that is being read.
    [[nodiscard]] std::uint64_t collected_size() const { return collector_.size(); }
    [[nodiscard]] read_failure const& failure() const { return failure_; }

    /// Moves a paused reader over white space and a comma. Returns whether an item or a member starts there,
    /// or nothing if that takes more input.
    std::optional<bool> move_to_item(excerpt input);
    /// Moves past children of the innermost container that somebody else has read: to the end of the last, or
    /// with `is_at_item` to the start of the next.
    void skip_to(position where, bool is_at_item);
    /// Goes on after a failure that has a `skippable_size`. A bad word counts as a value, and a bad escape or
    /// byte as U+FFFD.
    void skip_bad_token();

protected:
    explicit cursor(read_limits limits) : limits_{limits} {}

    [[nodiscard]] char closer() const { return closers_.empty() ? '\0' : closers_.back(); }
    [[nodiscard]] bool expects_value() const {
        return next_ == expecting::value || next_ == expecting::first_item;
    }
    [[nodiscard]] bool expects_name() const {
        return next_ == expecting::name || next_ == expecting::first_name;
    }

    /// Moves to a token that the parser has accepted, so the bytes before the token need no check.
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

    /// Moves through the open string as far as the input is well formed. Gives its value once it has ended,
    /// and otherwise sets the outcome.
    std::optional<scalar> read_string(bool is_last);
    /// The well-formed number at the cursor. If there is none, or none yet, it sets the outcome.
    std::string_view find_number(bool is_last);

    /// Text that puts a fresh parser where this cursor is, within the innermost container.
    [[nodiscard]] std::string_view context_text() const;

    /// Whether the names of the open objects may take that many bytes. If not, records the failure.
    bool may_hold_names(std::uint64_t size);

    // These record the failure and return false.
    bool fail_too_deep();
    bool fail_long_number();
    bool fail_huge_exponent();

    read_limits limits_;
    std::uint64_t outer_depth_ = 0;
    excerpt input_;
    position where_;
    position string_start_;
    std::string closers_;
    string_collector collector_;
    expecting next_ = expecting::value;
    bool in_string_ = false;
    std::optional<read_status> outcome_; ///< Empty while reading goes on.

private:
    bool fail_at_value(std::string message);
    /// For the string or name that is being read, which is located by its opening quote.
    void fail_long_string(std::string_view subject, std::uint64_t max_size);
    /// Explains the error at the cursor, unless that takes more input.
    read_status diagnose(bool is_last);

    position comma_;
    read_failure failure_;
    std::string unescaped_;
};

} // namespace sluice::detail
