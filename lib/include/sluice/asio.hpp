#pragma once

#include <exception>
#include <optional>
#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/asio/buffer.hpp>
#include <boost/asio/compose.hpp>
#include <boost/asio/error.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/use_future.hpp>
#include <sluice/validator.hpp>

namespace sluice {

enum class async_error {
    /// An exception came out of the validator: from a callback, or because it was misused.
    callback_threw = 1,
};

} // namespace sluice

template <>
struct boost::system::is_error_code_enum<sluice::async_error> : std::true_type {};

namespace sluice {

namespace detail {

// A category is never deleted, so Boost gives it no virtual destructor.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wnon-virtual-dtor"
class async_error_category final : public boost::system::error_category {
public:
    /// With an id, the copies in several shared libraries are equal.
    constexpr async_error_category() noexcept : error_category{0x9D3C'51A7'E84B'20F6} {}

    [[nodiscard]] char const* name() const noexcept override { return "sluice"; }
    [[nodiscard]] std::string message(int /*value*/) const override {
        return "a callback of the validator threw an exception";
    }
};
#pragma GCC diagnostic pop

} // namespace detail

inline boost::system::error_code make_error_code(async_error value) {
    static detail::async_error_category const category;
    return {static_cast<int>(value), category};
}

namespace detail {

/// Tokens whose users get an error code only as an exception, so they can as well get the original one.
template <class Token>
inline constexpr bool throws_failures = false;
template <class Allocator>
inline constexpr bool throws_failures<boost::asio::use_future_t<Allocator>> = true;
#ifdef BOOST_ASIO_HAS_CO_AWAIT
template <class Executor>
inline constexpr bool throws_failures<boost::asio::use_awaitable_t<Executor>> = true;
#endif

/// The operation completes with a `Failure`, which is `error_code` or `exception_ptr`, and the summary.
template <class Stream, class Failure>
class validate_operation {
public:
    validate_operation(Stream& stream, validator& target, std::exception_ptr* thrown_out)
        : stream_{stream}, target_{target}, thrown_out_{thrown_out} {}

    template <class Self>
    void operator()(Self& self) {
        self.reset_cancellation_state(boost::asio::enable_partial_cancellation());
        read(self);
    }

    template <class Self>
    void operator()(Self& self, boost::system::error_code failure, std::size_t size) {
        std::optional<summary> finished;
        attempt([&] { finished = take(size, failure == boost::asio::error::eof); });
        if (finished)
            return complete(self, {}, std::move(*finished));
        if (thrown_)
            failure = async_error::callback_threw;
        if (!failure && self.cancelled() != boost::asio::cancellation_type::none)
            failure = boost::asio::error::operation_aborted;
        if (failure)
            return complete(self, failure, target_.progress());
        read(self);
    }

private:
    /// Only calls of the validator go through here. What the completion handler throws is the executor's.
    template <class Step>
    void attempt(Step step) {
        try {
            if (!thrown_)
                step();
        } catch (...) {
            thrown_ = std::current_exception();
        }
    }

    /// Returns the summary if the run has ended.
    std::optional<summary> take(std::size_t size, bool is_last) {
        target_.commit(size);
        if (!is_last && target_.wants_input() && size < offered_) // The stream has no more for now.
            target_.flush();
        return is_last || !target_.wants_input() ? std::optional{target_.finish()} : std::nullopt;
    }

    template <class Self>
    void read(Self& self) {
        // An empty read completes at once, yet never inside the initiating call.
        std::span<char> space;
        attempt([&] { space = target_.wants_input() ? target_.prepare() : space; });
        offered_ = space.size();
        stream_.async_read_some(boost::asio::buffer(space.data(), space.size()), std::move(self));
    }

    template <class Self>
    void complete(Self& self, boost::system::error_code failure, summary totals) {
        std::exception_ptr thrown = std::move(thrown_);
        if (thrown_out_ != nullptr)
            *thrown_out_ = thrown;
        if constexpr (std::is_same_v<Failure, std::exception_ptr>) {
            if (failure && !thrown)
                thrown = std::make_exception_ptr(boost::system::system_error{failure});
            self.complete(std::move(thrown), std::move(totals));
        } else {
            self.complete(failure, std::move(totals));
        }
    }

    Stream& stream_;
    validator& target_;
    std::exception_ptr* thrown_out_;
    std::exception_ptr thrown_;
    std::size_t offered_ = 0;
};

template <class Token, class Stream>
auto start_validation(Stream& stream, validator& target, std::exception_ptr* thrown,
                      std::type_identity_t<Token>& token) {
    using failure = std::conditional_t<throws_failures<std::remove_cvref_t<Token>>, std::exception_ptr,
                                       boost::system::error_code>;
    return boost::asio::async_compose<Token, void(failure, summary)>(
        validate_operation<Stream, failure>{stream, target, thrown}, token, stream);
}

} // namespace detail

/// Feeds an `AsyncReadStream` to the validator until the stream ends or the validator wants no more, and
/// finishes the run. It completes with `void(boost::system::error_code, sluice::summary)`.
///
/// The stream and the validator must outlive the operation, and nothing else may use them meanwhile.
/// Callbacks run on the handler's executor. The next read starts only when they have returned, so a slow
/// consumer slows the sender down and nothing piles up.
///
/// An exception from a callback stops the run and completes the operation. `use_awaitable` and `use_future`
/// throw that very exception; other tokens get `async_error::callback_threw`, and the counts so far.
///
/// Terminal and partial cancellation are supported. After that or a failed read, the summary has the counts
/// so far and is neither valid nor complete, and the run is still open: call again to go on, or `reset` it.
template <class Stream, boost::asio::completion_token_for<void(boost::system::error_code, summary)> Token>
auto async_validate(Stream& stream, validator& target, Token&& token) {
    return detail::start_validation<Token>(stream, target, nullptr, token);
}

/// This overload also sets `thrown` to a callback's exception, or to null, before the operation completes.
/// `thrown` must outlive the operation.
template <class Stream, boost::asio::completion_token_for<void(boost::system::error_code, summary)> Token>
auto async_validate(Stream& stream, validator& target, std::exception_ptr& thrown, Token&& token) {
    return detail::start_validation<Token>(stream, target, &thrown, token);
}

} // namespace sluice
