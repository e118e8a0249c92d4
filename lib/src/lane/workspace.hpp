#pragma once
// The parts of the walker that are the same for every kernel.

#include "arrays/array_tally.hpp"
#include "lane/lane.hpp"

namespace sluice::detail {

/// The bytes that led from one member to the next last time, such as `, "name": `, and what they meant. One
/// vector comparison then stands for the comma, the white space, the name's scan and its lookup.
struct alignas(32) member_step {
    static constexpr std::size_t longest = 48;

    std::array<char, longest> text{};
    std::uint64_t owner = 0; ///< The object shape and the circumstances in which it was learned.
    shape const* value = nullptr;
    digest name_hash;
    std::uint32_t mark = 0;
    std::uint16_t next = 0; ///< Where the step after it is kept.
    std::uint8_t size = 0;
    std::uint8_t name_begin = 0;
    std::uint8_t name_size = 0;
};

/// One thread's scratch memory. Steps are only guesses, checked at each use, so they outlive any one run.
struct workspace {
    static constexpr std::size_t step_count = 1024;
    static workspace& of_this_thread();

    /// Whether the digests from `base` on are all different. It removes them.
    bool pop_distinct(std::size_t base);

    /// Whether items with these keys, one after another, keep the rules.
    bool keeps_keyed_rules(array_shape const& array, std::span<captured_key const> captured,
                           char const* text);

    std::array<member_step, step_count> steps;         ///< By the member before.
    std::array<member_step, step_count> steps_by_text; ///< For members in changing order.
    std::vector<digest> digests;                       ///< A stack, for the open containers.
    std::vector<std::uint64_t> marks;                  ///< The same.
    std::vector<captured_key> nested_keys;
    std::string name;
    std::string string;

private:
    resources resources_{std::make_shared<memory_pool>(unbounded), {}, false};
    array_tally tally_{resources_};
    std::vector<key_slot> slots_;
    std::vector<item_key> keys_;
    std::vector<std::string> key_texts_;
};

verdict judge_all(shape const& wanted, scalar const& value);

/// The number that `text` starts with. Empty if there is none, or its exponent is past the limit.
std::string_view number_at(char const* text);

} // namespace sluice::detail
