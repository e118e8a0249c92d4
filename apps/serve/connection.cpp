#include "serve/connection.hpp"

#include <array>
#include <ctime>

#include <boost/asio/as_tuple.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/status.hpp>
#include <fmt/format.h>

#include "http/body.hpp"
#include "serve/client_probe.hpp"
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
constexpr std::size_t head_read_size = 4U << 10U;
constexpr std::size_t read_size = 128U << 10U;
constexpr auto input_pause = 50ms;
/// A client that takes nothing for this long is taken to read only after its upload.
constexpr auto reader_patience = 500ms;
constexpr auto max_linger = 5s;

std::string http_date() {
    std::time_t const now = std::time(nullptr);
    std::tm parts{};
    gmtime_r(&now, &parts);
    std::array<char, 32> text{};
    // The names are English because the program never leaves the C locale.
    return {text.data(), std::strftime(text.data(), text.size(), "%a, %d %b %Y %H:%M:%S GMT", &parts)};
}

class http_connection final : public connection, public std::enable_shared_from_this<http_connection> {
public:
    http_connection(tcp::socket socket, service& host, thread_team& team)
        : socket_{std::move(socket)}, team_{team}, probe_{socket_.native_handle()},
          timer_{socket_.get_executor()}, host_{host}, idle_time_{
                                                           std::chrono::seconds{host.config.idle_seconds}} {
        ++host_.connections;
    }
    http_connection(http_connection const&) = delete;
    http_connection& operator=(http_connection const&) = delete;
    ~http_connection() override { --host_.connections; }

