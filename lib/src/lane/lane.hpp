#pragma once
// The fast lane checks whole values that are already in memory. No design that sends every byte through a SAX
// parser can be faster than that parser. The lane passes this ceiling because the schema tells it what comes
// next: it walks bytes and schema together, with no tokens, in memory that it reuses.
//
// It makes no errors. Of a value that it does not pass, it says only which parts fail which nodes. It may
// also stop before a value, and leave that to the event engine. walker.hpp is the place to start reading.

#include <functional>
#include <memory>

#include <boost/core/noncopyable.hpp>

#include <sluice/options.hpp>

#include "framing/extents.hpp"
#include "runtime/fallback.hpp"
#include "sequences/keys.hpp"
#include "syntax/cursor.hpp"

namespace sluice::detail {

class branch_table;
class shape_cache;
struct scan_plan;
struct workspace;

/// What the lane builds of one schema, as the data calls for it. Any thread may use it.
std::shared_ptr<shape_cache> make_shape_cache(hasher const& hashes);

/// What each value is checked against, and where its keys stand.
struct scan_rules {
    struct link {
        node const* schema;
        bool is_counted; ///< As for `contains`: the value need not pass, and is noted if it does.

        friend bool operator==(link const&, link const&) = default;
    };

    std::vector<link> links;
    std::vector<key_slot> slots;

    friend bool operator==(scan_rules const&, scan_rules const&) = default;
};

using name_filter = std::function<bool(std::string_view)>;

/// The limits for values at that depth. The lane holds a whole value to `string_size`.
inline read_limits lane_limits(options const& options, std::uint64_t depth) {
    return {options.max_depth - depth, options.max_number_size,
            std::min(options.max_string_size, options.max_record_size / 2)};
}

struct scan_options {
    range_layout layout = range_layout::items;
    bool within_line = false; ///< A newline is no white space inside a value or beside a comma.
    read_limits limits;
    bool unique_names = false;
    bool ends_input = false;       ///< Nothing follows the text.
    bool locates_failures = false; ///< Else the scan stops before a value that does not pass.
    /// For members: whether the rules are the right ones for this name. Null if they are for any.
    name_filter const* takes_name = nullptr;
};

/// What a value has at a key slot. Places are offsets into the text, here and below.
struct captured_key {
    digest hash;
    std::uint32_t begin = 0;
    std::uint32_t end = 0; ///< 0 if it has nothing there.

    [[nodiscard]] item_key read(char const* text, std::string& scratch) const;
    [[nodiscard]] item_key digest_only() const { return {end == 0 ? kind::none : kind::any, hash, {}}; }
};

/// A part of a value that fails those nodes, or of which the lane cannot tell. All else in the value passes.
struct failed_part {
    static constexpr std::uint32_t no_segment = UINT32_MAX;

    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::span<node const* const> nodes;
    std::uint32_t path = no_segment; ///< The first segment of the way from the value to it.

    // Two hints spare the event engine work on an object.
    branch_table const* failed_by_tag = nullptr; ///< A group in which its tag rules out every branch.
    /// If the nodes ask only which members it has: where those that matter stand in `scan_result::names`.
    std::optional<std::pair<std::uint32_t, std::uint32_t>> names = {};
};

struct part_segment {
    std::uint32_t next;
    std::uint32_t place; ///< An index, or where a member's value starts.
    bool is_member;
};

/// The raw name of the member whose value starts at `value`. The text from `earliest` on is sound.
std::string_view name_before(char const* value, char const* earliest);

/// A value that has failed parts, or that passes a counted link.
struct unusual_value {
    std::uint32_t row = 0;
    std::uint32_t start = 0; ///< A member starts at its name, and a line at its indentation.
    std::uint32_t first_part = 0;
    std::uint32_t part_count = 0;
    // These two have a bit for each of `scan_rules::links`.
    std::uint64_t failed_links = 0;         ///< The required ones that it fails, if its parts have errors.
    std::uint64_t matched_links = 0;        ///< The counted ones that it passes.
    std::uint32_t max_conditional_size = 0; ///< See `failure_log::take_max_conditional_size`.
};

/// Values that are well formed, and valid unless they are unusual.
struct scan_result {
    struct extent {
        std::uint32_t begin;
        std::uint32_t end; ///< Between lines, where the line ends.
    };

    std::vector<extent> values;
    std::vector<captured_key> keys; ///< Those of each value in turn, and then room for more.
    std::vector<unusual_value> unusual;
    std::vector<failed_part> parts; ///< In the order in which the event engine finds their errors.
    std::vector<part_segment> segments;
    std::vector<std::string_view> names;
    std::size_t next = 0; ///< Where the next value starts, or `npos` if no separator leads to it.
    fallback left = fallback::malformed; ///< Why the value at `next` was left, if it is before the stop.

    [[nodiscard]] std::span<failed_part const> parts_of(unusual_value const& value) const {
        return std::span{parts}.subspan(value.first_part, value.part_count);
    }
    /// How many of the parts belong to the unusual values that have been noted.
    [[nodiscard]] std::uint32_t claimed_parts() const {
        return unusual.empty() ? 0 : unusual.back().first_part + unusual.back().part_count;
    }
    /// Drops one of its unusual values, and all after it.
    void stop_before(unusual_value const& value, fallback reason) {
        next = value.start;
        left = reason;
        values.resize(value.row);
        parts.resize(value.first_part);
        unusual.resize(static_cast<std::size_t>(&value - unusual.data()));
    }
};

/// One thread at a time may use it.
class fast_lane : boost::noncopyable {
public:
    fast_lane(shape_cache& shapes, kernel const& by);
    ~fast_lane();

    /// Takes the values of a padded text that start before `stop`, until one cannot be taken.
    void scan(scan_rules const& rules, scan_options const& options, std::string_view text, std::size_t stop,
              scan_result& out);

private:
    scan_plan const& plan_for(scan_rules const& rules);

    shape_cache& shapes_;
    kernel const& kernel_;
    /// The latest first. Keeping them saves a fifth on one message.
    std::vector<std::unique_ptr<scan_plan const>> plans_;
    workspace* last_workspace_ = nullptr;
};

} // namespace sluice::detail
