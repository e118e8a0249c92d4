#pragma once

#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/asio/buffer.hpp>
#include <boost/asio/compose.hpp>
#include <boost/asio/error.hpp>
#include <sluice/validator.hpp>

namespace sluice {

namespace detail {

template <class Stream>
class validate_operation {
public:
    validate_operation(Stream& stream, validator& target) : stream_{stream}, target_{target} {}

    template <class Self>
    void operator()(Self& self) {
        self.reset_cancellation_state(boost::asio::enable_partial_cancellation());
        read(self);
    }

    template <class Self>
    void operator()(Self& self, boost::system::error_code failure, std::size_t size) {
        target_.commit(size);
        if (failure == boost::asio::error::eof || !target_.wants_input())
            return self.complete({}, target_.finish());
        if (size < offered_) // The stream has no more for now.
            target_.flush();
        if (!failure && self.cancelled() != boost::asio::cancellation_type::none)
            failure = boost::asio::error::operation_aborted;
        if (failure)
            return self.complete(failure, target_.progress());
        if (!target_.wants_input())
            return self.complete({}, target_.finish());
        read(self);
    }

private:
    template <class Self>
    void read(Self& self) {
        // An empty read completes at once.
        std::span<char> const room = target_.wants_input() ? target_.prepare() : std::span<char>{};
        offered_ = room.size();
        stream_.async_read_some(boost::asio::buffer(room.data(), room.size()), std::move(self));
    }

    Stream& stream_;
    validator& target_;
    std::size_t offered_ = 0;
};

} // namespace detail

/// Feeds an `AsyncReadStream` to the validator until the stream ends or the validator wants no more, and
/// finishes the run. It completes with `void(boost::system::error_code, sluice::summary)`.
///
/// The stream and the validator must outlive the operation, and nothing else may use them meanwhile.
/// Callbacks run on the handler's executor. The next read starts only when they have returned, so a slow
/// consumer slows the sender down and nothing piles up. As from any Asio handler, an exception from one
/// leaves the executor's `run`, and the operation never completes; to give up, call `stop` instead.
///
/// Terminal and partial cancellation are supported. After that or a failed read, the summary has the counts
/// so far and is neither valid nor complete, and the run is still open: call again to go on, or `reset` it.
template <class Stream, boost::asio::completion_token_for<void(boost::system::error_code, summary)> Token>
auto async_validate(Stream& stream, validator& target, Token&& token) {
    return boost::asio::async_compose<Token, void(boost::system::error_code, summary)>(
        detail::validate_operation<Stream>{stream, target}, token, stream);
}

} // namespace sluice
