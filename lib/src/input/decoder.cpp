#include "input/decoder.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "input/decompressor.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t longest_signature = 8;
constexpr std::size_t room_before_deciding = 512;
constexpr std::size_t room_for_conversion = 128U << 10U;

struct signature {
    std::string_view bytes; ///< `?` stands for any byte.
    std::string_view name;
    std::string_view unpack_command = {};
};

constexpr std::array archives{
    signature{"\x1F\x8B", "gzip"},
    signature{"\x28\xB5\x2F\xFD", "zstd"},
    signature{"?\x2A\x4D\x18", "zstd"}, // A skippable frame, which pzstd writes first.
    signature{"PK\x03\x04", "zip", "unzip -p"},
    signature{"\xFD"
              "7zXZ",
              "xz", "xz -dc"},
    signature{"BZh?1AY", "bzip2", "bzip2 -dc"},
    signature{"\x04\x22\x4D\x18", "lz4", "lz4 -dc"},
    signature{"7z\xBC\xAF\x27\x1C", "7z", "7z e -so"},
};

constexpr std::array marked_encodings{
    signature{"\xFF\xFE\0\0"sv, "UTF-32LE"}, signature{"\0\0\xFE\xFF"sv, "UTF-32BE"},
    signature{"\xFF\xFE", "UTF-16LE"},       signature{"\xFE\xFF", "UTF-16BE"},
    signature{byte_order_mark, "UTF-8"},
};

// JSON starts with an ASCII character, so its zero bytes give the encoding away.
constexpr std::array unmarked_encodings{
    signature{"\0\0\0?"sv, "UTF-32BE"},
    signature{"?\0\0\0"sv, "UTF-32LE"},
    signature{"\0?"sv, "UTF-16BE"},
    signature{"?\0"sv, "UTF-16LE"},
};

/// Sets `found` to the first signature that matches. Returns false if it takes more bytes to tell.
bool match(std::span<signature const> signatures, std::string_view start, bool is_all,
           signature const*& found) {
    for (signature const& candidate : signatures) {
        std::size_t const size = std::min(start.size(), candidate.bytes.size());
        if (!std::ranges::equal(candidate.bytes.substr(0, size), start.substr(0, size),
                                [](char wanted, char got) { return wanted == '?' || wanted == got; }))
            continue;
        if (size == candidate.bytes.size()) {
            found = &candidate;
            return true;
        }
        if (!is_all)
            return false;
    }
    return true;
}

bool detect_archive(std::string_view start, bool is_all, treatment& chosen) {
    signature const* found = nullptr;
    if (!match(archives, start, is_all, found))
        return false;
    if (found != nullptr && !found->unpack_command.empty())
        throw decode_error{fmt::format("the input is {} data; pipe it in: {} FILE | sluice validate SCHEMA",
                                       found->name, found->unpack_command)};
    if (found != nullptr)
        chosen.conversion =
            make_file_decompressor(found->name == "gzip" ? stream_format::gzip : stream_format::zstd_or_lz4);
    return true;
}

bool detect_encoding(std::string_view start, bool is_all, std::string const& named, treatment& chosen) {
    signature const* found = nullptr;
    if (!match(marked_encodings, start, is_all, found) ||
        (found == nullptr && !match(unmarked_encodings, start, is_all, found)))
        return false;
    std::string const encoding = found != nullptr ? std::string{found->name} : named;
    if (!encoding.empty() && encoding != "UTF-8")
        chosen.conversion = make_text_converter(encoding);
    return true;
}

bool detect_mark(std::string_view start, bool is_all, treatment& chosen) {
    chosen.skipped = start.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
    return is_all || chosen.skipped != 0 || !byte_order_mark.starts_with(start);
}

} // namespace

std::span<char> detecting_stage::prepare() {
    if (passes_through())
        return next_.prepare();
    room_.resize(is_decided_ ? room_for_conversion : room_before_deciding);
    return room_;
}

void detecting_stage::commit(std::size_t size) {
    if (passes_through())
        next_.commit(size);
    else
        take({room_.data(), size});
}

void detecting_stage::take(std::string_view bytes) {
    if (!is_decided_) {
        std::string_view const more = bytes.substr(0, longest_signature);
        start_ += more;
        bytes.remove_prefix(more.size());
        decide(false);
    }
    if (conversion_)
        conversion_->convert(bytes, next_);
    else
        next_.write(bytes);
}

void detecting_stage::decide(bool is_all) {
    treatment chosen;
    if (!detect_(start_, is_all, chosen))
        return;
    is_decided_ = true;
    conversion_ = std::move(chosen.conversion);
    take(std::string_view{start_}.substr(chosen.skipped));
}

void detecting_stage::finish() {
    if (!is_decided_)
        decide(true);
    if (conversion_ && wants_more())
        conversion_->finish(next_);
}

void detecting_stage::reset() {
    start_.clear();
    is_decided_ = false;
    conversion_.reset();
}

decoder::decoder(std::string encoding, byte_sink& out)
    : unmarking_{detect_mark, out}, transcoding_{[named = std::move(encoding)](
                                                     std::string_view start, bool is_all, treatment& chosen) {
                                                     return detect_encoding(start, is_all, named, chosen);
                                                 },
                                                 unmarking_},
      unpacking_{detect_archive, transcoding_} {}

void decoder::finish() {
    for (detecting_stage* stage : {&unpacking_, &transcoding_, &unmarking_})
        stage->finish();
}

void decoder::reset() {
    for (detecting_stage* stage : {&unpacking_, &transcoding_, &unmarking_})
        stage->reset();
}

} // namespace sluice::detail
