#pragma once

#include <array>

#include <sluice/error.hpp>

#include "arrow.hpp"

namespace sluice::python {

/// Errors, field by field.
class error_columns {
public:
    void add(error const& found);

    /// The errors of all the parts in turn, as an array of structs. It empties the parts.
    static arrow_column join(std::span<error_columns> parts);

private:
    /// Values of any size, one after another.
    struct field {
        std::string values;
        std::vector<std::uint32_t> sizes; ///< Of texts and lists. For the record, 0 stands for null.
    };

    std::size_t count_ = 0;
    std::array<field, 14> fields_;
    std::string scratch_;
};

/// A bit for each index below `count`.
template <class Test>
std::string to_bitmap(std::size_t count, Test const& is_set) {
    std::string bits((count + 7) / 8, '\0');
    for (std::size_t byte = 0; byte < bits.size(); ++byte) {
        unsigned value = 0;
        for (std::size_t bit = 0; bit < std::min<std::size_t>(8, count - byte * 8); ++bit)
            value |= (is_set(byte * 8 + bit) ? 1U : 0U) << bit;
        bits[byte] = static_cast<char>(value);
    }
    return bits;
}

/// Gives a string or list column its offsets. It becomes the large kind only if 32 bits are too few.
void set_offsets(arrow_column& column, std::span<std::uint32_t const> sizes);

} // namespace sluice::python
