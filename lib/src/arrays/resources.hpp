#pragma once

#include <filesystem>
#include <stdexcept>
#include <utility>

#include <sluice/options.hpp>

namespace sluice::detail {

/// The run cannot go on for want of memory, disk or leave to read more.
struct out_of_room : std::runtime_error {
    out_of_room(std::string_view option_name, std::string const& message)
        : std::runtime_error{message}, option{option_name} {}
    std::string_view option; ///< The one that sets the limit.
};

/// Unwinds a run that was asked to stop.
struct interrupted : std::exception {};

/// Where state that grows with the input may go.
struct resources {
    std::shared_ptr<memory_pool> memory;
    std::filesystem::path temp_dir;
    bool may_spill = true;
    std::atomic<bool> is_stopping{false};

    void check_stop() const {
        if (is_stopping.load(std::memory_order_relaxed))
            throw interrupted{};
    }
};

/// A share of a pool.
class memory_claim {
public:
    explicit memory_claim(memory_pool& pool) : pool_{pool} {}
    memory_claim(memory_claim const&) = delete;
    memory_claim& operator=(memory_claim const&) = delete;
    ~memory_claim() { release(); }

    bool try_grow(std::uint64_t bytes) {
        // A big claim leaves some of the pool, so that the small arrays inside a huge one need not spill.
        std::uint64_t const size = pool_.size();
        std::uint64_t const usable = bytes_ + bytes > size / 16 ? size - size / 8 : size;
        if (pool_.used_.fetch_add(bytes) + bytes > usable) {
            pool_.used_ -= bytes;
            return false;
        }
        bytes_ += bytes;
        return true;
    }

    void release() {
        if (bytes_ != 0)
            pool_.used_ -= std::exchange(bytes_, 0);
    }

private:
    memory_pool& pool_;
    std::uint64_t bytes_ = 0;
};

} // namespace sluice::detail
