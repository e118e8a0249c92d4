#include "events/error_list.hpp"

#include <algorithm>
#include <bit>

#include <boost/core/noncopyable.hpp>

namespace sluice::detail {
namespace {

constexpr std::size_t errors_in_block = 512;
/// Each error repeats the names above it, so a block also ends when its paths take this much.
constexpr std::uint64_t max_paths_in_block = 2U << 20U;
/// Blocks go to disk once they take this much memory.
constexpr std::uint64_t max_block_memory = 1U << 20U;
/// The errors of a branch that may yet be dismissed must not fill the disk.
constexpr std::uint64_t max_waiting = 20'000'000;

template <class Error>
auto texts_of(Error& found) {
    return std::array{&found.path.path, &found.path.pointer, &found.text.message, &found.text.expected,
                      &found.text.got};
}

/// All of an error but its texts. It is packed as plain words, and only this process unpacks it.
struct fixed_part {
    error_head head;
    error_site site;
};
using fixed_words = std::array<std::uint64_t, sizeof(fixed_part) / sizeof(std::uint64_t)>;

std::size_t shared_start_size(std::string_view left, std::string_view right) {
    std::size_t size = 0;
    for (std::size_t const step : {std::min(left.size(), right.size()), std::size_t{256}, std::size_t{1}})
        while (step != 0 && size + step <= left.size() && left.substr(size, step) == right.substr(size, step))
            size += step;
    return size;
}

// Neighbours are much alike. So a word is packed as its difference from the last one in its place, and a text
// as the size of the start that it shares with the last, and its rest.

std::string pack_errors(std::span<error_ptr const> errors) {
    std::string bytes;
    auto const put = [&](std::uint64_t number) {
        std::array<char, max_varint_size> digits{};
        bytes.append(digits.data(), put_varint(digits.data(), number));
    };
    pending_error const nothing{};
    pending_error const* before = &nothing;
    fixed_words last{};
    for (error_ptr const& found : errors) {
        fixed_part const part{found->head, found->site};
        fixed_words words{};
        std::memcpy(words.data(), &part, sizeof words);
        for (std::size_t i = 0; i < words.size(); ++i)
            put(words[i] ^ std::exchange(last[i], words[i]));
        auto const texts = texts_of(*found);
        for (std::size_t i = 0; i < texts.size(); ++i) {
            std::size_t const shared = shared_start_size(*texts[i], *texts_of(*before)[i]);
            put(shared);
            put(texts[i]->size() - shared);
            bytes.append(*texts[i], shared);
        }
        before = found.get();
    }
    return bytes;
}

std::vector<error_ptr> unpack_errors(std::string_view bytes) {
    struct source {
        std::string_view rest;
        char read_byte() { return std::exchange(rest, rest.substr(1)).front(); }
    } in{bytes};
    std::vector<error_ptr> errors;
    for (fixed_words words{}; !in.rest.empty();) {
        error_ptr found = errors.empty() ? std::make_shared<pending_error>()
                                         : std::make_shared<pending_error>(*errors.back());
        for (std::uint64_t& word : words)
            word ^= read_varint(in);
        auto const part = std::bit_cast<fixed_part>(words);
        found->head = part.head;
        found->site = part.site;
        for (std::string* text : texts_of(*found)) {
            text->resize(read_varint(in));
            std::size_t const size = read_varint(in);
            text->append(std::exchange(in.rest, in.rest.substr(size)).substr(0, size));
        }
        errors.push_back(std::move(found));
    }
    return errors;
}

} // namespace

struct error_store::space {
    explicit space(run_resources given) : resources{std::move(given)} {}

    run_resources resources;
    std::atomic<std::uint64_t> memory = 0;
    memory_claim claim{resources};
    std::optional<temp_file> file;
    bool has_disk_failed = false;
};

struct error_block : boost::noncopyable {
    error_block(std::shared_ptr<error_store::space> in, std::span<error_ptr const> sorted)
        : home{std::move(in)}, first{sorted.front()->site.order}, count{sorted.size()} {}
    ~error_block() { home->memory -= bytes.size(); }

    [[nodiscard]] std::vector<error_ptr> unpack() const {
        if (!bytes.empty())
            return unpack_errors(bytes);
        std::string packed(size, '\0');
        home->file->read(offset, packed);
        return unpack_errors(packed);
    }

