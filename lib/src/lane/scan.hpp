#pragma once
// What the parts of one scan share, and what a walk returns.

#include "lane/shape_cache.hpp"

namespace sluice::detail {

/// A scan's rules, made ready for walking.
struct scan_plan {
    scan_rules rules;
    shape const* required = nullptr; ///< All the links that are not counted, together.
    std::vector<shape const*> of_link;
    key_probe keys;
    bool has_counted_links = false;
    bool has_one_required_link = false;
};

/// It fills a word, because GCC keeps no struct with padding in registers.
enum class walk_status : std::uintptr_t {
    passed,
    located,   ///< It has failed, and its failed parts are in the log.
    failed,    ///< It is invalid or malformed.
    undecided, ///< The lane cannot tell.
    // After these two, the whole value at the top is left to the event engine.
    malformed,
    too_costly,
};

/// What came of walking a value.
struct walked {
    char const* end = nullptr; ///< The byte after the value, if it has passed or its failures are located.
    walk_status status = walk_status::failed;

    static walked pass(char const* end) { return {end, walk_status::passed}; }
    /// `end` is kept whatever the verdict, so that the CPU can go on walking while a slow check finishes.
    static walked of(verdict found, char const* end = nullptr) {
        return {end, found == verdict::passed   ? walk_status::passed
                     : found == verdict::failed ? walk_status::failed
                                                : walk_status::undecided};
    }
    [[nodiscard]] bool has_passed() const { return status == walk_status::passed; }
};

inline constexpr walked undecided{nullptr, walk_status::undecided};

// The general checks of a string that ends before `end`. Sixteen bytes can be read from its start.

/// Checks the list, the format and the pattern of a string whose length is among the shape's `lengths`.
walked match_string(string_shape const& quick, std::string_view text, char const* end);
// These two start further on, and so save fewer registers.
walked match_format(string_shape const& quick, std::string_view text, char const* end);
walked match_pattern(string_shape const& quick, std::string_view text, char const* end);
walked judge_string(shape const& wanted, std::string_view text, char const* end);

/// What a walk hands down to the walks inside it, in one register.
class walk_scope {
public:
    explicit walk_scope(unsigned depth, bool locates = false) : bits_{2 * depth + (locates ? 1 : 0)} {}

    /// How many more levels of containers there may be.
    [[nodiscard]] unsigned depth() const { return bits_ / 2; }
    /// Whether the walk goes on after a failure, and logs it. Else the first one ends it.
    [[nodiscard]] bool locates() const { return bits_ % 2 != 0; }
    [[nodiscard]] walk_scope inner() const {
        walk_scope below = *this;
        below.bits_ -= 2;
        return below;
    }

private:
    unsigned bits_;
};

/// A container that has been walked once.
struct walked_container {
    char const* begin = nullptr;
    char const* end = nullptr;
    std::uint64_t count = 0;
    walk_scope scope{0};           ///< Of its children.
    std::uint64_t seen = 0;        ///< See `seen_bits`.
    char const** starts = nullptr; ///< Of the values of the members that have a number, by that number.
    bool has_repeats = false;      ///< A numbered member occurs twice.

    [[nodiscard]] bool has_member(std::uint32_t number) const {
        return number <= seen_bits::last_number ? (seen >> number & 1U) != 0 : starts[number] != nullptr;
    }
};

/// Nested alternatives could take exponential time, which the event engine never does. So the bytes that are
/// read again are counted against those that the value at the top is known to have.
class rescan_budget {
public:
    void begin_value(char const* start) {
        start_ = furthest_ = start;
        spent_ = 0;
    }
    void reach(char const* at) { furthest_ = std::max(furthest_, at); }
    void spend(std::ptrdiff_t bytes) { spent_ += bytes; }
    [[nodiscard]] bool is_spent() const {
        return spent_ > free_bytes + rescans_per_byte * (furthest_ - start_);
    }

private:
    static constexpr std::ptrdiff_t rescans_per_byte = 48;
    static constexpr std::ptrdiff_t free_bytes = 16384;

    char const* start_ = nullptr;
    char const* furthest_ = nullptr;
    std::ptrdiff_t spent_ = 0;
};

/// One call of `fast_lane::scan`.
struct lane_scan {
    scan_plan const& plan;
    scan_options const& options;
    std::string_view text;
    std::size_t stop;
    detail::kernel const& kernel;
    shape_cache& shapes;
    workspace& scratch;
    scan_result& out;
    rescan_budget budget = {};

    [[nodiscard]] std::uint32_t offset_of(char const* at) const {
        return static_cast<std::uint32_t>(at - text.data());
    }
    [[nodiscard]] excerpt whole() const { return {text.data(), 0, text.size()}; }
    [[nodiscard]] char const* skip_space(char const* at) const {
        return *at > ' ' ? at : text.data() + after_space(whole(), offset_of(at), options.within_line);
    }
};

/// A kernel's walker, for the rare work that is compiled only once. None of these walks locates failures.
class value_walker {
public:
    virtual walked check(shape const& wanted, char const* at, unsigned depth) = 0;
    // These two check only the syntax.
    virtual walked hash(char const* at, unsigned depth, digest& out) = 0;
    virtual walked capture(char const* at, unsigned depth, key_probe const& probe, captured_key* keys) = 0;
    /// By quotes and brackets alone. Null if the value has no end.
    virtual char const* skip_value(char const* at) = 0;

protected:
    ~value_walker() = default;
};

} // namespace sluice::detail
