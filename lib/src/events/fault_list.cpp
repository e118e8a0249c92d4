#include "events/fault_list.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

namespace sluice::detail {
namespace {

constexpr std::size_t faults_in_block = 512;
/// Each fault repeats the names above it. Under long names, fewer make a block: those whose paths take this
/// much.
constexpr std::uint64_t max_paths_in_block = 2U << 20U;
/// Blocks go to disk once they take this much memory.
constexpr std::uint64_t most_block_memory = 1U << 20U;
/// A branch that is not meant must not fill the disk.
constexpr std::uint64_t most_waiting = 20'000'000;

constexpr std::array packed_texts{
    &error::path,    &error::pointer,  &error::code, &error::keyword, &error::schema_location,
    &error::message, &error::expected, &error::got};

/// Calls `visit` with each of a fault's numbers, and stores what it returns.
template <class Visit>
void map_numbers(fault& found, Visit visit) {
    for (std::uint64_t* number : {&found.order.step, &found.order.rank, &found.order.serial, &found.data.line,
                                  &found.data.column, &found.data.offset, &found.tally.array_offset})
        *number = visit(*number);
    found.level = visit(found.level);
    std::uint64_t const label = visit(found.label ? *found.label + 1 : 0);
    found.label = label != 0 ? std::optional{label - 1} : std::nullopt;
    found.starts_at_label = visit(found.starts_at_label ? 1 : 0) != 0;
    found.tally.rule = std::bit_cast<void const*>(visit(std::bit_cast<std::uintptr_t>(found.tally.rule)));
    found.data.indices.resize(visit(found.data.indices.size()));
    for (std::uint64_t& index : found.data.indices)
        index = visit(index);
}

std::size_t shared_start_size(std::string_view left, std::string_view right) {
    std::size_t size = 0;
    for (std::size_t const step : {std::min(left.size(), right.size()), std::size_t{256}, std::size_t{1}})
        while (step != 0 && size + step <= left.size() && left.substr(size, step) == right.substr(size, step))
            size += step;
    return size;
}

/// Neighbours are much alike. So a number is written as its difference from the last one in its place, and a
/// text as the size of the start that it shares with the last, and its rest.
class fault_packing {
public:
    std::string pack(std::span<fault_ptr const> faults) {
        error const nothing;
        error const* before = &nothing;
        for (fault_ptr const& found : faults) {
            place_ = 0;
            map_numbers(*found, [&](std::uint64_t number) {
                put(number ^ std::exchange(last_number(), number));
                return number;
            });
            for (auto const field : packed_texts) {
                std::string const& text = found->data.*field;
                std::size_t const shared = shared_start_size(text, before->*field);
                put(shared);
                put(text.size() - shared);
                bytes_.append(text, shared);
            }
            before = &found->data;
        }
        return std::move(bytes_);
    }

    std::vector<fault_ptr> unpack(std::string bytes) {
        bytes_ = std::move(bytes);
        std::vector<fault_ptr> faults;
        while (at_ != bytes_.size()) {
            fault_ptr found =
                faults.empty() ? std::make_shared<fault>() : std::make_shared<fault>(*faults.back());
            place_ = 0;
            map_numbers(*found, [&](std::uint64_t /*stale*/) { return last_number() ^= take(); });
            for (auto const field : packed_texts) {
                (found->data.*field).resize(take());
                std::size_t const size = take();
                (found->data.*field).append(bytes_, std::exchange(at_, at_ + size), size);
            }
            faults.push_back(std::move(found));
        }
        return faults;
    }

    char read_byte() { return bytes_[at_++]; }

private:
    std::uint64_t& last_number() { return numbers_[std::min(place_++, numbers_.size() - 1)]; }

    void put(std::uint64_t number) {
        std::array<char, longest_varint> digits{};
        std::for_each(digits.data(), put_varint(digits.data(), number), [&](char digit) { bytes_ += digit; });
    }
    std::uint64_t take() { return read_varint(*this); }

    std::string bytes_;
    std::size_t at_ = 0;
    std::array<std::uint64_t, 16> numbers_{};
    std::size_t place_ = 0;
};

bool comes_later(fault_ptr const& left, fault_ptr const& right) {
    return left->order > right->order;
}

} // namespace

struct fault_store::space {
    explicit space(resources given) : allowed{std::move(given)} {}

    resources allowed;
    std::atomic<std::uint64_t> memory = 0;
    memory_claim claim{allowed};
    std::optional<temp_file> file;
    bool has_disk_failed = false;
};

struct fault_block {
    fault_block(std::shared_ptr<fault_store::space> in, std::span<fault_ptr const> sorted)
        : home{std::move(in)}, first{sorted.front()->order}, count{sorted.size()} {}
    fault_block(fault_block const&) = delete;
    fault_block& operator=(fault_block const&) = delete;
    ~fault_block() { home->memory -= bytes.size(); }

    [[nodiscard]] std::vector<fault_ptr> unpack() const {
        std::string packed = bytes;
        if (bytes.empty()) {
            packed.resize(size);
            home->file->read(offset, packed);
        }
        return fault_packing{}.unpack(std::move(packed));
    }

