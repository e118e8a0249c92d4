#pragma once

#include <utility>

#include "input/byte_sink.hpp"
#include "input/file_names.hpp"

namespace sluice::detail {

/// What all the layers of one stream share: the sink, and what it has been told.
class text_output {
public:
    text_output(std::string encoding, text_sink& sink) : encoding_{std::move(encoding)}, sink_{sink} {}

    [[nodiscard]] std::string const& encoding() const { return encoding_; }
    [[nodiscard]] text_sink& sink() const { return sink_; }
    /// The bytes of texts, and those reported as skipped.
    [[nodiscard]] std::uint64_t counted() const { return counted_; }

    void begin_text(std::string_view member) {
        is_in_text_ = has_begun_text_ = true;
        sink_.begin_text(member);
    }
    void count(std::size_t text_size) { counted_ += text_size; }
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
        passed_over_ = links_ = {};
    }

private:
    std::string encoding_;
    text_sink& sink_;
    bool is_in_text_ = false;
    bool has_begun_text_ = false;
    std::uint64_t counted_ = 0;
    name_sample passed_over_;
    name_sample links_;
};

} // namespace sluice::detail
