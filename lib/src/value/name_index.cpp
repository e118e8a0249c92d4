#include "value/name_index.hpp"

namespace sluice::detail {

std::uint32_t name_index::add(std::string_view name) {
    if (std::uint32_t const known = find(name); known != absent)
        return known;
    auto const number = static_cast<std::uint32_t>(names_.size());
    names_.emplace_back(name);
    if (names_.size() * 4 > (std::size_t{1} << (64 - shift_)))
        rebuild();
    else
        place(number);
    return number;
}

void name_index::place(std::uint32_t number) {
    std::string const& name = names_[number];
    std::size_t at = home_of(name, word_pair::of(name));
    while (slots_[at].number != absent)
        ++at;
    slots_[at] = {word_pair::of(name), static_cast<std::uint32_t>(name.size()), number};
    if (at + 1 == slots_.size())
        slots_.emplace_back();
}

void name_index::rebuild() {
    std::size_t const homes = std::bit_ceil(names_.size() * 4);
    shift_ = 64 - static_cast<unsigned>(std::countr_zero(homes));
    slots_.assign(homes + 1, {});
    for (std::uint32_t number = 0; number < names_.size(); ++number)
        place(number);
}

} // namespace sluice::detail