    std::shared_ptr<fault_store::space> home;
    fault_order first;
    std::size_t count;
    std::string bytes; ///< Empty if they are on disk.
    std::uint64_t offset = 0;
    std::size_t size = 0;
    bool is_sent = false;
};

std::shared_ptr<fault_block> fault_store::pack(std::span<fault_ptr const> sorted) {
    std::shared_ptr<space> home = space_.lock();
    if (!home)
        space_ = home = std::make_shared<space>(resources_);
    auto block = std::make_shared<fault_block>(home, sorted);
    std::string bytes = fault_packing{}.pack(sorted);
    if (home->memory + bytes.size() > most_block_memory) {
        if (resources_.await_turn)
            resources_.await_turn();
        try {
            if (resources_.may_spill && !home->has_disk_failed) {
                temp_file& file = home->file ? *home->file : home->file.emplace(home->allowed);
                block->size = bytes.size();
                file.write(block->offset = file.reserve(bytes.size()), bytes);
                return block;
            }
        } catch (limit_error const&) {
            home->has_disk_failed = true;
        }
        if (!home->claim.try_grow_to(home->memory + bytes.size()))
            throw limit_error{
                "memory", "the memory for faults that wait on an alternative is used up, and they cannot be "
                          "spilled to a temporary file; later ones are not listed"};
    }
    home->memory += bytes.size();
    block->bytes = std::move(bytes);
    return block;
}

void fault_list::hold(fault_ptr const& found) {
    held_.push_back(found);
    paths_size_ += found->data.path.size() + found->data.pointer.size();
    ++size_;
}

void fault_list::pack_held(fault_store& store, stage of_faults) {
    // Causes are rare, and stay as they are.
    std::span const packed{std::partition(held_.begin(), held_.end(),
                                          [](fault_ptr const& found) { return bool{found->causes}; }),
                           held_.end()};
    if (packed.empty() || (packed.size() < faults_in_block / 2 && paths_size_ < max_paths_in_block))
        return;
    paths_size_ = 0;
    std::ranges::sort(packed, {}, &fault::order);
    std::vector<fault_ptr> unsent;
    std::ranges::copy_if(packed, std::back_inserter(unsent), [&](fault_ptr const& found) {
        return (of_faults == stage::ready || !found->is_sent) &&
               !(found->has_sent_repeat && *found->has_sent_repeat);
    });
    try {
        if (!unsent.empty())
            blocks_.push_back(store.pack(unsent));
        // One stays, so that a list that has failed is never empty.
        held_.resize(held_.size() - packed.size() + (blocks_.empty() ? 1 : 0));
    } catch (limit_error const& failure) {
        if (of_faults == stage::ready)
            throw;
        overflow_ = std::make_shared<limit_error>(failure);
    }
}

void fault_list::add(fault_ptr const& found, fault_store& store) {
    if (overflow_ || (!held_.empty() && found->order <= held_.back()->order &&
                      std::ranges::find(held_, found) != held_.end()))
        return;
    hold(found);
    if (size_ >= most_waiting)
        overflow_ = std::make_shared<limit_error>(
            "", fmt::format(
                    "{} faults waited on an alternative, and later ones are not listed; put its tag first",
                    most_waiting));
    if (held_.size() >= faults_in_block || paths_size_ >= max_paths_in_block)
        pack_held(store, stage::waiting);
}

void fault_list::add_ready(fault_ptr const& found, fault_store& store) {
    hold(found);
    if (paths_size_ >= max_paths_in_block)
        pack_held(store, stage::ready);
}

void fault_list::add(fault_list const& more, fault_store& store) {
    if (overflow_)
        return;
    for (auto const& block : more.blocks_) {
        if (blocks_.empty() || block->first > blocks_.back()->first ||
            std::ranges::find(blocks_, block) == blocks_.end()) {
            blocks_.push_back(block);
            size_ += block->count;
        }
    }
    for (fault_ptr const& found : more.held_)
        add(found, store);
    share_overflow(more);
}

void fault_list::copy_unsent_to(fault_list& ready, fault_store& store) const {
    for (fault_ptr const& found : held_)
        if (!std::exchange(found->is_sent, true))
            ready.add_ready(found, store);
    for (auto const& block : blocks_) {
        if (!std::exchange(block->is_sent, true)) {
            ready.blocks_.push_back(block);
            ++ready.size_;
        }
    }
    ready.share_overflow(*this);
}

void fault_list::clear() {
    held_.clear();
    blocks_.clear();
    size_ = paths_size_ = 0;
    overflow_.reset();
}

fault_ptr fault_list::front() const {
    return blocks_.empty() ? *std::ranges::min_element(held_, {}, &fault::order) : reader{*this}.next();
}

fault_list::reader::reader(fault_list const& list) : heap_{list.held_}, unloaded_{list.blocks_} {
    std::ranges::make_heap(heap_, comes_later);
    std::ranges::sort(unloaded_, std::greater{}, &fault_block::first);
}

void fault_list::reader::load_due_blocks() {
    for (; !unloaded_.empty() && (heap_.empty() || unloaded_.back()->first < heap_.front()->order);
         unloaded_.pop_back()) {
        for (fault_ptr& found : unloaded_.back()->unpack()) {
            heap_.push_back(std::move(found));
            std::ranges::push_heap(heap_, comes_later);
        }
    }
}

fault_ptr fault_list::reader::next() {
    for (load_due_blocks(); !heap_.empty(); load_due_blocks()) {
        std::ranges::pop_heap(heap_, comes_later);
        fault_ptr found = std::move(heap_.back());
        heap_.pop_back();
        if (!of_step_.empty() && of_step_.front()->order.step != found->order.step)
            of_step_.clear();
        if (std::ranges::none_of(of_step_, [&](fault_ptr const& told) { return found->repeats(*told); }))
            return of_step_.emplace_back(std::move(found));
    }
    return nullptr;
}

} // namespace sluice::detail