    void close_if_idle() override {
        asio::post(socket_.get_executor(), [self = shared_from_this()] {
            error_code ignored;
            if (self->is_idle_ && self->socket_.available(ignored) == 0)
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
    using clock = std::chrono::steady_clock;

    /// Cancels the socket's next operation if it still runs then.
    void set_deadline(clock::time_point time) {
        timer_.expires_at(time);
        timer_.async_wait([weak = weak_from_this(), deadline = ++deadline_](error_code cancelled) {
            if (auto const self = weak.lock(); !cancelled && self && self->deadline_ == deadline)
                self->socket_.cancel(cancelled);
        });
    }

    [[nodiscard]] std::string_view received() const {
        return {static_cast<char const*>(buffer_.data().data()), buffer_.size()};
    }

    awaitable<error_code> receive(std::size_t max, clock::time_point deadline) {
        if (clock::now() >= deadline) // A client that never pauses would outrun the timer.
            co_return asio::error::operation_aborted;
        set_deadline(deadline);
        auto const [failure, size] = co_await socket_.async_read_some(buffer_.prepare(max), quietly);
        buffer_.commit(size);
        probe_.note_reading();
        co_return failure;
    }

    /// Throws unless more of the request arrives in time.
    awaitable<void> receive_more(std::size_t max, clock::time_point deadline) {
        error_code const failure = co_await receive(max, deadline);
        if (failure == asio::error::operation_aborted)
            throw request_error{408, "timeout", "the request took too long to arrive"};
        if (failure == asio::error::eof)
            throw request_error{"it is cut short"};
        if (failure)
            throw boost::system::system_error{failure};
    }

    awaitable<bool> becomes_ready(tcp::socket::wait_type event, std::chrono::milliseconds patience) {
        set_deadline(clock::now() + patience);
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
        std::string const head = fmt::format(
            "HTTP/1.1 {} {}\r\nDate: {}\r\nContent-Type: {}\r\nConnection: {}\r\n{}{}\r\n", reply.status,
            std::string_view{http::obsolete_reason(http::int_to_status(reply.status))}, http_date(),
            reply.content_type, keeps_alive_ ? "keep-alive" : "close", reply.extra_header, framing);
        outgoing_.append(head, probe_.take_sent_size());
    }

    awaitable<void> send_rest() {
        bool const is_sent = co_await send_all(idle_time_);
        keeps_alive_ = keeps_alive_ && is_sent;
    }

    awaitable<void> send_answer(answer const& reply) {
        keeps_alive_ = keeps_alive_ && !has_unread_request_;
        add_head(reply, fmt::format("Content-Length: {}\r\n", reply.body.size()));
        if (!omits_body_)
            outgoing_ += reply.body;
        co_await send_rest();
    }

    /// Closing on unread bytes would reset the connection, and the client could lose the answer.
    awaitable<void> linger() {
        socket_.shutdown(tcp::socket::shutdown_send);
        if (!has_unread_request_ && buffer_.size() == 0 && socket_.available() == 0)
            co_return;
        auto const deadline = clock::now() + std::min<std::chrono::milliseconds>(max_linger, idle_time_);
        for (error_code failure; !failure; buffer_.clear())
            failure = co_await receive(read_size, deadline);
    }

    /// Returns false if the client leaves, or stays idle for too long.
    awaitable<bool> request_begins() {
        auto const deadline = clock::now() + idle_time_;
        for (error_code failure; !failure;) {
            buffer_.consume(leading_empty_lines(received()));
            if (!received().empty() && received() != "\r")
                co_return true;
            is_idle_ = true;
            failure = co_await receive(head_read_size, deadline);
            is_idle_ = false;
        }
        co_return false;
    }

    /// Its time counts from its first byte, and is for all of it.
    awaitable<void> read_head() {
        auto const deadline = clock::now() + idle_time_;
        for (head_scanner scanner{host_.config.max_header_size};;) {
            omits_body_ = received().starts_with("HEAD ");
            if (std::optional<std::size_t> const size = scanner.scan(received())) {
                head_ = parse_head(std::string{received().substr(0, *size)});
                buffer_.consume(*size);
                co_return;
            }
            co_await receive_more(head_read_size, deadline);
        }
    }

    /// Gives an answer, or else sets `body` up.
    std::optional<answer> decide(std::optional<upload>& body) {
        try {
            auto decision = host_.route(head_);
            if (auto* const reply = std::get_if<answer>(&decision))
                return std::move(*reply);
            body.emplace(std::get<upload_order>(std::move(decision)), [this] { return is_answer_wanted(); });
            return std::nullopt;
        } catch (std::invalid_argument const& failure) {
            return answer::refusal(400, "bad_request", failure.what());
        }
    }

    awaitable<void> serve_one() {
        keeps_alive_ = has_unread_request_ = has_sent_head_ = is_stalled_ = false;
        if (bool const has_begun = co_await request_begins(); !has_begun)
            co_return;
        has_unread_request_ = true;
        answer refusal;
        try {
            co_await read_head();
            co_await respond();
            co_return;
        } catch (request_error const& failure) {
            refusal = answer::refusal(failure.status, failure.code, failure.what());
        } catch (boost::system::system_error const&) { // The client has gone.
            throw;
        } catch (upload_abandoned const&) {
            throw;
        } catch (std::exception const& failure) {
            refusal = answer::refusal(500, "internal_error", failure.what());
        }
        keeps_alive_ = false;
        // A stream that lacks its summary and its last chunk shows that it was cut.
        if (!has_sent_head_)
            co_await send_answer(refusal);
    }

    awaitable<void> respond() {
        keeps_alive_ = head_.keeps_alive;
        body_decoder framing{head_, host_.config.max_header_size};
        has_unread_request_ = !framing.is_done();
        std::optional<upload> body;
        if (std::optional<answer> const reply = decide(body)) {
            keeps_alive_ = keeps_alive_ && reply->status != 400;
            co_return co_await send_answer(*reply);
        }
        if (head_.expects_continue) {
            outgoing_ += "HTTP/1.1 100 Continue\r\n\r\n";
            co_await send_rest();
        }
        co_await read_body(framing, *body);
        has_unread_request_ = !framing.is_done();
        keeps_alive_ = keeps_alive_ && !has_unread_request_;
        answer const reply = body->finish(host_.counters);
        if (!body->streams_errors())
            co_return co_await send_answer(reply);
        add_chunk(reply.body);
        outgoing_ += head_.is_http_1_0 ? "" : "0\r\n\r\n";
        co_await send_rest();
    }

    /// The head waits for the first chunk, because some clients stop uploading when they see an answer.
    void add_chunk(std::string_view text) {
        bool const is_chunked = !head_.is_http_1_0;
        keeps_alive_ = keeps_alive_ && is_chunked;
        if (!std::exchange(has_sent_head_, true))
            add_head({200, {}, "application/x-ndjson"}, is_chunked ? "Transfer-Encoding: chunked\r\n" : "");
        probe_.take_sent_size(); // What the probe has sent since the head was padding before this chunk.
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
        auto const now = clock::now();
        if (now < flush_due_) {
            bool const has_more = co_await becomes_ready(
                tcp::socket::wait_read, std::chrono::ceil<std::chrono::milliseconds>(flush_due_ - now));
            if (has_more && socket_.available() != 0) // The signal may be for bytes that were already read.
                co_return;
        }
        body.pause();
        flush_due_ = clock::now() + input_pause;
        co_await stream_errors(body);
    }

    /// What the client can be sent now, whatever the answer will be: the start of its head, leading zeros for
    /// a chunk's size, or white space before a line of JSON.
    [[nodiscard]] std::string_view certain_bytes() const {
        if (!outgoing_.empty())
            return {};
        return !has_sent_head_ ? "HTTP/1.1 " : head_.is_http_1_0 ? "        " : "00000000";
    }

    bool is_answer_wanted() { return team_.note_work() && !probe_.has_client_left(certain_bytes()); }

    awaitable<void> feed(upload& body, std::string_view bytes) {
        while (!bytes.empty()) {
            bytes.remove_prefix(body.take(bytes));
            if (body.streams_errors())
                co_await stream_errors(body);
        }
    }

    awaitable<void> read_body(body_decoder& framing, upload& body) {
        std::size_t const max = std::min<std::uint64_t>(head_.content_length.value_or(read_size), read_size);
        flush_due_ = clock::now() + input_pause;
        for (std::string content;; content.clear()) {
            buffer_.consume(framing.decode(received(), content));
            co_await feed(body, content);
            if (framing.is_done() || body.is_cut_off())
                co_return;
            if (body.streams_errors())
                co_await judge_if_paused(body);
            co_await receive_more(max, clock::now() + idle_time_);
        }
    }

    tcp::socket socket_;
    thread_team& team_;
    client_probe probe_;
    asio::steady_timer timer_;
    std::uint64_t deadline_ = 0;
    service& host_;
    std::chrono::milliseconds idle_time_;
    boost::beast::flat_buffer buffer_;
    request_head head_;
    std::string outgoing_;
    clock::time_point flush_due_;
    bool keeps_alive_ = false;
    bool is_idle_ = false;
    bool has_unread_request_ = true;
    bool omits_body_ = false;
    bool has_sent_head_ = false;
    bool is_stalled_ = false;
};

} // namespace

std::shared_ptr<connection> connection::start(tcp::socket socket, service& host, thread_team& team,
                                              bool is_one_too_many) {
    auto const strand = socket.get_executor();
    auto const made = std::make_shared<http_connection>(std::move(socket), host, team);
    // Whatever a connection throws ends it alone.
    asio::co_spawn(strand, http_connection::run(made, is_one_too_many), asio::detached);
    return made;
}

} // namespace sluice::app
