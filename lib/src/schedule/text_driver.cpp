#include "schedule/text_driver.hpp"

#include <fmt/format.h>

#include "input/file_names.hpp"

namespace sluice::detail {

text_driver::text_driver(evaluation_setup const& setup, resources const& allowed, result_builder& out,
                         lookahead* ahead)
    : setup_{setup}, resources_{allowed}, out_{out}, ahead_{ahead}, framer_{setup, allowed, out},
      chunks_{ahead != nullptr ? std::make_shared<chunk_queue>(std::max<std::size_t>(window_size_, 512))
                               : nullptr},
      lease_{allowed.held_memory} {}

void text_driver::begin_input(std::string_view name, bool is_in_folder) {
    input_name_ = name;
    is_in_folder_ = is_in_folder;
    input_size_ = 0;
    is_open_ = false;
    on_progress_ = nullptr;
}

void text_driver::end_run() {
    framer_.reset();
    source_.reset();
    lease_.release();
}

void text_driver::poll() {
    resources_.poll();
    update_lease();
}

void text_driver::update_lease() {
    if (resources_.held_memory)
        resize_or_end_run(lease_, decoder_memory() + window_.capacity() + framer_.memory() + out_.memory());
}

void text_driver::open(std::string_view member, std::shared_ptr<text_source const> source) {
    text_name_ = input_name_;
    is_member_ = !member.empty();
    if (is_member_)
        text_name_.append("!/").append(member);
    window_.restart(0);
    source_ = std::move(source);
    likely_size_ = known_size_ = 0;
    if (ahead_ != nullptr) {
        ahead_->end();
        chunks_->restart();
        ahead_->begin(source_);
    }
    framer_.begin(text_name_, is_in_folder_ || is_member_);
    is_open_ = true;
}

void text_driver::close() {
    framer_.end();
    is_open_ = false;
    source_.reset();
    if (ahead_ != nullptr)
        ahead_->end();
    out_.hand_over_if_full();
}

void text_driver::begin_text(std::string_view member) {
    open(member, chunks_);
}

std::span<char> text_driver::prepare() {
    constexpr std::uint64_t smallest_window = 1024;
    if (chunks_)
        return chunks_->prepare();
    return window_.prepare(
        std::min<std::uint64_t>(std::max<std::uint64_t>({expected_size_, known_size_, smallest_window}),
                                std::max<std::size_t>(window_size_, 512)));
}

void text_driver::refuse_long_input() const {
    throw limit_error{"max-input-size", fmt::format("the input is longer than {} bytes (--max-input-size)",
                                                    *setup_.chosen.max_input_size)};
}

void text_driver::skipped(std::uint64_t size) {
    poll();
    if ((input_size_ += size) > setup_.chosen.max_input_size.value_or(unbounded))
        refuse_long_input();
}

void text_driver::commit(std::size_t size) {
    std::uint64_t const most = setup_.chosen.max_input_size.value_or(unbounded);
    auto const allowed = std::min<std::uint64_t>(size, most - std::min(most, input_size_));
    if (chunks_)
        chunks_->commit(allowed);
    else
        window_.commit(allowed);
    input_size_ += allowed;
    likely_size_ = known_size_ += allowed;
    advance(allowed == size ? input_state::flowing : input_state::paused);
    if (allowed != size && (wants_more() || is_member_))
        refuse_long_input();
    input_size_ += size - allowed; // It counts only if the stream is read on.
}

void text_driver::pause() {
    if (is_open_)
        advance(input_state::paused);
}

void text_driver::end_text() {
    advance(input_state::ended);
    close();
}

void text_driver::fail_text(std::string message) {
    advance(input_state::paused);
    if (window_.view().end < framer_.where().offset)
        window_.restart(framer_.where().offset);
    framer_.fail(window_.view(), std::move(message));
    close();
}

void text_driver::fail_input(std::string message) {
    if (!is_open_)
        open({}, chunks_);
    fail_text(std::move(message));
}

void text_driver::read(std::shared_ptr<file_source const> const& file,
                       std::function<void(std::uint64_t)> const& on_progress) {
    open({}, file);
    likely_size_ = file->size();
    known_size_ = unbounded;
    on_progress_ = &on_progress;
    if (int const failure = advance(input_state::ended); failure != 0)
        return fail_text(unreadable_message(failure));
    file->leave_at(window_.view().end);
    skipped(framer_.where().offset); // It may have grown past the limit.
    close();
}

position text_driver::where() const {
    if (!is_open_)
        return {};
    position reached = framer_.where();
    if (excerpt const text = window_.view(); text.end == known_size_ && text.begin <= reached.offset &&
                                             reached.offset <= text.end &&
                                             input_size_ == setup_.chosen.max_input_size)
        reached.advance(text.from(reached.offset));
    return reached;
}

int text_driver::fill_window() {
    std::uint64_t const end = window_.view().end;
    // One byte more than is likely there shows where a file ends.
    std::size_t const wanted =
        end <= likely_size_ ? std::min<std::uint64_t>(window_size_, likely_size_ - end + 1) : window_size_;
    auto const [size, failure] = source_->read(end, window_.prepare(wanted));
    window_.commit(size);
    if (size < wanted)
        known_size_ = end + size;
    return failure;
}

void text_driver::drop_used_text() {
    std::uint64_t const kept =
        framer_.has_given_up() ? std::max(window_.view().end, framer_.keep_from()) : framer_.keep_from();
    window_.drop_before(std::max(kept, window_.view().begin));
    if (chunks_ && source_ == chunks_)
        chunks_->drop_before(framer_.has_given_up() ? known_size_ : kept - std::min(kept, batch::lead));
    if (on_progress_ != nullptr)
        (*on_progress_)(framer_.where().offset);
}

bool text_driver::take_from_workers(input_state more, std::uint64_t& stop) {
    for (;;) {
        resources_.check_stop();
        lookahead::advice const advice = ahead_->advise(framer_.job(), framer_.where().offset,
                                                        {likely_size_, more == input_state::flowing});
        if (advice.runs.empty() || framer_.take(advice.runs) == 0) {
            stop = advice.runs.empty() ? advice.stop : unbounded;
            return !advice.waits;
        }
        drop_used_text();
    }
}

int text_driver::advance(input_state more) {
    int failure = 0;
    for (bool needs_text = false; !framer_.has_given_up();) {
        poll();
        std::uint64_t stop = unbounded;
        if (ahead_ != nullptr && !take_from_workers(more, stop))
            break;
        while (window_.view().end < known_size_ &&
               (std::exchange(needs_text, false) || window_.view().end <= framer_.where().offset))
            failure = fill_window();
        if (window_.view().end < framer_.where().offset) // Workers have read more than there is now.
            return failure != 0 ? failure : file_has_shrunk;
        bool const is_all = window_.view().end >= known_size_;
        needs_text = !framer_.advance(window_.view(),
                                      !is_all        ? input_state::flowing
                                      : failure != 0 ? input_state::paused
                                                     : more,
                                      stop);
        drop_used_text();
        if (needs_text && is_all)
            break;
    }
    update_lease(); // The last step may have ended a long name.
    return failure;
}

} // namespace sluice::detail
