#include "input/layer.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t layer_buffer_size = 128U << 10U;
constexpr unsigned deepest_packing = 4;

} // namespace

layer::layer(text_output& output, unsigned depth) : output_{output}, depth_{depth} {}
layer::~layer() = default;

void layer::reset(std::string_view member) {
    member_ = member;
    mode_ = mode::undecided;
    start_size_ = 0;
    converter_.reset();
}

std::span<char> layer::prepare() {
    if (mode_ == mode::plain)
        return output_.sink().prepare();
    if (mode_ == mode::undecided && start_size_ == 0)
        return start_;
    buffer_.resize(layer_buffer_size);
    return buffer_;
}

void layer::commit(std::size_t size) {
    if (mode_ == mode::plain) {
        output_.count(size);
        output_.sink().commit(size);
    } else if (mode_ == mode::undecided && start_size_ == 0) {
        start_size_ = size;
        write({});
    } else {
        write({buffer_.data(), size});
    }
}

void layer::write(std::string_view bytes) {
    if (mode_ == mode::undecided && start_size_ == 0 && bytes.size() >= signature_size) {
        stream_start const found = identify(bytes.substr(0, signature_size));
        begin(found);
        bytes.remove_prefix(found.mark_size);
    } else if (mode_ == mode::undecided) {
        std::size_t const size = bytes.copy(start_.data() + start_size_, start_.size() - start_size_);
        start_size_ += size;
        bytes.remove_prefix(size);
        if (start_size_ < start_.size())
            return;
        begin(identify(held()));
    }
    pass_on(bytes);
}

bool layer::wants_more() const {
    switch (mode_) {
    case mode::plain:
    case mode::transcoding: return output_.sink().wants_more();
    case mode::decompressing: return inner_->wants_more();
    default: return true;
    }
}

void layer::pause() {
    if (mode_ == mode::undecided)
        if (std::optional<stream_start> const found = identify_early(held()))
            begin(*found);
    if (mode_ == mode::decompressing)
        inner_->pause();
}

void layer::finish() {
    if (mode_ == mode::undecided)
        begin(identify(held()));
    if (mode_ == mode::decompressing) {
        if (wants_more())
            converter_->finish(*inner_);
        return inner_->finish();
    }
    if (mode_ == mode::transcoding && wants_more())
        converter_->finish(output_.sink());
    output_.end_text();
}

void layer::begin(stream_start const& found) {
    if (found.format != stream_format::text && depth_ == deepest_packing)
        throw format_error{"the input is packed too deep"};
    switch (found.format) {
    case stream_format::text:
        if (std::string_view const encoding = source_encoding(found, output_.encoding()); !encoding.empty())
            converter_ = make_text_converter(std::string{encoding});
        mode_ = converter_ ? mode::transcoding : mode::plain;
        output_.begin_text(member_);
        break;
    case stream_format::gzip: begin_decompressing(make_gzip_converter()); break;
    case stream_format::zstd_or_lz4: begin_decompressing(make_zstd_converter()); break;
    default: throw format_error{"the input is packed in a way that cannot be read; unpack it first"};
    }
    if (start_size_ != 0)
        pass_on(held().substr(found.mark_size));
}

void layer::begin_decompressing(std::unique_ptr<converter> conversion) {
    converter_ = std::move(conversion);
    if (!inner_)
        inner_ = std::make_unique<layer>(output_, depth_ + 1);
    inner_->reset(member_);
    mode_ = mode::decompressing;
}

void layer::pass_on(std::string_view bytes) {
    if (mode_ == mode::decompressing)
        return converter_->convert(bytes, *inner_);
    output_.count(bytes.size());
    if (mode_ == mode::plain)
        output_.sink().write(bytes);
    else
        converter_->convert(bytes, output_.sink());
}

} // namespace sluice::detail
