#include "lane/lane.hpp"

#include "lane/kernels.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

lane_plan::lane_plan(shape_cache& from, lane_demands wanted)
    : shapes{from}, demands{std::move(wanted)}, item{shapes.shape_of(demands.must_pass)},
      keys{key_probe::of(demands.slots)} {
    for (node const* schema : demands.must_fail)
        refused.push_back(&shapes.shape_of({schema}));
}

item_key captured_key::read(char const* text, std::string& scratch) const {
    if (end == 0)
        return {};
    std::string_view const spelling{text + begin, end - begin};
    kind_set const found = kinds_starting_with(spelling.front());
    return {found, hash,
            found == kind::string ? unescaped(spelling.substr(1, spelling.size() - 2), scratch) : spelling};
}

kernel const*& chosen_kernel() {
    static kernel const* chosen = available_kernels().front();
    return chosen;
}

} // namespace sluice::detail
