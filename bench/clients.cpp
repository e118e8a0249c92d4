// sluice-clients PORT CLIENTS REQUESTS FILE
// Each client posts lines of FILE, one a request, to the schema `event` on loopback.
// Every tenth line is invalid.

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>

namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using std::chrono::steady_clock;

struct load {
    asio::ip::tcp::endpoint server;
    std::size_t requests_each = 0;
    std::vector<std::string> lines;
    std::vector<double> milliseconds;
    std::size_t right = 0;
};

asio::awaitable<void> run_client(load& shared, std::size_t first_line) {
    asio::ip::tcp::socket socket{co_await asio::this_coro::executor};
    co_await socket.async_connect(shared.server, asio::use_awaitable);
    boost::beast::flat_buffer buffer;
    for (std::size_t line = first_line; line < first_line + shared.requests_each; ++line) {
        http::request<http::string_body> request{http::verb::post, "/v1/validate/event", 11,
                                                 shared.lines[line]};
        request.set(http::field::host, "localhost");
        request.prepare_payload();
        http::response<http::string_body> response;
        auto const start = steady_clock::now();
        co_await http::async_write(socket, request, asio::use_awaitable);
        co_await http::async_read(socket, buffer, response, asio::use_awaitable);
        shared.milliseconds.push_back(
            std::chrono::duration<double, std::milli>{steady_clock::now() - start}.count());
        bool const is_own_answer = response.body().find("\"bytes\":" + std::to_string(request.body().size()) +
                                                        ",") != std::string::npos;
        shared.right += is_own_answer && response.result_int() == (line % 10 == 9 ? 422U : 200U) ? 1 : 0;
    }
}

} // namespace

int main(int argc, char** argv) try {
    if (argc != 5)
        throw std::invalid_argument{"usage: sluice-clients PORT CLIENTS REQUESTS FILE"};
    load shared;
    shared.server = {asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(std::stoul(argv[1]))};
    std::size_t const clients = std::stoul(argv[2]);
    std::ifstream file{argv[4]};
    for (std::string line; shared.lines.size() < clients * std::stoul(argv[3]) && std::getline(file, line);)
        shared.lines.push_back(line);
    shared.requests_each = shared.lines.size() / clients;
    asio::io_context context;
    for (std::size_t client = 0; client < clients; ++client)
        asio::co_spawn(context, run_client(shared, client * shared.requests_each),
                       [](std::exception_ptr const& failure) {
                           if (failure)
                               std::rethrow_exception(failure);
                       });
    auto const start = steady_clock::now();
    context.run();
    double const seconds = std::chrono::duration<double>{steady_clock::now() - start}.count();
    std::ranges::sort(shared.milliseconds);
    std::size_t const requests = shared.milliseconds.size();
    std::cout << R"({"requests":)" << requests << R"(,"right":)" << shared.right << R"(,"per_second":)"
              << static_cast<double>(requests) / seconds << R"(,"p99_ms":)"
              << shared.milliseconds.at(requests * 99 / 100) << "}\n";
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
