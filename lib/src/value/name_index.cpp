#include "value/name_index.hpp"

namespace sluice::detail {
namespace {

/// Up to this many names, it is cheap to look for a multiplier under which none collide.
constexpr std::size_t few_names = 12;
constexpr int multipliers_to_try = 16;

} // namespace

std::uint32_t name_index::add(std::string_view name) {
    if (std::uint32_t const known = find(name); known != absent)
        return known;
    auto const number = static_cast<std::uint32_t>(names_.size());
    names_.emplace_back(name);
    bool const crowded = names_.size() * 4 > (std::size_t{1} << (64 - shift_));
    if (crowded || (!place(number) && names_.size() <= few_names))
        rebuild();
    return number;
}

bool name_index::place(std::uint32_t number) {
    std::string const& name = names_[number];
    std::size_t const home = home_of(name, start_of(name));
    std::size_t at = home;
    while (slots_[at].number != absent)
        ++at;
    slots_[at] = {start_of(name), static_cast<std::uint32_t>(name.size()), number};
    if (at + 1 == slots_.size())
        slots_.emplace_back();
    return at == home;
}

void name_index::rebuild() {
    std::size_t const homes = std::bit_ceil(names_.size() * 4);
    shift_ = 64 - static_cast<unsigned>(std::countr_zero(homes));
    for (int attempt = 0; attempt < multipliers_to_try; ++attempt) {
        multiplier_ = (multiplier_ * 0xD1342543DE82EF95ULL + 2) | 1U;
        slots_.assign(homes + 1, {});
        bool all_at_home = true;
        for (std::uint32_t number = 0; number < names_.size(); ++number)
            all_at_home = place(number) && all_at_home;
        if (all_at_home || names_.size() > few_names)
            return;
    }
}

} // namespace sluice::detail
