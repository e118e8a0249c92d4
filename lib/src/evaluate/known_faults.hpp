#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "events/error_queue.hpp"
#include "lane/shape.hpp"

namespace sluice::detail {

/// The faults of short scalars that have come more than once. Bad data repeats a few values in one place,
/// such as `null`, -1 or "N/A", and wording an error costs more than finding it.
class known_faults {
public:
    static constexpr std::size_t longest_spelling = 32;

    struct entry {
        shape const* wanted = nullptr;
        std::string spelling;
        std::vector<fault> faults;
        std::optional<std::uint64_t> error_count; ///< With repeats. Empty until `faults` has them all.
        std::uint64_t offset = 0;

        void move_to(position const& where) {
            for (fault& found : faults) {
                found.order.step += step_at(where.offset) - step_at(offset);
                found.data.line = where.line;
                found.data.column = where.column();
                found.data.offset = where.offset;
            }
            offset = where.offset;
        }
    };

    /// Null the first time, so that values that never repeat cost little.
    entry* find(shape const& wanted, std::string_view spelling) {
        if (spelling.size() > longest_spelling)
            return nullptr;
        entry& known =
            entries_[(std::hash<std::string_view>{}(spelling) + std::hash<shape const*>{}(&wanted)) %
                     entries_.size()];
        if (known.wanted == &wanted && known.spelling == spelling)
            return &known;
        known.wanted = &wanted;
        known.spelling = spelling;
        known.error_count.reset();
        return nullptr;
    }

private:
    static std::uint64_t step_at(std::uint64_t offset) {
        return error_queue::step_at(offset, error_queue::phase::name_or_value);
    }

    std::array<entry, 251> entries_; ///< A prime, since addresses end in zeros.
};

} // namespace sluice::detail
