#include "serve/connection.hpp"

#include <boost/asio/as_tuple.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <fmt/format.h>

#include "serve/upload.hpp"

namespace sluice::app {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using namespace std::chrono_literals;
using asio::awaitable;
using asio::ip::tcp;
using boost::system::error_code;

constexpr auto quietly = asio::as_tuple(asio::use_awaitable);
constexpr std::size_t read_size = 64U << 10U;
constexpr auto input_pause = 50ms;
/// A client that takes nothing for this long is taken to read only after its upload.
constexpr auto reader_patience = 500ms;
constexpr auto longest_linger = 5s;

class http_connection final : public connection, public std::enable_shared_from_this<http_connection> {
public:
    http_connection(tcp::socket socket, service& host, asio::any_io_executor unpackers)
        : socket_{std::move(socket)},
          unpackers_{std::move(unpackers)}, timer_{socket_.get_executor()}, host_{host},
          idle_time_{std::chrono::seconds{host.config.idle_seconds}}, buffer_{2 * read_size +
                                                                              host.config.max_header_size} {
        ++host_.connections;
    }
    http_connection(http_connection const&) = delete;
    http_connection& operator=(http_connection const&) = delete;
    ~http_connection() override { --host_.connections; }

    void close_if_idle() override {
        asio::post(socket_.get_executor(), [self = shared_from_this()] {
            error_code ignored;
            if (self->is_awaiting_head_ && self->buffer_.size() == 0 && !self->parser_->got_some() &&
                self->socket_.available(ignored) == 0)
                self->socket_.close(ignored);
        });
    }

    /// The frame owns the connection.
    static awaitable<void> run(std::shared_ptr<http_connection> self, bool is_one_too_many) {
        self->socket_.set_option(tcp::no_delay{true});
        self->socket_.non_blocking(true);
        if (is_one_too_many) {
            answer const refusal =
                answer::refusal(503, "limit", "the server has too many connections", "Retry-After: 1\r\n");
            co_await self->send_answer(refusal);
        } else {
            do
                co_await self->serve_one();
            while (self->keeps_alive_ && !self->host_.is_draining);
        }
        co_await self->linger();
    }

private:
    /// Cancels what the socket is doing when the time is up. A composed read may be between two steps just
    /// then, so it goes on cancelling until the next call.
    void set_deadline(std::chrono::milliseconds time) {
        timer_.expires_after(time);
        timer_.async_wait([weak = weak_from_this(), deadline = ++deadline_](error_code cancelled) {
            auto const self = weak.lock();
            if (cancelled || !self || self->deadline_ != deadline)
                return;
            self->socket_.cancel(cancelled);
            self->set_deadline(10ms);
        });
    }

    awaitable<bool> becomes_ready(tcp::socket::wait_type event, std::chrono::milliseconds patience) {
        set_deadline(patience);
        auto const [failure] = co_await socket_.async_wait(event, quietly);
        co_return !failure;
    }

    /// Sends what the socket takes now. Returns whether that was anything.
    bool send_some() {
        error_code failure;
        std::size_t const size = outgoing_.empty() ? 0 : socket_.write_some(asio::buffer(outgoing_), failure);
        if (failure && failure != asio::error::would_block)
            throw boost::system::system_error{failure};
        outgoing_.erase(0, size);
        return size != 0;
    }

    /// Returns false if the client stops taking bytes.
    awaitable<bool> send_all(std::chrono::milliseconds patience) {
        for (send_some(); !outgoing_.empty(); send_some())
            if (bool const is_ready = co_await becomes_ready(tcp::socket::wait_write, patience); !is_ready)
                co_return false;
        co_return true;
    }

    void add_head(answer const& reply, std::string_view framing) {
        host_.counters.count_response(reply.status);
        keeps_alive_ = keeps_alive_ && !host_.is_draining;
        outgoing_ += fmt::format(
            "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: {}\r\n{}{}\r\n", reply.status,
            std::string_view{http::obsolete_reason(http::int_to_status(reply.status))}, reply.content_type,
            keeps_alive_ ? "keep-alive" : "close", reply.extra_header, framing);
    }

    awaitable<void> send_rest() {
        bool const is_sent = co_await send_all(idle_time_);
        keeps_alive_ = keeps_alive_ && is_sent;
    }

    awaitable<void> send_answer(answer const& reply) {
        keeps_alive_ = keeps_alive_ && parser_->is_done();
        add_head(reply, fmt::format("Content-Length: {}\r\n", reply.body.size()));
        if (!parser_ || parser_->get().method() != http::verb::head)
            outgoing_ += reply.body;
        co_await send_rest();
    }

