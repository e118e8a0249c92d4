#pragma once

#include <utility>

#include "input/byte_sink.hpp"
#include "input/file_filter.hpp"
#include "input/file_names.hpp"

namespace sluice::detail {

/// What all the layers of one stream share: the sink, and what it has been told.
class text_output final : public byte_sink {
public:
    text_output(std::string encoding, text_sink& sink, file_filter filter)
        : encoding_{std::move(encoding)}, sink_{sink}, filter_{std::move(filter)} {}

    [[nodiscard]] std::string const& encoding() const { return encoding_; }
    [[nodiscard]] file_filter const& filter() const { return filter_; }

    std::span<char> prepare() override { return sink_.prepare(); }
    void commit(std::size_t size) override {
        counted_ += size;
        sink_.commit(size);
    }
    void write(std::string_view bytes) override {
        counted_ += bytes.size();
        sink_.write(bytes);
    }
    [[nodiscard]] bool wants_more() const override { return sink_.wants_more(); }

    void begin_text(std::string_view member) {
        is_in_text_ = has_begun_text_ = true;
        sink_.begin_text(member);
    }
    void end_text() {
        is_in_text_ = false;
        sink_.end_text();
    }
    /// Fails the present text, which may lie deeper than `member`, or else `member` itself.
    void fail(std::string_view member, std::string message) {
        if (!is_in_text_)
            begin_text(member);
        is_in_text_ = false;
        sink_.fail_text(std::move(message));
    }
    void skip(std::uint64_t size) {
        counted_ += size;
        sink_.skipped(size);
    }
    /// Headers, padding and empty blocks give no text, yet a small input can unpack to terabytes of them.
    /// So the bytes that go into all the layers count as skipped, once they far outweigh what comes out.
    void count_input(std::size_t size) {
        constexpr std::uint64_t usual_ratio = 20; // UTF-32 in four layers that do not compress.
        constexpr std::uint64_t buffered = 4U << 20U;
        input_size_ += size;
        sink_.poll();
        if (input_size_ / usual_ratio > counted_ + buffered)
            skip(input_size_ / usual_ratio - counted_ - buffered);
    }
    void warn(std::string message) { sink_.warn(std::move(message)); }
    void pass_over(std::string_view member) { passed_over_.add(member); }
    void pass_over_link(std::string_view member) { links_.add(member); }

    void finish() {
        if (links_.count() != 0)
            sink_.warn("symbolic links in an archive are not followed: " + links_.names());
        if (!has_begun_text_)
            throw decode_error{no_json_message("archive", passed_over_)};
        if (passed_over_.count() != 0)
            sink_.warn(passed_over_message(passed_over_));
    }
    void reset() {
        is_in_text_ = has_begun_text_ = false;
        counted_ = input_size_ = 0;
        passed_over_ = links_ = {};
    }

private:
    std::string encoding_;
    text_sink& sink_;
    file_filter filter_;
    bool is_in_text_ = false;
    bool has_begun_text_ = false;
    std::uint64_t counted_ = 0;    ///< The bytes of texts, and those reported as skipped.
    std::uint64_t input_size_ = 0; ///< The bytes that have gone into all the layers.
    name_sample passed_over_;
    name_sample links_;
};

} // namespace sluice::detail
