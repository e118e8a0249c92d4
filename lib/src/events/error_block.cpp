#include "events/error_block.hpp"

#include <algorithm>
#include <bit>

namespace sluice::detail {
namespace {

/// Blocks go to disk once they take this much memory.
constexpr std::uint64_t max_block_memory = 1U << 20U;

template <class Error>
auto texts_of(Error& found) {
    return std::array{&found.path.path, &found.path.pointer, &found.text.message, &found.text.expected,
                      &found.text.got};
}

std::size_t shared_start_size(std::string_view left, std::string_view right) {
    std::size_t size = 0;
    for (std::size_t const step : {std::min(left.size(), right.size()), std::size_t{256}, std::size_t{1}})
        while (step != 0 && size + step <= left.size() && left.substr(size, step) == right.substr(size, step))
            size += step;
    return size;
}

// Neighbours are much alike. So a word is packed as its XOR with that of the error before, and a text
// as the size of the start that it shares with the last, and its rest.

std::string pack_errors(std::span<error_ptr const> errors, std::vector<sent_flag::page_ptr>& pages) {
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
        auto const page = std::ranges::find(pages, found->sent.bits);
        put(static_cast<std::uint64_t>(page - pages.begin()));
        if (page == pages.end())
            pages.push_back(found->sent.bits);
        put(found->sent.index);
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

} // namespace

error_block::error_block(std::shared_ptr<block_space> in, std::span<error_ptr const> sorted)
    : home{std::move(in)}, first{order_of(sorted.front())}, last_moment{order_of(sorted.back()).moment},
      error_count{sorted.size()} {
    std::string_view common = sorted.front()->path.pointer;
    for (error_ptr const& found : sorted)
        common = common.substr(0, shared_start_size(common, found->path.pointer));
    common_pointer_size = common.size();
}

block_ptr error_store::pack(std::span<error_ptr const> sorted) {
    std::shared_ptr<block_space> home = space_.lock();
    if (!home)
        space_ = home = std::make_shared<block_space>(resources_);
    auto block = std::make_shared<error_block>(home, sorted);
    std::string bytes = pack_errors(sorted, block->pages);
    if (home->memory + bytes.size() > max_block_memory) {
        if (resources_.await_turn)
            resources_.await_turn();
        try {
            if (resources_.may_spill && !home->has_disk_failed) {
                temp_file& file = home->file ? *home->file : home->file.emplace(home->resources);
                block->size_in_file = bytes.size();
                file.write(block->file_offset = file.reserve(bytes.size()), bytes);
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

block_reader::block_reader(block_ptr block) : block_{std::move(block)}, bytes_{block_->bytes} {
    if (bytes_.empty()) {
        bytes_.resize(block_->size_in_file);
        block_->home->file->read(block_->file_offset, bytes_);
    }
}

error_ptr block_reader::next() {
    if (read_ == bytes_.size())
        return nullptr;
    for (std::uint64_t& word : words_)
        word ^= read_varint(*this);
    auto const part = std::bit_cast<fixed_part>(words_);
    last_.head = part.head;
    last_.site = part.site;
    last_.sent = {block_->pages[read_varint(*this)], read_varint(*this)};
    for (std::string* text : texts_of(last_)) {
        text->resize(read_varint(*this));
        std::size_t const size = read_varint(*this);
        text->append(bytes_, std::exchange(read_, read_ + size), size);
    }
    return std::make_shared<pending_error>(last_);
}

} // namespace sluice::detail
