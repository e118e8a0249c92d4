#include "schedule/member_diverter.hpp"

#include <utility>

namespace sluice::detail {

void member_diverter::release() {
    if (handler_ != nullptr)
        handler_->finish_members();
    if (std::exchange(is_holding_, false)) {
        next_.begin_text(name_);
        next_.write({buffer_.data(), size_});
    }
}

void member_diverter::begin_text(std::string_view member) {
    is_holding_ = handler_ != nullptr && !member.empty();
    if (!is_holding_)
        return next_.begin_text(member);
    constexpr std::size_t min_free_size = 1024;
    name_ = member;
    buffer_.resize(handler_->max_member_size() + min_free_size);
    size_ = 0;
}

std::span<char> member_diverter::prepare() {
    return is_holding_ ? std::span{buffer_}.subspan(size_) : next_.prepare();
}

void member_diverter::commit(std::size_t size) {
    if (!is_holding_)
        next_.commit(size);
    else if ((size_ += size) > handler_->max_member_size())
        release();
}

void member_diverter::end_text() {
    if (is_holding_ && handler_->take_member(name_, {buffer_.data(), size_})) {
        is_holding_ = false;
        return;
    }
    release();
    next_.end_text();
}

void member_diverter::fail_text(std::string message) {
    release();
    next_.fail_text(std::move(message));
}

void member_diverter::warn(std::string message) {
    release();
    next_.warn(std::move(message));
}

} // namespace sluice::detail
