#include "schedule/text_driver.hpp"

#include <fmt/format.h>

#include "input/file_names.hpp"

namespace sluice::detail {

text_driver::text_driver(schedule_setup const& setup, run_resources const& resources, text_reader& reader,
                         lookahead* ahead)
    : options_{setup.options}, resources_{resources}, reader_{reader}, ahead_{ahead},
      window_size_{setup.tuning.batch_size}, lease_{resources.held_memory} {
    if (ahead != nullptr)
        chunks_ = std::make_shared<chunk_queue>(max_write_size());
}

void text_driver::begin_input(std::string_view name, bool is_in_folder) {
    input_name_ = name;
    is_in_folder_ = is_in_folder;
    input_size_ = 0;
    is_open_ = false;
    on_progress_ = nullptr;
}

void text_driver::end_run() {
    source_.reset();
    lease_.release();
}

void text_driver::poll() {
    resources_.poll();
    update_lease();
}

void text_driver::update_lease() {
    if (resources_.held_memory)
        resize_or_end_run(lease_, decoder_memory() + window_.capacity() + reader_.memory());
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
    reader_.begin(text_name_, is_in_folder_ || is_member_);
    is_open_ = true;
}

void text_driver::close() {
    reader_.end();
    is_open_ = false;
    source_.reset();
    if (ahead_ != nullptr)
        ahead_->end();
}

void text_driver::begin_text(std::string_view member) {
    open(member, chunks_);
}

std::span<char> text_driver::prepare() {
    constexpr std::uint64_t min_window_size = 1024;
    if (chunks_)
        return chunks_->prepare();
    auto const wanted = std::max<std::uint64_t>({expected_size_, known_size_, min_window_size});
    return window_.prepare(std::min<std::uint64_t>(wanted, max_write_size()));
}

void text_driver::refuse_long_input() const {
    throw limit_error{"max-input-size", fmt::format("the input is longer than {} bytes (--max-input-size)",
                                                    *options_.max_input_size)};
}

void text_driver::skipped(std::uint64_t size) {
    poll();
    if ((input_size_ += size) > options_.max_input_size.value_or(unbounded))
        refuse_long_input();
}

void text_driver::commit(std::size_t size) {
    std::uint64_t const max = options_.max_input_size.value_or(unbounded);
    auto const accepted = std::min<std::uint64_t>(size, max - std::min(max, input_size_));
    if (chunks_)
        chunks_->commit(accepted);
    else
        window_.commit(accepted);
    input_size_ += accepted;
    likely_size_ = known_size_ += accepted;
    advance(accepted == size ? input_state::flowing : input_state::paused);
    if (accepted != size && (wants_more() || is_member_))
        refuse_long_input();
    input_size_ += size - accepted; // They still count, so that a later text of this input is refused.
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
    if (window_.view().end < reader_.where().offset)
        window_.restart(reader_.where().offset);
    reader_.fail(window_.view(), std::move(message));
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
    skipped(reader_.where().offset); // The file may have grown past the limit.
    close();
}

position text_driver::where() const {
    if (!is_open_)
        return {};
    position reached = reader_.where();
    excerpt const text = window_.view();
    bool const holds_rest =
        text.end == known_size_ && text.begin <= reached.offset && reached.offset <= text.end;
    if (holds_rest && input_size_ == options_.max_input_size)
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
        reader_.has_given_up() ? std::max(window_.view().end, reader_.keep_from()) : reader_.keep_from();
    window_.drop_before(std::max(kept, window_.view().begin));
    if (chunks_ && source_ == chunks_)
        chunks_->drop_before(reader_.has_given_up() ? known_size_ : kept - std::min(kept, lookahead::lead));
    if (on_progress_ != nullptr)
        (*on_progress_)(reader_.where().offset);
}

bool text_driver::take_from_workers(input_state more, std::uint64_t& stop) {
    for (;;) {
        resources_.check_stop();
        lookahead::advice const advice = ahead_->advise(reader_.context(), reader_.where().offset,
                                                        {likely_size_, more == input_state::flowing});
        if (advice.results.empty() || reader_.take(advice.results) == 0) {
            stop = advice.results.empty() ? advice.stop : unbounded;
            return !advice.waits;
        }
        drop_used_text();
    }
}

int text_driver::advance(input_state more) {
    int failure = 0;
    for (bool needs_text = false; !reader_.has_given_up();) {
        poll();
        std::uint64_t stop = unbounded;
        if (ahead_ != nullptr && !take_from_workers(more, stop))
            break;
        while (window_.view().end < known_size_ &&
               (std::exchange(needs_text, false) || window_.view().end <= reader_.where().offset))
            failure = fill_window();
        if (window_.view().end < reader_.where().offset) // Workers have read more than there is now.
            return failure != 0 ? failure : file_has_shrunk;
        bool const is_all = window_.view().end >= known_size_;
        input_state const at_end = failure != 0 ? input_state::paused : more;
        needs_text = !reader_.advance(window_.view(), is_all ? at_end : input_state::flowing, stop);
        drop_used_text();
        if (needs_text && is_all)
            break;
    }
    update_lease(); // The reader may just have stored a long member name.
    return failure;
}

} // namespace sluice::detail
