#include "input/layer.hpp"

#include <fmt/format.h>

#include "input/archive.hpp"
#include "input/binary.hpp"
#include "input/decompressor.hpp"
#include "input/tar_header.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t layer_buffer_size = 128U << 10U;
constexpr unsigned max_layers = 4;
/// An empty tar is two blocks of zeros, padded to the size of its writer's records.
constexpr std::uint64_t max_empty_tar_size = 1U << 20U;

} // namespace

/// Takes what a decompressor gives. Damage often shows as bad JSON long before the checksum comes, so the
/// stream is read to its end also when no more text is wanted.
class layer::drain final : public byte_sink {
public:
    explicit drain(layer& outer) : inner_{*outer.inner_}, output_{outer.output_} {}

    std::span<char> prepare() override {
        is_wanted_ = inner_.wants_more();
        if (is_wanted_)
            return inner_.prepare();
        inner_.buffer_.resize(layer_buffer_size);
        return inner_.buffer_;
    }
    void commit(std::size_t size) override { is_wanted_ ? inner_.commit(size) : output_.skip(size); }

private:
    layer& inner_;
    text_output& output_;
    bool is_wanted_ = true;
};

layer::layer(text_output& output, unsigned depth) : output_{output}, depth_{depth} {}
layer::~layer() = default;

void layer::reset(std::string_view file_name, std::string_view member) {
    restart(member);
    named_ = content_named_by(file_name);
    named_inside_ = content_named_by(without_compression(file_name));
}

void layer::restart(std::string_view member) {
    member_ = member;
    zeros_ = 0;
    mode_ = mode::undecided;
    start_size_ = 0;
    converter_.reset();
    archive_.reset();
    members_.reset();
    if (inner_)
        inner_->restart({});
}

std::uint64_t layer::memory() const {
    return member_.capacity() + (converter_ ? converter_->memory() : 0) +
           (archive_ ? archive_->memory() + members_->memory() : 0) + (inner_ ? inner_->memory() : 0);
}

std::span<char> layer::prepare() {
    if (mode_ == mode::plain)
        return output_.prepare();
    if (mode_ == mode::undecided && start_size_ == 0)
        return start_;
    buffer_.resize(layer_buffer_size);
    return buffer_;
}

void layer::commit(std::size_t size) {
    if (mode_ == mode::plain) {
        output_.commit(size);
    } else if (mode_ == mode::undecided && start_size_ == 0) {
        start_size_ = size;
        write({});
    } else {
        write({buffer_.data(), size});
    }
}

void layer::write(std::string_view bytes) {
    if (mode_ == mode::undecided && start_size_ == 0 && bytes.size() >= signature_size) {
        stream_start const found = identify(bytes.substr(0, signature_size), named_);
        begin(found);
        bytes.remove_prefix(found.mark_size);
    } else if (mode_ == mode::undecided) {
        std::size_t const size = bytes.copy(start_.data() + start_size_, start_.size() - start_size_);
        start_size_ += size;
        bytes.remove_prefix(size);
        std::optional<stream_start> const found =
            start_size_ < start_.size() ? identify_early(held(), named_) : identify(held(), named_);
        if (!found)
            return;
        begin(*found);
    }
    pass_on(bytes);
}

bool layer::wants_more() const {
    return (mode_ != mode::plain && mode_ != mode::transcoding) || output_.wants_more();
}

void layer::pause() {
    if (mode_ == mode::decompressing)
        inner_->pause();
    else if (mode_ == mode::archive)
        members_->pause();
}

/// Before an error ends the stream, the text ahead of it is passed on, however short.
template <class Step>
void layer::unpack(Step const& step) {
    try {
        step();
    } catch (data_error const&) {
        pause();
        throw;
    }
}

void layer::finish() {
    if (mode_ == mode::undecided)
        begin(identify(held(), named_));
    constexpr std::size_t block = tar_header::block_size;
    if (mode_ == mode::zeros && zeros_ >= 2 * block && zeros_ % block == 0) {
        // Outside an archive, an input that gives no text is an error of its own.
        if (!member_.empty())
            output_.warn(in_quotes(member_, 200) +
                         " holds only zeros, so it is an empty tar or has lost its data");
        return;
    }
    if (mode_ == mode::zeros)
        end_zeros();
    if (mode_ == mode::archive) {
        unpack([&] { archive_->finish(); });
        members_->finish();
    } else if (mode_ == mode::decompressing) {
        unpack([&] { converter_->finish(*inner_); });
        output_.skip(0); // The last text that was wanted may have come with more than the limit allows.
        inner_->finish();
    } else {
        if (mode_ == mode::transcoding && wants_more())
            converter_->finish(output_);
        output_.end_text();
    }
}

void layer::begin(stream_start const& found) {
    if (found.format == stream_format::unread)
        throw data_error{found.refusal};
    if (found.format == stream_format::zeros)
        mode_ = mode::zeros;
    else if (found.format == stream_format::text)
        begin_text(found);
    else
        begin_unpacking(found.format);
    if (start_size_ != 0)
        pass_on(held().substr(found.mark_size));
}

void layer::begin_text(stream_start const& found) {
    if (std::string_view const encoding = source_encoding(found, output_.encoding()); !encoding.empty())
        converter_ = make_text_converter(std::string{encoding});
    mode_ = converter_ ? mode::transcoding : mode::plain;
    output_.begin_text(member_);
}

void layer::begin_unpacking(stream_format format) {
    if (depth_ == max_layers)
        throw data_error{fmt::format(
            "the input is packed in more than {} layers of compression and archives; unpack it first",
            max_layers)};
    if (!inner_)
        inner_ = std::make_unique<layer>(output_, depth_ + 1);
    if (format == stream_format::zip || format == stream_format::tar) {
        members_ = std::make_unique<archive_members>(output_, *inner_, member_);
        archive_ = format == stream_format::zip ? make_zip_reader(*members_) : make_tar_reader(*members_);
        mode_ = mode::archive;
    } else {
        inner_->restart(member_);
        inner_->named_ = inner_->named_inside_ = named_inside_;
        converter_ = make_file_decompressor(format);
        mode_ = mode::decompressing;
    }
}

void layer::count_zeros(std::string_view bytes) {
    zeros_ += take_front(bytes, bytes.find_first_not_of('\0')).size();
    if (bytes.empty() && zeros_ <= max_empty_tar_size)
        return;
    end_zeros();
    pass_on(bytes);
}

void layer::end_zeros() {
    if (named_ == named_content::archive)
        throw data_error{"the archive is corrupt: it starts with zeros"};
    begin_text({});
    static constexpr std::array<char, signature_size> some_zeros{};
    for (; zeros_ > some_zeros.size(); zeros_ -= some_zeros.size())
        pass_on({some_zeros.data(), some_zeros.size()});
    pass_on({some_zeros.data(), std::exchange(zeros_, 0)});
}

void layer::pass_on(std::string_view bytes) {
    if (mode_ == mode::zeros)
        return count_zeros(bytes);
    if (mode_ == mode::plain)
        return output_.write(bytes);
    if (mode_ == mode::transcoding)
        converter_->convert(bytes, output_);
    else if (mode_ == mode::decompressing)
        unpack([&] {
            drain out{*this};
            converter_->convert(bytes, out);
        });
    else
        unpack([&] { archive_->write(bytes); });
    output_.count_input(bytes.size());
}

} // namespace sluice::detail
