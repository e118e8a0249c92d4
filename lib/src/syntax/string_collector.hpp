#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "value/hashing.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// This many bytes of any string are kept, since keeping a short one is cheaper than hashing it in pieces.
inline constexpr std::uint64_t min_kept_string_size = 4096;

/// What a reader's sink needs of a string.
struct string_needs {
    std::uint64_t kept_bytes = unbounded; ///< At least this many leading bytes.
    hasher const* hashes = nullptr;       ///< Set if the digest of the whole string is needed.
};

/// Joins the pieces of one string, keeping only what is needed of it.
class string_collector {
public:
    void begin(string_needs needs) {
        needs_ = needs;
        text_.clear();
        has_dropped_ = false;
    }
    [[nodiscard]] bool keeps_all() const { return needs_.kept_bytes == unbounded; }

    [[nodiscard]] std::size_t size() const { return text_.size(); }
    /// Gives back the memory of a long string that is no longer needed.
    void release() {
        constexpr std::size_t max_kept = 64U << 10U;
        if (text_.capacity() > max_kept)
            std::string{}.swap(text_);
    }

    void add(std::string_view piece);

    /// The result lives until the next `begin`, and no longer than `last_piece`.
    scalar finish(std::string_view last_piece) {
        return text_.empty() ? scalar::of_string(last_piece) : join(last_piece);
    }

private:
    scalar join(std::string_view last_piece);

    string_needs needs_;
    std::string text_;
    bool has_dropped_ = false;
    dropped_text dropped_;
    std::unique_ptr<string_hasher> hasher_;
};

} // namespace sluice::detail
