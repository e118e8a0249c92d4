#include "simd/repeated_bytes.hpp"

namespace sluice::detail {

constinit repeated_bytes const all_repeated_bytes = [] {
    repeated_bytes made{};
    for (std::size_t byte = 0; byte < made.of.size(); ++byte)
        made.of[byte].fill(static_cast<std::int8_t>(byte));
    return made;
}();

} // namespace sluice::detail
