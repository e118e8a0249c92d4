#include "input/zip_member.hpp"

#include <fmt/format.h>

#include "input/binary.hpp"

namespace sluice::detail {

zip_member::zip_member(zip_entry entry, archive_members& members)
    : entry_{std::move(entry)}, members_{members} {
    std::string const name = entry_.decoded_name();
    // Some Windows programs write backslashes.
    if (name.ends_with('/') || (name.ends_with('\\') && entry_.size == 0))
        members_.begin_other(name);
    else
        members_.begin_file(name);
    choose_method();
    if (entry_.has_descriptor())
        state_ = decompressor_ ? state::delimited_data : state::searched_data;
    else if (entry_.compressed_size == 0)
        end();
}

void zip_member::choose_method() {
    constexpr unsigned aes = 99;
    constexpr unsigned strong_encryption = 0x40;
    if (entry_.is_encrypted())
        return refuse("is encrypted", entry_.method == aes || (entry_.flags & strong_encryption) != 0
                                          ? "7z e -so -pPASSWORD"
                                          : "unzip -p -P PASSWORD");
    switch (entry_.method) {
    case 0: break;
    case 8: decompressor_ = make_inflater(/*is_gzip=*/false); break;
    case 9: return refuse("is compressed with Deflate64", "unzip -p");
    case 12: decompressor_ = make_decompressor(codec::bzip2); break;
    case 14:
        if (!entry_.has_lzma_end_mark() && entry_.has_descriptor())
            return refuse("is LZMA with neither a size nor an end mark", "7z e -so");
        decompressor_ = make_zip_lzma_decompressor(entry_.has_lzma_end_mark() ? UINT64_MAX : entry_.size);
        break;
    case 20:
    case 93: decompressor_ = make_decompressor(codec::zstd); break;
    case 95: decompressor_ = make_decompressor(codec::xz); break;
    case 98: return refuse("is compressed with PPMd", "7z e -so");
    default: return refuse(fmt::format("is compressed with method {}", entry_.method), "7z e -so");
    }
}

void zip_member::refuse(std::string_view what, std::string_view command) {
    is_readable_ = false;
    members_.refuse(
        fmt::format("this member {}; pipe it in: {} FILE MEMBER | sluice validate SCHEMA", what, command));
}

void zip_member::commit(std::size_t size) {
    crc_ = update_crc(crc_, {buffer_.data(), size});
    size_ += size;
    members_.commit(size);
}

void zip_member::write(std::string_view bytes) {
    crc_ = update_crc(crc_, bytes);
    size_ += bytes.size();
    members_.write(bytes);
}

void zip_member::read(std::string_view& bytes) {
    switch (state_) {
    case state::sized_data: return read_sized(bytes);
    case state::delimited_data: return read_delimited(bytes);
    case state::searched_data: return search_for_descriptor(bytes);
    default: return read_descriptor(bytes);
    }
}

void zip_member::read_sized(std::string_view& bytes) {
    std::string_view const data = take_front(bytes, entry_.compressed_size - compressed_size_);
    compressed_size_ += data.size();
    if (is_readable_ && decompressor_)
        decompress_sized(data);
    else
        write(data);
    if (compressed_size_ == entry_.compressed_size)
        end();
}

void zip_member::decompress_sized(std::string_view data) {
    try {
        // Padding after a whole stream does no harm, and zstd may have many frames.
        while (!data.empty() && (!is_stream_whole_ || (size_ < entry_.size && decompressor_->restart())))
            is_stream_whole_ = decompressor_->decompress(data, *this);
    } catch (data_error const& error) {
        is_readable_ = false;
        members_.fail(error.what());
    }
}

void zip_member::read_delimited(std::string_view& bytes) {
    std::size_t const offered = bytes.size();
    is_stream_whole_ = decompressor_->decompress(bytes, *this);
    compressed_size_ += offered - bytes.size();
    if (is_stream_whole_) {
        window_ = decompressor_->excess();
        compressed_size_ -= window_.size();
        state_ = state::descriptor;
    }
}

void zip_member::search_for_descriptor(std::string_view& bytes) {
    constexpr std::size_t step = 4096; // What lies past the descriptor is copied back.
    window_ += take_front(bytes, step);
    std::string_view const window = window_;
    std::size_t at = window.find('P');
    for (; at != std::string_view::npos; at = window.find('P', at + 1)) {
        std::string_view const rest = window.substr(at);
        if (!zip_descriptor::signature.starts_with(rest.substr(0, zip_descriptor::signature.size())))
            continue;
        if (rest.size() < zip_descriptor::look_ahead)
            break;
        std::uint64_t const size = compressed_size_ + at;
        auto const text_size = is_readable_ ? std::optional{size} : std::nullopt;
        if (auto const found = zip_descriptor::match(rest, entry_.is_zip64, size, text_size)) {
            compressed_size_ = size;
            write(window.substr(0, at));
            return end_at(*found, at);
        }
    }
    std::string_view const data = window.substr(0, at);
    compressed_size_ += data.size();
    write(data);
    window_.erase(0, data.size());
}

void zip_member::read_descriptor(std::string_view& bytes) {
    if (!fill_record(window_, zip_descriptor::look_ahead, bytes))
        return;
    auto const found = zip_descriptor::match(window_, entry_.is_zip64, compressed_size_, size_);
    if (!found)
        throw_corrupt_zip("a member does not have the size that is stated after it");
    end_at(*found, 0);
}

void zip_member::end_at(zip_descriptor const& descriptor, std::size_t at) {
    window_.erase(0, at + descriptor.length);
    entry_.crc = descriptor.crc;
    entry_.size = descriptor.size;
    entry_.compressed_size = compressed_size_;
    end();
}

void zip_member::end() {
    state_ = state::ended;
    if (!is_readable_)
        return;
    if (size_ != entry_.size || (decompressor_ && compressed_size_ != 0 && !is_stream_whole_))
        members_.fail("this member is corrupt: it does not have its stated size");
    else if (crc_ != entry_.crc)
        members_.fail("this member is corrupt: its checksum does not match");
    else
        members_.end();
}

} // namespace sluice::detail
