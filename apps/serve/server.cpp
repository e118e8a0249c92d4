#include <iostream>
#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "process/cpus.hpp"
#include "process/signals.hpp"
#include "serve/connection.hpp"
#include "settings/status.hpp"

namespace sluice::app {
namespace {

namespace asio = boost::asio;
using namespace std::chrono_literals;
using asio::ip::tcp;
using boost::system::error_code;

/// More threads than CPUs, so that small requests do not wait for pieces of big ones.
constexpr unsigned min_threads = 4;
constexpr auto poll_period = 20ms;

tcp::endpoint endpoint_of(std::string const& text) {
    std::size_t const colon = text.rfind(':');
    std::string host = text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']'))
        host = host.substr(1, host.size() - 2);
    std::string const port = colon == std::string::npos ? "" : text.substr(colon + 1);
    error_code failure;
    asio::ip::address const address =
        asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host, failure);
    if (failure || port.empty() || port.size() > 5 ||
        port.find_first_not_of("0123456789") != std::string::npos || parse_count(port) > UINT16_MAX)
        throw std::invalid_argument{"--listen " + text +
                                    ": must be an address and a port, such as 127.0.0.1:8080"};
    return {address, static_cast<std::uint16_t>(parse_count(port))};
}

void allow_many_descriptors() {
    if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/// Whether a line can be written without blocking.
bool takes_a_line(int descriptor, std::chrono::milliseconds patience) {
    pollfd waited{descriptor, POLLOUT, 0};
    return poll(&waited, 1, static_cast<int>(patience.count())) > 0;
}

/// Accepts connections until a signal comes, and then waits for them. All of it runs on one strand.
class server {
public:
    server(asio::io_context& context, service& host, thread_team& team, tcp::endpoint const& endpoint)
        : context_{context}, host_{host}, team_{team}, acceptor_{asio::make_strand(context), endpoint},
          signals_{acceptor_.get_executor()}, timer_{acceptor_.get_executor()} {
        for (int const signal : stop_signals())
            signals_.add(signal);
        signals_.async_wait([this](error_code /*failure*/, int /*signal*/) { begin_draining(); });
        accept();
    }

    [[nodiscard]] tcp::endpoint endpoint() const { return acceptor_.local_endpoint(); }
    /// How many connections were open when it stopped.
    [[nodiscard]] std::size_t unfinished() const { return unfinished_; }

private:
    void accept() {
        acceptor_.async_accept(asio::make_strand(context_), [this](error_code failure, tcp::socket socket) {
            if (host_.is_draining)
                return;
            if (!failure) {
                admit(std::move(socket));
                return accept();
            }
            timer_.expires_after(poll_period); // Out of descriptors, most likely.
            timer_.async_wait([this](error_code /*cancelled*/) { accept(); });
        });
    }

    void admit(tcp::socket socket) {
        // Telling a client that it is one too many takes a connection too,
        // so there is a limit to that as well.
        constexpr std::size_t max_refused = 256;
        std::size_t const max = host_.config.max_connections;
        if (served_.size() >= max)
            std::erase_if(served_, [](auto const& known) { return known.expired(); });
        if (served_.size() < max)
            served_.push_back(connection::start(std::move(socket), host_, team_, false));
        else if (host_.connections < max + max_refused)
            connection::start(std::move(socket), host_, team_, true);
    }

    void begin_draining() {
        host_.is_draining = true;
        acceptor_.close();
        signals_.async_wait([this](error_code /*failure*/, int /*signal*/) { stop(); });
        drain(std::chrono::steady_clock::now() + std::chrono::seconds{host_.config.shutdown_seconds});
    }

    void stop() {
        unfinished_ = host_.connections;
        context_.stop();
    }

    void drain(std::chrono::steady_clock::time_point deadline) {
        if (host_.connections == 0 || std::chrono::steady_clock::now() >= deadline)
            return stop();
        for (auto const& known : served_)
            if (auto const open = known.lock())
                open->close_if_idle();
        timer_.expires_after(poll_period);
        timer_.async_wait([this, deadline](error_code /*cancelled*/) { drain(deadline); });
    }

    asio::io_context& context_;
    service& host_;
    thread_team& team_;
    tcp::acceptor acceptor_;
    asio::signal_set signals_;
    asio::steady_timer timer_;
    std::vector<std::weak_ptr<connection>> served_;
    std::size_t unfinished_ = 0;
};

} // namespace

int run_serve(serve_request request) {
    tcp::endpoint const endpoint = endpoint_of(request.listen);
    if (!endpoint.address().is_loopback() && !request.token_file && !request.allows_unauthenticated)
        throw std::invalid_argument{
            "listening beyond loopback takes --token-file, or else --allow-unauthenticated"};
    service host{std::move(request)};
    allow_many_descriptors();
    asio::io_context context;
    std::optional<server> listener;
    thread_team team{context};
    try {
        listener.emplace(context, host, team, endpoint);
    } catch (boost::system::system_error const& failure) {
        throw std::runtime_error{"cannot listen on " + host.config.listen + ": " + failure.code().message()};
    }
    tcp::endpoint const bound = listener->endpoint();
    team.start(std::max(usable_cpus(), min_threads));
    // An output that nobody reads must keep the server neither from serving nor from stopping.
    while (!host.is_draining && !takes_a_line(STDOUT_FILENO, 100ms)) {
    }
    if (!host.is_draining)
        std::cout << "listening on http://" << bound << std::endl;
    team.join();
    if (std::size_t const unfinished = listener->unfinished();
        unfinished != 0 && takes_a_line(STDERR_FILENO, 1s))
        warn("stopped before " + std::to_string(unfinished) +
             (unfinished == 1 ? " connection had finished" : " connections had finished"));
    return EXIT_SUCCESS;
}

} // namespace sluice::app
