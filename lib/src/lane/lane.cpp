#include "lane/lane.hpp"

#include "lane/kernels.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

lane_plan::lane_plan(shape_cache& from, lane_demands wanted)
    : shapes{from}, demands{std::move(wanted)}, item{shapes.shape_of(demands.must_pass)},
      keys{shapes.probe_of(demands.slots)} {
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

std::string_view name_before(char const* value, char const* earliest) {
    char const* end = value - 1;
    while (*end != '"')
        --end;
    // The opening quote is the first one, going back, that no backslash precedes.
    char const* begin = end;
    while (begin[-1] != '"' || (begin - 1 != earliest && begin[-2] == '\\'))
        --begin;
    return text_between(begin, end);
}

kernel const*& chosen_kernel() {
    static kernel const* chosen = available_kernels().front();
    return chosen;
}

} // namespace sluice::detail