    std::shared_ptr<error_store::space> home;
    error_order first;
    std::size_t count;
    std::string bytes; ///< Empty if they are on disk.
    std::uint64_t offset = 0;
    std::size_t size = 0;
    bool is_sent = false;
};

std::shared_ptr<error_block> error_store::pack(std::span<error_ptr const> sorted) {
    std::shared_ptr<space> home = space_.lock();
    if (!home)
        space_ = home = std::make_shared<space>(resources_);
    auto block = std::make_shared<error_block>(home, sorted);
    std::string bytes = pack_errors(sorted);
    if (home->memory + bytes.size() > max_block_memory) {
        if (resources_.await_turn)
            resources_.await_turn();
        try {
            if (resources_.may_spill && !home->has_disk_failed) {
                temp_file& file = home->file ? *home->file : home->file.emplace(home->resources);
                block->size = bytes.size();
                file.write(block->offset = file.reserve(bytes.size()), bytes);
                return block;
            }
        } catch (limit_error const&) {
            home->has_disk_failed = true;
        }
        if (!home->claim.try_grow_to(home->memory + bytes.size()))
            throw limit_error{
                "memory", "the memory for errors that wait on an alternative is used up, and they cannot be "
                          "spilled to a temporary file; later ones are not listed"};
    }
    home->memory += bytes.size();
    block->bytes = std::move(bytes);
    return block;
}

void error_list::pack_held(error_store& store, stage of_errors) {
    // The packed form has no room for `causes`, so the few errors that have them stay unpacked.
    auto const has_causes = [](error_ptr const& found) { return bool{found->causes}; };
    std::span const packed{std::partition(held_.begin(), held_.end(), has_causes), held_.end()};
    if (packed.empty() || (packed.size() < errors_in_block / 2 && paths_size_ < max_paths_in_block))
        return;
    paths_size_ = 0;
    std::ranges::sort(packed, {}, order_of);
    // A packed copy is no longer linked to its repeats, so it is told now whether the listener has heard one.
    std::vector<error_ptr> copies;
    for (error_ptr const& found : packed) {
        bool const is_told = (of_errors == stage::waiting && found->is_sent) || found->is_repeat_sent();
        copies.push_back(is_told ? std::make_shared<pending_error>(*found) : found);
        copies.back()->site.was_reported = found->site.was_reported || is_told;
    }
    try {
        blocks_.push_back(store.pack(copies));
        held_.resize(held_.size() - packed.size());
    } catch (limit_error const& failure) {
        if (of_errors == stage::ready)
            throw;
        overflow_ = std::make_shared<limit_error>(failure);
    }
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
    if (held_.size() >= errors_in_block || paths_size_ >= max_paths_in_block)
        pack_held(store, stage::waiting);
}

void error_list::add_ready(error_ptr const& found, error_store& store) {
    if (std::exchange(found->is_sent, true))
        return;
    hold(found);
    if (paths_size_ >= max_paths_in_block)
        pack_held(store, stage::ready);
}

void error_list::add(error_list const& more, error_store& store) {
    if (overflow_)
        return;
    for (auto const& block : more.blocks_) {
        if (blocks_.empty() || block->first > blocks_.back()->first ||
            std::ranges::find(blocks_, block) == blocks_.end()) {
            blocks_.push_back(block);
            size_ += block->count;
        }
    }
    for (error_ptr const& found : more.held_)
        add(found, store);
    share_overflow(more);
}

void error_list::copy_unsent_to(error_list& ready, error_store& store) const {
    for (error_ptr const& found : held_)
        ready.add_ready(found, store);
    for (auto const& block : blocks_) {
        if (!std::exchange(block->is_sent, true)) {
            ready.blocks_.push_back(block);
            ++ready.size_;
        }
    }
    ready.share_overflow(*this);
}

error_list::reader::reader(error_list const& list) : heap_{list.held_}, unloaded_{list.blocks_} {
    std::ranges::make_heap(heap_, std::greater{}, order_of);
    std::ranges::sort(unloaded_, std::greater{}, &error_block::first);
}

void error_list::reader::load_due_blocks() {
    for (; !unloaded_.empty() && (heap_.empty() || unloaded_.back()->first < heap_.front()->site.order);
         unloaded_.pop_back()) {
        for (error_ptr& found : unloaded_.back()->unpack()) {
            heap_.push_back(std::move(found));
            std::ranges::push_heap(heap_, std::greater{}, order_of);
        }
    }
}

error_ptr error_list::reader::next() {
    for (load_due_blocks(); !heap_.empty(); load_due_blocks()) {
        std::ranges::pop_heap(heap_, std::greater{}, order_of);
        error_ptr found = std::move(heap_.back());
        heap_.pop_back();
        keep_only_moment(of_moment_, found->site.order.moment);
        if (std::ranges::none_of(of_moment_, [&](error_ptr const& told) { return found->repeats(*told); }))
            return of_moment_.emplace_back(std::move(found));
    }
    return nullptr;
}

} // namespace sluice::detail
