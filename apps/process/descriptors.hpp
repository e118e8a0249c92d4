#pragma once

#include <cerrno>
#include <utility>

#include <unistd.h>

namespace sluice::app {

/// Closes its descriptor, if that is not negative, and leaves `errno` as it was.
class owned_descriptor {
public:
    explicit owned_descriptor(int descriptor = -1) : descriptor_{descriptor} {}
    owned_descriptor(owned_descriptor&& other) noexcept : descriptor_{other.release()} {}
    owned_descriptor& operator=(owned_descriptor&& other) noexcept {
        std::swap(descriptor_, other.descriptor_);
        return *this;
    }
    ~owned_descriptor() {
        int const earlier_failure = errno;
        if (is_open())
            close(descriptor_);
        errno = earlier_failure;
    }

    [[nodiscard]] int get() const { return descriptor_; }
    [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
    int release() { return std::exchange(descriptor_, -1); }

private:
    int descriptor_;
};

/// Puts a placeholder on each standard descriptor that is closed, or else the next file opened would take its
/// number, and messages would land there. Call it first. Throws if it cannot.
void reserve_standard_descriptors();

// These throw if the parent left the stream closed, or open the wrong way.
void require_standard_input();
void require_standard_output();

} // namespace sluice::app
