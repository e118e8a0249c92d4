#include "patterns/captures.hpp"

#include <algorithm>
#include <set>

namespace sluice::detail {
namespace {

using form = term::form;

bool may_be_empty(term const& part) {
    switch (part.is) {
    case form::set: return false;
    case form::choice: return std::ranges::any_of(part.parts, may_be_empty);
    case form::repeat: return part.least == 0 || may_be_empty(part.parts.front());
    case form::sequence:
    case form::capture: return std::ranges::all_of(part.parts, may_be_empty);
    default: return true;
    }
}

struct capture_survey {
    std::set<std::uint32_t> referred;
    std::set<std::uint32_t> stale;
    std::uint32_t groups = 0;

    /// `is_unsure`: a round of a repeat around the part may leave its groups as they were.
    void visit(term const& part, bool repeats, bool is_unsure) {
        std::uint32_t const group = part.is == form::capture ? ++groups : 0;
        bool const is_repeat = part.is == form::repeat;
        is_unsure = is_unsure || (repeats && (part.is == form::choice || (is_repeat && part.least == 0)));
        if (is_repeat && part.most > 1) {
            repeats = true;
            is_unsure = is_unsure || may_be_empty(part.parts.front());
        }
        for (term const& inner : part.parts)
            visit(inner, repeats, is_unsure);
        if (part.is == form::backreference)
            referred.insert(part.group);
        if (group != 0 && (is_unsure || (repeats && referred.contains(group))))
            stale.insert(group);
    }
};

} // namespace

void refuse_stale_captures(term const& pattern) {
    capture_survey found;
    found.visit(pattern, false, false);
    for (std::uint32_t const group : found.referred)
        if (found.stale.contains(group))
            throw pattern_error{"it cannot be run exactly: it refers back to group " + std::to_string(group) +
                                ", which may keep its text from an earlier round of a repeat"};
}

} // namespace sluice::detail
