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
/// A run ends once it has this many suspects.
inline constexpr std::size_t fullest_lane_run = 512;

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

/// A place at which an item may be invalid. All else in the item passes.
struct suspect {
    static constexpr std::uint32_t no_step = UINT32_MAX;

    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    shape const* wanted = nullptr; ///< For a value, which the event engine must judge.
    /// Or for a sure fault of the object that ends at `end`. Then `begin` is where the fault is shown.
    object_fault const* fault = nullptr;
    std::uint32_t path = no_step; ///< Its first step.
};

struct suspect_step {
    std::uint32_t next;
    std::uint32_t place; ///< An index, or where a member's value starts.
    bool is_member;
};

/// The name of the member whose value starts at `value`, as it is spelled. The text from `earliest` on is
/// sound.
std::string_view name_before(char const* value, char const* earliest);

/// An item that has suspects, or that passes what it was hoped to fail.
struct notable_item {
    std::uint32_t row = 0;
    std::uint32_t start = 0;           ///< As `check_items` takes it.
    std::uint32_t suspects_end = 0;    ///< They begin after those of the item before.
    std::uint64_t matches = 0;         ///< A bit for each of `must_fail`.
    std::uint32_t longest_variant = 0; ///< Among the objects around its suspects that took a switch.
};

/// Items that are well formed, and valid unless they are notable.
struct lane_run {
    struct extent {
        std::uint32_t begin;
        std::uint32_t end; ///< Between lines, where the line ends.
    };
    std::vector<extent> items;
    std::vector<captured_key> keys; ///< Those of each item in turn, and then room for more.
    std::vector<notable_item> notable;
    std::vector<suspect> suspects; ///< In input order.
    std::vector<suspect_step> steps;

    void clear() {
        items.clear();
        notable.clear();
        suspects.clear();
        steps.clear();
    }
};

struct lane_job {
    lane_plan const* plan = nullptr;
    run_layout layout = run_layout::items;
    bool within_line = false; ///< A newline is no white space inside an item or beside a comma.
    read_limits limits;       ///< `depth` is what is left for an item; `string_size` bounds a whole item.
    bool unique_names = false;
    bool ends_input = false;    ///< Nothing follows the text.
    bool takes_notable = false; ///< Else a run ends before such an item.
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

    /// Fills a cleared run with the items from the one at `from` on, until one is refused, is not whole, or
    /// starts at `stop` or later. Returns where that one starts, or `npos` if no separator leads to it. A
    /// member starts at its name, and a line at its indentation.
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
