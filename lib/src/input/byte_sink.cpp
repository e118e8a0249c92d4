#include "input/byte_sink.hpp"

namespace sluice::detail {

void byte_sink::write(std::string_view bytes) {
    while (!bytes.empty() && wants_more()) {
        std::span<char> const buffer = prepare();
        std::size_t const size = bytes.copy(buffer.data(), buffer.size());
        bytes.remove_prefix(size);
        commit(size);
    }
}

} // namespace sluice::detail
