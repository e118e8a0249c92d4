#include "stream/intake.hpp"

#include <fmt/format.h>

namespace sluice::detail {
namespace {

constexpr std::size_t smallest_room = 1024;
constexpr unsigned most_threads = 64;
constexpr std::size_t batches_per_thread = 3;

} // namespace

std::size_t& chosen_batch_size() {
    // Small enough to stay in a core's cache between the read and the walk.
    static std::size_t size = 256U << 10U;
    return size;
}

intake::intake(options const& chosen, framer& frames, splitter& items, resources const& room)
    : options_{chosen}, frames_{frames}, items_{items}, room_{room},
      threads_{std::clamp(chosen.threads, 1U, most_threads)}, crew_{items.lane(), threads_ - 1} {}

void intake::begin_input() {
    crew_.clear();
    filling_.reset();
    items_.foreseen = nullptr;
    window_.restart(0);
    received_ = 0;
}

std::span<char> intake::prepare() {
    bool const looks_ahead = threads_ > 1 && received_ >= batch_size_ && items_.likely_job().plan;
    if (!filling_ && (looks_ahead || crew_.size() != 0)) {
        if (spare_.empty())
            spare_.push_back(std::make_unique<batch>());
        filling_ = std::move(spare_.back());
        spare_.pop_back();
        // The unfinished item of the batch before goes into the headroom, so that this one is not copied.
        filling_->bytes.restart(received_, batch_size_ / 8, batch_size_);
    }
    if (filling_)
        return filling_->bytes.free_room().first(batch_size_ - filling_->bytes.size());
    std::size_t const wanted = std::min(std::max({expected_size, received_, smallest_room}), batch_size_);
    return window_.room(wanted).first(wanted);
}

void intake::commit(std::size_t size) {
    room_.check_stop();
    std::uint64_t const allowed = options_.max_input_size.value_or(unbounded) - received_;
    (filling_ ? filling_->bytes : window_).commit(std::min(size, allowed));
    received_ += std::min(size, allowed);
    if (size > allowed) {
        drain(supply::paused);
        if (wants_more())
            throw out_of_room{"max-input-size",
                              fmt::format("the input is longer than {} bytes (--max-input-size)", received_)};
    } else if (!filling_) {
        process(supply::flowing);
    } else if (filling_->bytes.size() > batch_size_ / 2) {
        submit();
        while (auto done = crew_.size() >= threads_ * batches_per_thread ? crew_.pop() : crew_.pop_done())
            consume(std::move(done));
    }
}

void intake::submit() {
    filling_->ahead.clear();
    filling_->ahead.job = items_.likely_job();
    filling_->ahead.offset = filling_->bytes.view().begin;
    crew_.push(std::move(filling_));
}

void intake::consume(std::unique_ptr<batch> next) {
    window_.join(next->bytes);
    items_.foreseen = &next->ahead;
    process(supply::flowing);
    items_.foreseen = nullptr;
    spare_.push_back(std::move(next));
}

void intake::process(supply more) {
    frames_.process(window_.view(), more);
    window_.drop_before(frames_.has_given_up() ? window_.view().end : frames_.keep_from());
}

void intake::drain(supply more) {
    while (crew_.size() != 0)
        consume(crew_.pop());
    if (filling_) {
        filling_->ahead.clear();
        consume(std::move(filling_));
    }
    process(more);
}

} // namespace sluice::detail
