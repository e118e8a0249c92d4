#include "input/stage.hpp"

namespace sluice::detail {

void byte_sink::write(std::string_view bytes) {
    while (!bytes.empty() && wants_more()) {
        std::span<char> const room = prepare();
        std::size_t const size = bytes.copy(room.data(), room.size());
        bytes.remove_prefix(size);
        commit(size);
    }
}

} // namespace sluice::detail
