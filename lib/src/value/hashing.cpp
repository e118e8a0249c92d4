#include "value/hashing.hpp"

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <system_error>

#include <unistd.h>

namespace sluice::detail {

hasher const& hasher::of_process() {
    static hasher const shared{random_key()};
    return shared;
}

std::string hasher::random_key() {
    std::string key(sizeof secrets_, '\0');
    for (std::size_t at = 0; at < key.size(); at += sizeof(secret))
        if (getentropy(key.data() + at, sizeof(secret)) != 0)
            throw std::system_error{errno, std::generic_category(), "cannot get a random hash key"};
    return key;
}

hasher::hasher(std::string_view key) {
    if (key.size() != sizeof secrets_)
        throw std::invalid_argument{"the hash key has the wrong size"};
    std::memcpy(secrets_.data(), key.data(), key.size());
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

string_hasher::string_hasher(hasher const& hashes) : hashes_{hashes} {
    auto const& key = hashes.secrets_[hasher::strings];
    XXH3_128bits_reset_withSecret(&state_, key.data(), key.size());
}

void string_hasher::add(std::string_view piece) {
    start_ += piece.substr(0, sizeof(digest) - start_.size());
    XXH3_128bits_update(&state_, piece.data(), piece.size());
}

digest string_hasher::result() const {
    if (hasher::is_short(start_))
        return hashes_.of_string(start_);
    XXH128_hash_t const result = XXH3_128bits_digest(&state_);
    return {result.low64, result.high64};
}

} // namespace sluice::detail
