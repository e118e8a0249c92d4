#pragma once
// The parts of the walker that are the same for every kernel.

#include <unordered_map>
#include <utility>

#include "lane/lane.hpp"

namespace sluice::detail {

/// The bytes that led from one member to the next last time, such as `, "name": `, and what they meant. One
/// vector comparison then stands for the comma, the white space, the name's scan and its lookup.
struct alignas(64) member_step {
    static constexpr std::size_t longest = 64;

    std::array<char, longest> text{};
    std::uint64_t owner = 0; ///< The object shape and the circumstances in which it was learned.
    std::uint64_t span = 0;  ///< A bit for each byte of the text.
    shape const* value = nullptr;
    member_step* next = nullptr; ///< The step that came after it.
    std::uint64_t marks = 0;
    digest name_hash;
    std::uint32_t mark = 0;
    std::uint8_t size = 0;
    std::uint16_t probed_child = 0; ///< From 1, if the member leads to a key.
};

/// The variant to which a tag's spelling led last time.
struct alignas(64) known_tag {
    std::array<char, 32> text;
    std::uint64_t owner; ///< The switch, and how far its path was followed.
    std::uint64_t size;
    object_shape const* variant;
};

/// The verdict on a short string under alternatives.
struct alignas(64) known_string {
    std::array<char, 32> text;
    std::uint64_t owner; ///< The shape, and the string's size plus one.
    verdict found;
};

/// The latest steps, which a hash of their text finds. The oldest gives way to a new one.
template <std::size_t Size>
struct step_ring {
    std::array<member_step, Size> steps;
    std::array<std::array<std::uint16_t, 2>, 2 * Size> by_text;
    std::size_t added;
};

/// They are checked at each use, so they outlive any one run. A step of all zeros guesses nothing.
struct guess_tables {
    // Apart, so that a step that starts with a brace is never guessed after a member.
    step_ring<1024> first_steps;
    step_ring<4096> later_steps;
    std::array<member_step*, 1024> openings{}; ///< By the object shape and the depth.
    std::array<std::uint16_t, 1024> misses{};  ///< By the shape: how badly guessing has gone of late.
    member_step passing_step;                  ///< For a member that is not remembered. It is never guessed.
    std::array<known_tag, 512> tags{};
    std::array<known_string, 256> strings{};
    std::array<char const*, 16384> member_starts{}; ///< A stack: for each open object, by mark.
};

/// One thread's scratch memory.
struct workspace {
    workspace();
    /// The one of the thread's innermost `workspace_loan`.
    static workspace& of_this_thread();

    /// Whether the sketches from `base` on are all different.
    bool has_distinct_sketches(std::size_t base);
    /// The same for digests. It reorders them.
    bool has_distinct_digests(std::size_t base);

    /// Whether the items that have left their keys in `nested_keys`, `slots` for each, keep the rules.
    bool keeps_keyed_rules(array_shape const& array, std::size_t slots, char const* text);

    /// The branch that an object with `members` meant, if there is just one.
    std::optional<std::uint32_t> meant_branch(object_shape const& object, trial const& failed);

    guess_tables* guesses = nullptr;
    std::vector<digest> digests;         ///< A stack, for the open containers.
    std::vector<std::uint64_t> sketches; ///< The same.
    std::vector<captured_key> nested_keys;
    member_summary members;
    std::string name;
    std::string string;

private:
    bool has_distinct_keys(unique_key const& key, std::size_t slots);
    bool is_in_order(bound_ordering const& rule, std::size_t slots, char const* text);

    /// From `calloc`, so that only the pages in use take memory.
    std::unique_ptr<void, decltype(&std::free)> zeros_;
    std::vector<std::uint64_t> sketch_table_;
    std::unordered_map<std::string, std::optional<std::uint32_t>> meant_branches_;
    std::vector<item_key> keys_;
};

/// Gives a walk a workspace of its own. A slow pattern polls the user's code, which may start another walk on
/// the same thread.
class workspace_loan {
public:
    workspace_loan();
    workspace_loan(workspace_loan const&) = delete;
    workspace_loan& operator=(workspace_loan const&) = delete;
    ~workspace_loan();
};

/// The number that `text` starts with. Empty if there is none, or its exponent is past the limit.
std::string_view number_at(char const* text);

verdict judge_number(shape const& wanted, scalar const& value);

} // namespace sluice::detail
