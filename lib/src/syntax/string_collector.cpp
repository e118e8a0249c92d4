#include "syntax/string_collector.hpp"

#include <algorithm>

#include "value/utf8.hpp"

namespace sluice::detail {

void string_collector::add(std::string_view piece) {
    if (text_.size() <= std::max(needs_.kept_bytes, min_kept_string_size)) {
        text_.append(piece);
        return;
    }
    if (!has_dropped_) {
        has_dropped_ = true;
        dropped_ = {};
        if (needs_.hashes != nullptr) {
            hasher_ = std::make_unique<string_hasher>(*needs_.hashes);
            hasher_->add(text_);
        }
    }
    dropped_.code_points += count_code_points(piece);
    if (needs_.hashes != nullptr)
        hasher_->add(piece);
}

scalar string_collector::join(std::string_view last_piece) {
    add(last_piece);
    if (!has_dropped_)
        return scalar::of_string(text_);
    if (needs_.hashes != nullptr)
        dropped_.whole = hasher_->result();
    return {kind::string, text_, nullptr, &dropped_};
}

} // namespace sluice::detail
