#pragma once

#include <algorithm>
#include <cstdint>

namespace sluice::detail {

/// Three-valued logic, so that a check that ran out of time is never guessed.
enum class verdict : std::uint8_t { failed, unknown, passed };

constexpr verdict verdict_of(bool passed) {
    return passed ? verdict::passed : verdict::failed;
}
constexpr verdict both(verdict left, verdict right) {
    return std::min(left, right);
}
constexpr verdict opposite(verdict of) {
    return of == verdict::unknown ? of : verdict_of(of == verdict::failed);
}

/// Counts verdicts, to judge "between `min` and `max` of these pass".
struct verdict_count {
    std::uint64_t passed = 0;
    std::uint64_t unknown = 0;

    void add(verdict next) {
        passed += next == verdict::passed ? 1 : 0;
        unknown += next == verdict::unknown ? 1 : 0;
    }
    [[nodiscard]] verdict within(std::uint64_t min, std::uint64_t max) const {
        if (passed > max || passed + unknown < min)
            return verdict::failed;
        return passed >= min && passed + unknown <= max ? verdict::passed : verdict::unknown;
    }
};

} // namespace sluice::detail
