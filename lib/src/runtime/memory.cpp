#include <sluice/memory.hpp>

#include <algorithm>

namespace sluice {
namespace {

constexpr std::uint64_t free_lease_size = 256U << 10U;
constexpr std::uint64_t min_lease_limit = 32U << 20U;

} // namespace

bool memory_pool::try_grow(std::uint64_t from, std::uint64_t to, std::uint64_t limit) {
    // A big share leaves some of the pool, so that small work beside it need not spill or be refused.
    std::uint64_t const usable = to > limit / 16 ? limit - limit / 8 : limit;
    if (used_.fetch_add(to - from) + (to - from) <= usable)
        return true;
    used_ -= to - from;
    return false;
}

bool memory_lease::try_resize(std::uint64_t bytes) {
    std::uint64_t const wanted = bytes - std::min(bytes, free_lease_size);
    if (!pool_ || wanted == charged_)
        return true;
    if (wanted < charged_) {
        pool_->leased_ -= charged_ - wanted;
        pool_->used_ -= charged_ - wanted;
    } else if (pool_->try_grow(charged_, wanted, std::max(pool_->size(), min_lease_limit))) {
        pool_->leased_ += wanted - charged_;
    } else {
        return false;
    }
    charged_ = wanted;
    return true;
}

} // namespace sluice
