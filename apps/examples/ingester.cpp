// Takes NDJSON orders over TCP, and validates and decodes them in one pass.
//
//     sluice-ingester 9000 &
//     echo '{"id":1,"customer":"Ada","total":9.5}' | nc -N 127.0.0.1 9000

#include <iostream>

#include <sluice/asio.hpp>
#include <sluice/sluice.hpp>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/describe/class.hpp>

namespace asio = boost::asio;
using asio::ip::tcp;

struct order {
    std::int64_t id = 0;
    std::string customer;
    double total = 0;
};
BOOST_DESCRIBE_STRUCT(order, (), (id, customer, total))

namespace {

asio::awaitable<void> ingest(tcp::socket client, sluice::schema rules) {
    sluice::validator validator{rules,
                                [](sluice::error const& error) {
                                    std::string line;
                                    sluice::append_text(line, error);
                                    std::cerr << line << '\n';
                                },
                                {.input = sluice::input_format::ndjson, .unique_by = {"/id"}}};
    validator.on_record_as<order>([](order const& next) {
        std::cout << "order " << next.id << " from " << sluice::printable(next.customer) << std::endl;
    });
    std::string reply;
    sluice::append_json(reply, co_await sluice::async_validate(client, validator, asio::use_awaitable));
    co_await asio::async_write(client, asio::buffer(reply += '\n'), asio::use_awaitable);
}

asio::awaitable<void> accept_all(tcp::acceptor acceptor, sluice::schema rules) {
    for (;;) {
        tcp::socket client = co_await acceptor.async_accept(asio::use_awaitable);
        asio::co_spawn(acceptor.get_executor(), ingest(std::move(client), rules), asio::detached);
    }
}

} // namespace

int main(int argc, char** argv) try {
    sluice::schema const rules = sluice::compile(sluice::object()
                                                     .field("id", sluice::integer().positive())
                                                     .field("customer", sluice::string().non_empty())
                                                     .field("total", sluice::number().non_negative())
                                                     .no_additional());
    asio::io_context context;
    auto const port = static_cast<std::uint16_t>(argc > 1 ? std::stoi(argv[1]) : 0);
    tcp::acceptor acceptor{context, {asio::ip::address_v4::loopback(), port}};
    std::cout << "listening on " << acceptor.local_endpoint() << std::endl;
    asio::co_spawn(context, accept_all(std::move(acceptor), rules), asio::detached);
    context.run();
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
