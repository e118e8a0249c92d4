#pragma once
// The fast lane's face: it checks runs of whole items that are already in memory.
//
// All text given to it ends in a NUL that is followed by `lane_padding` readable bytes. The NUL stops every
// scan, so the walker needs no bounds checks.

#include <span>
#include <string_view>

#include <functional>

#include "lane/shape_cache.hpp"
#include "syntax/cursor.hpp"

namespace sluice::detail {

inline constexpr std::size_t lane_padding = 128;

/// How values follow one another.
enum class run_layout : std::uint8_t {
    items,    ///< With commas between them.
    members,  ///< The same, and each after its name.
    lines,    ///< One on each line.
    sequence, ///< With any white space between them.
};

struct lane_demands {
    std::vector<node const*> must_pass;
    std::vector<node const*> must_fail;
    std::vector<key_slot> slots;

    friend bool operator==(lane_demands const&, lane_demands const&) = default;
};

/// Demands, made ready for walking. It is immutable.
struct lane_plan {
    lane_plan(shape_cache& from, lane_demands wanted);

    shape_cache& shapes;
    lane_demands demands;
    shape const& item;
    std::vector<shape const*> refused;
    key_probe keys;
};

/// What an item has at a key slot. Places are offsets into the text.
struct captured_key {
    digest hash;
    std::uint32_t begin = 0;
    std::uint32_t end = 0; ///< 0 if it has nothing there.

    [[nodiscard]] item_key read(char const* text, std::string& scratch) const;
    [[nodiscard]] item_key digest_only() const { return {end == 0 ? kind::none : kind::any, hash, {}}; }
};

/// Items that are valid.
struct lane_run {
    struct extent {
        std::uint32_t begin;
        std::uint32_t end; ///< Between lines, where the line ends.
    };
    std::vector<extent> items;
    std::vector<captured_key> keys; ///< Those of each item in turn.

    void clear() {
        items.clear();
        keys.clear();
    }
};

struct lane_job {
    lane_plan const* plan = nullptr;
    run_layout layout = run_layout::items;
    bool within_line = false; ///< A newline is no white space inside an item or beside a comma.
    read_limits limits;       ///< `depth` is what is left for an item; `string_size` bounds a whole item.
    bool unique_names = false;
    bool ends_input = false; ///< Nothing follows the text.
    /// For members: whether the plan is the right one for this name. Null if it is for any.
    std::function<bool(std::string_view)> const* takes_name = nullptr;
};

/// Looks for the end of a string or a container, without checking anything.
struct extent_scan {
    std::uint64_t depth = 0;
    bool in_string = false;
    bool is_escaped = false;
};

/// The lane, compiled for one instruction set.
struct kernel {
    std::string_view name;

    /// Appends the valid items from the one at `from` on, until one is not valid, is not whole, or starts at
    /// `stop` or later. Returns where that one starts, or `npos` if no separator leads to it.
    /// A member starts at its name, and a line at its indentation.
    std::size_t (*check_items)(lane_job const& job, std::string_view text, std::size_t from, std::size_t stop,
                               lane_run& out);

    /// The end of the value within `text`, or `npos` if the scan must go on with the next text.
    std::size_t (*find_end)(extent_scan& scan, std::string_view text);

    /// As `position::advance`.
    void (*advance)(position& where, std::string_view text);
};

/// Those that this CPU can run, the fastest first.
std::span<kernel const* const> available_kernels();

/// The kernel that new validators take: the fastest, unless a test has put another here.
kernel const*& chosen_kernel();

} // namespace sluice::detail