    /// Closing on unread bytes would reset the connection, and the client could lose the answer.
    awaitable<void> linger() {
        socket_.shutdown(tcp::socket::shutdown_send);
        if (parser_ && (parser_->is_done() || !parser_->got_some()) && buffer_.size() == 0 &&
            socket_.available() == 0)
            co_return;
        set_deadline(std::min<std::chrono::milliseconds>(longest_linger, idle_time_));
        for (body_.resize(read_size);;) {
            auto const [failure, size] = co_await socket_.async_read_some(asio::buffer(body_), quietly);
            if (failure)
                co_return;
        }
    }

    /// Nothing if the client has gone.
    [[nodiscard]] std::optional<answer> refusal_for(error_code failure) const {
        if (failure == asio::error::operation_aborted && (parser_->got_some() || buffer_.size() != 0))
            return answer::refusal(408, "timeout", "the request took too long to arrive");
        if (failure == http::error::header_limit ||
            (failure == http::error::buffer_overflow && !parser_->is_header_done()))
            return answer::refusal(431, "limit", "the request's header is too long");
        if (failure.category() == error_code{http::error::bad_chunk}.category() &&
            failure != http::error::end_of_stream)
            return answer::refusal(400, "bad_request", "the request is malformed: " + failure.message());
        return std::nullopt;
    }

    awaitable<void> end_for(error_code failure) {
        keeps_alive_ = false;
        if (std::optional<answer> const refusal = refusal_for(failure))
            co_await send_answer(*refusal);
    }

    [[nodiscard]] request_head head() const {
        auto const& request = parser_->get();
        return {request.method_string(),
                request.target(),
                request[http::field::authorization],
                request[http::field::content_type],
                request[http::field::content_encoding],
                request[http::field::accept],
                parser_->content_length() ? std::optional{*parser_->content_length()} : std::nullopt};
    }

    /// Gives an answer, or else sets `body` up.
    std::optional<answer> decide(std::optional<upload>& body) const {
        std::size_t const codings = parser_->get().count(http::field::transfer_encoding);
        if (codings > 1 || (codings == 1 && !boost::beast::iequals(
                                                parser_->get()[http::field::transfer_encoding], "chunked")))
            return answer::refusal(400, "bad_request", "the only transfer coding is chunked");
        try {
            auto decision = host_.route(head());
            if (auto* const reply = std::get_if<answer>(&decision))
                return std::move(*reply);
            body.emplace(std::get<upload_order>(std::move(decision)));
            return std::nullopt;
        } catch (std::invalid_argument const& failure) {
            return answer::refusal(400, "bad_request", failure.what());
        }
    }

    awaitable<void> serve_one() {
        parser_.emplace();
        parser_->header_limit(host_.config.max_header_size);
        parser_->body_limit(UINT64_MAX);
        set_deadline(idle_time_);
        is_awaiting_head_ = true;
        auto const [failure, size] = co_await http::async_read_header(socket_, buffer_, *parser_, quietly);
        is_awaiting_head_ = false;
        if (failure || size > host_.config.max_header_size)
            co_return co_await end_for(failure ? failure : http::error::header_limit);
        keeps_alive_ = parser_->keep_alive();
        std::optional<upload> body;
        if (std::optional<answer> const reply = decide(body)) {
            keeps_alive_ = keeps_alive_ && reply->status != 400;
            co_return co_await send_answer(*reply);
        }
        co_await serve_upload(*body);
    }

    awaitable<void> serve_upload(upload& body) {
        bool const is_modern = parser_->get().version() >= 11;
        if (is_modern && boost::beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
            outgoing_ += "HTTP/1.1 100 Continue\r\n\r\n";
            co_await send_rest();
        }
        has_sent_head_ = is_stalled_ = false;
        error_code const failure = co_await read_body(body);
        keeps_alive_ = keeps_alive_ && !failure && parser_->is_done();
        if (failure && !has_sent_head_)
            co_await end_for(failure);
        if (failure)
            co_return; // A stream that lacks its summary and its last chunk shows that it was cut.
        answer const reply = body.finish(host_.counters);
        if (!body.streams_errors())
            co_return co_await send_answer(reply);
        add_chunk(reply.body);
        outgoing_ += is_modern ? "0\r\n\r\n" : "";
        co_await send_rest();
    }

