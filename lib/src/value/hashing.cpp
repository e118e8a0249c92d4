#include "value/hashing.hpp"

#include <cerrno>
#include <system_error>

#include <unistd.h>

namespace sluice::detail {

hasher const& hasher::instance() {
    static hasher const shared;
    return shared;
}

hasher::hasher() {
    for (secret& key : secrets_)
        if (getentropy(key.data(), key.size()) != 0)
            throw std::system_error{errno, std::generic_category(), "cannot get a random hash key"};
    empty_array_ = of_literal('[');
}

digest hasher::of_number(decimal const& value) const {
    digest const start = of_number(value.head, value.magnitude, value.negative);
    return value.tail.empty() ? start : of_pair(long_numbers, start, of_string(value.tail));
}

digest hasher::of(scalar const& value) const {
    if (value.kind == kind::string)
        return value.dropped != nullptr ? value.dropped->whole : of_string(value.text);
    return value.number != nullptr ? of_number(*value.number) : of_literal(value.text.front());
}

string_hasher::string_hasher() {
    auto const& key = hasher::instance().secrets_[hasher::strings];
    XXH3_128bits_reset_withSecret(&state_, key.data(), key.size());
}

void string_hasher::add(std::string_view piece) {
    start_ += piece.substr(0, sizeof(digest) - start_.size());
    XXH3_128bits_update(&state_, piece.data(), piece.size());
}

digest string_hasher::result() const {
    if (start_.size() < sizeof(digest))
        return hasher::instance().of_string(start_);
    XXH128_hash_t const result = XXH3_128bits_digest(&state_);
    return {result.low64, result.high64};
}

} // namespace sluice::detail
