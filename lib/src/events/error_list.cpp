#include "events/error_list.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

/// The errors of a branch that may yet be dismissed must not fill the disk.
constexpr std::uint64_t max_waiting = 20'000'000;
constexpr std::size_t errors_in_block = 512;
/// Each error repeats the names above it, so a block also ends when its paths take this much.
constexpr std::uint64_t max_paths_in_block = 2U << 20U;
/// Deep errors are read again by each enclosing group until they are packed, so their first blocks are small.
std::uint64_t paths_in_block(std::uint64_t list_size) {
    return std::clamp(list_size * 128, max_paths_in_block / 16, max_paths_in_block);
}

} // namespace

void error_list::pack_held(error_store& store) {
    // The packed form has no room for `causes`, so the few errors that have them stay unpacked.
    auto const has_causes = [](error_ptr const& found) { return bool{found->causes}; };
    std::span const packed{std::partition(held_.begin(), held_.end(), has_causes), held_.end()};
    if (packed.empty() || (packed.size() < errors_in_block / 2 && paths_size_ < paths_in_block(size_)))
        return;
    paths_size_ = 0;
    std::ranges::sort(packed, {}, order_of);
    blocks_.insert(store.pack(packed));
    held_.resize(held_.size() - packed.size());
}

void error_list::add(error_ptr const& found, error_store& store) {
    if (overflow_ || (!held_.empty() && found->site.order <= held_.back()->site.order &&
                      std::ranges::find(held_, found) != held_.end()))
        return;
    hold(found);
    if (size_ >= max_waiting)
        overflow_ = std::make_shared<limit_error>(
            "", std::to_string(max_waiting) +
                    " errors waited on an alternative, and later ones are not listed; put its tag first");
    try {
        if (held_.size() >= errors_in_block || paths_size_ >= paths_in_block(size_))
            pack_held(store);
    } catch (limit_error const& failure) { // The branch may yet be dismissed, so this is no failure yet.
        overflow_ = std::make_shared<limit_error>(failure);
    }
}

void error_list::add_ready(error_ptr const& found, error_store& store) {
    if (std::exchange(found->is_queued, true))
        return;
    hold(found);
    if (paths_size_ >= max_paths_in_block)
        pack_held(store);
}

void error_list::add(error_list const& more, error_store& store) {
    if (overflow_)
        return;
    for (block_ptr const& block : more.blocks_)
        add_block(block);
    for (error_ptr const& found : more.held_)
        add(found, store);
    share_overflow(more);
}

error_list error_list::take_common_blocks(std::span<error_list const* const> lists) {
    error_list common;
    for (block_ptr const& block : blocks_)
        if (std::ranges::all_of(lists, [&](error_list const* list) { return list->blocks_.contains(block); }))
            common.add_block(block);
    std::erase_if(blocks_, [&](block_ptr const& block) { return common.blocks_.contains(block); });
    size_ -= common.size_;
    return common;
}

void error_list::copy_unqueued_to(error_list& ready, error_store& store) const {
    for (error_ptr const& found : held_)
        ready.add_ready(found, store);
    for (block_ptr const& block : blocks_)
        if (!std::exchange(block->is_queued, true))
            ready.add_block(block);
    ready.share_overflow(*this);
}

error_list::reader::reader(error_list const& list) : unloaded_{list.blocks_.rbegin(), list.blocks_.rend()} {
    heap_.reserve(list.held_.size());
    for (error_ptr const& found : list.held_)
        heap_.push_back({found, nullptr});
    std::ranges::make_heap(heap_, std::less{});
}

void error_list::reader::push_next_of(std::shared_ptr<block_reader> const& source) {
    if (error_ptr found = source ? source->next() : nullptr) {
        heap_.push_back({std::move(found), source});
        std::ranges::push_heap(heap_, std::less{});
    }
}

void error_list::reader::load_due_blocks() {
    for (; !unloaded_.empty() && (heap_.empty() || unloaded_.back()->first < order_of(heap_.front().found));
         unloaded_.pop_back())
        push_next_of(std::make_shared<block_reader>(unloaded_.back()));
}

error_ptr error_list::reader::next() {
    for (load_due_blocks(); !heap_.empty(); load_due_blocks()) {
        std::ranges::pop_heap(heap_, std::less{});
        error_ptr found = std::move(heap_.back().found);
        last_source_ = std::move(heap_.back().source);
        heap_.pop_back();
        push_next_of(last_source_);
        if (!of_moment_.empty() && order_of(of_moment_.front()).moment != order_of(found).moment)
            of_moment_.clear();
        if (std::ranges::none_of(of_moment_, [&](error_ptr const& told) { return found->repeats(*told); }))
            return of_moment_.emplace_back(std::move(found));
    }
    return nullptr;
}

void error_list::reader::skip_towards(error_moment moment) {
    auto const begun = std::ranges::partition_point(
        unloaded_, [&](block_ptr const& block) { return block->first.moment >= moment; });
    error_moment latest;
    for (block_ptr const& block : std::span{begun, unloaded_.end()})
        latest = block->last_moment < moment ? std::max(latest, block->last_moment) : latest;
    auto const is_passed = [&](block_ptr const& block) { return block->last_moment < latest; };
    unloaded_.erase(std::remove_if(begun, unloaded_.end(), is_passed), unloaded_.end());
}

} // namespace sluice::detail