    /// The head waits for the first chunk, because some clients stop uploading when they see an answer.
    void add_chunk(std::string_view text) {
        bool const is_chunked = parser_->get().version() >= 11;
        keeps_alive_ = keeps_alive_ && is_chunked;
        if (!std::exchange(has_sent_head_, true))
            add_head({200, {}, "application/x-ndjson"}, is_chunked ? "Transfer-Encoding: chunked\r\n" : "");
        outgoing_ += is_chunked ? fmt::format("{:x}\r\n{}\r\n", text.size(), text) : std::string{text};
    }

    /// A slow reader holds its own upload back. One that reads nothing is not waited for.
    awaitable<void> stream_errors(upload& body) {
        is_stalled_ = is_stalled_ && !send_some();
        if (outgoing_.empty() && !body.unsent.empty())
            add_chunk(std::exchange(body.unsent, {}));
        if (!is_stalled_) {
            bool const is_sent = co_await send_all(reader_patience);
            is_stalled_ = !is_sent;
        }
    }

    awaitable<void> judge_if_paused(upload& body) {
        if (socket_.available() != 0)
            co_return;
        auto const now = std::chrono::steady_clock::now();
        if (now < flush_due_) {
            bool const has_more = co_await becomes_ready(
                tcp::socket::wait_read, std::chrono::ceil<std::chrono::milliseconds>(flush_due_ - now));
            if (has_more)
                co_return;
        }
        body.pause();
        flush_due_ = std::chrono::steady_clock::now() + input_pause;
        co_await stream_errors(body);
    }

    static awaitable<std::size_t> take_from(upload& body, std::string_view bytes) {
        co_return body.take(bytes);
    }

    awaitable<void> feed(upload& body, std::string_view bytes) {
        while (!bytes.empty()) {
            std::size_t taken = 0;
            if (body.may_expand(bytes))
                taken = co_await asio::co_spawn(unpackers_, take_from(body, bytes), asio::use_awaitable);
            else
                taken = body.take(bytes);
            bytes.remove_prefix(taken);
            if (body.streams_errors())
                co_await stream_errors(body);
            if (!bytes.empty())
                co_await asio::post(socket_.get_executor(), asio::use_awaitable);
        }
    }

    awaitable<error_code> receive(upload& body) {
        if (body.streams_errors())
            co_await judge_if_paused(body);
        std::size_t const wanted = std::min(body_.size(), buffer_.max_size() - buffer_.size());
        if (wanted == 0)
            co_return http::error::buffer_overflow;
        set_deadline(idle_time_);
        auto const [failure, size] = co_await socket_.async_read_some(buffer_.prepare(wanted), quietly);
        buffer_.commit(size);
        co_return failure == asio::error::eof ? http::error::partial_message : failure;
    }

    /// It drives the parser itself, because Beast's own read would sit on a chunk until the next has begun.
    awaitable<error_code> read_body(upload& body) {
        parser_->eager(true);
        body_.resize(std::min<std::uint64_t>(parser_->content_length().value_or(read_size), read_size));
        flush_due_ = std::chrono::steady_clock::now() + input_pause;
        while (!parser_->is_done() && !body.is_cut_off()) {
            http::buffer_body::value_type& room = parser_->get().body();
            room = {body_.data(), body_.size(), true};
            error_code failure = http::error::need_more;
            if (buffer_.size() != 0)
                buffer_.consume(parser_->put(buffer_.data(), failure));
            co_await feed(body, {body_.data(), body_.size() - room.size});
            if (failure == http::error::need_more && !body.is_cut_off())
                failure = co_await receive(body);
            if (failure && failure != http::error::need_buffer && failure != http::error::need_more)
                co_return failure;
        }
        co_return error_code{};
    }

    tcp::socket socket_;
    asio::any_io_executor unpackers_;
    asio::steady_timer timer_;
    std::uint64_t deadline_ = 0;
    service& host_;
    std::chrono::milliseconds idle_time_;
    boost::beast::flat_buffer buffer_;
    std::optional<http::request_parser<http::buffer_body>> parser_;
    std::string body_;
    std::string outgoing_;
    std::chrono::steady_clock::time_point flush_due_;
    bool keeps_alive_ = false;
    bool is_awaiting_head_ = false;
    bool has_sent_head_ = false;
    bool is_stalled_ = false;
};

} // namespace

std::shared_ptr<connection> connection::start(tcp::socket socket, service& host,
                                              asio::any_io_executor const& unpackers, bool is_one_too_many) {
    auto const strand = socket.get_executor();
    auto const made = std::make_shared<http_connection>(std::move(socket), host, unpackers);
    // Whatever a connection throws ends it alone.
    asio::co_spawn(strand, http_connection::run(made, is_one_too_many), asio::detached);
    return made;
}

} // namespace sluice::app
