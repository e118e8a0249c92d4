#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace sluice::app {

/// Compresses one output as it is written.
class compressor {
public:
    enum class flush : std::uint8_t {
        none,
        so_far, ///< A reader can then unpack all that has been written.
        end,
    };

    /// For a name that ends in `.gz` or `.zst`, and else null.
    static std::unique_ptr<compressor> named_by(std::string const& path);

    compressor() = default;
    compressor(compressor const&) = delete;
    compressor& operator=(compressor const&) = delete;
    virtual ~compressor() = default;

    /// Appends to `out` whatever is ready.
    virtual void compress(std::string_view text, flush how, std::string& out) = 0;
};

} // namespace sluice::app
