#include <sluice/asio.hpp>

#include <boost/asio/bind_cancellation_slot.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/local/connect_pair.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/use_future.hpp>
#include <boost/asio/write.hpp>

#include "support/replay.hpp"

namespace asio = boost::asio;
using namespace testing;

namespace {

struct link_under_test {
    link_under_test() { asio::local::connect_pair(sender, receiver); }
    void send(std::string_view text) { asio::write(sender, asio::buffer(text)); }

    asio::io_context context;
    asio::local::stream_protocol::socket sender{context};
    asio::local::stream_protocol::socket receiver{context};
    sluice::validator validator{sluice::compile(sluice::integer()), ndjson};
};

asio::awaitable<sluice::summary> check_all(link_under_test& link) {
    co_return co_await sluice::async_validate(link.receiver, link.validator, asio::use_awaitable);
}

} // namespace

TEST_CASE_METHOD(link_under_test, "async_validate in a coroutine") {
    send("1\n\"a\"\n3");
    sender.close();
    auto result = asio::co_spawn(context, check_all(*this), asio::use_future);
    context.run();
    sluice::summary const totals = result.get();
    CHECK((totals.complete && totals.records == 3 && totals.errors == 1));
}

TEST_CASE_METHOD(link_under_test, "async_validate can be cancelled and resumed") {
    asio::cancellation_signal cancel;
    boost::system::error_code failure;
    sluice::summary totals;
    sluice::async_validate(receiver, validator,
                           asio::bind_cancellation_slot(cancel.slot(), [&](auto code, sluice::summary found) {
                               failure = code;
                               totals = std::move(found);
                           }));
    send("1\n2");
    context.run_one();
    CHECK(validator.progress().records == 1);
    cancel.emit(asio::cancellation_type::terminal);
    context.run();
    CHECK(failure == asio::error::operation_aborted);
    CHECK((!totals.valid && !totals.complete));

    send("3\n");
    sender.close();
    auto rest = sluice::async_validate(receiver, validator, asio::use_future);
    context.restart();
    context.run();
    totals = rest.get();
    CHECK((totals.valid && totals.records == 2));
}

TEST_CASE_METHOD(link_under_test, "async_validate reads no further than its callbacks have come") {
    std::size_t unread_at_first_record = 0;
    validator.on_record([&](std::string_view /*text*/) {
        unread_at_first_record = receiver.available();
        validator.stop();
    });
    send(repeated("1\n", 20'000));
    auto result = sluice::async_validate(receiver, validator, asio::use_future);
    context.run();
    CHECK(unread_at_first_record > 30'000);
    CHECK_FALSE(result.get().complete);
}

TEST_CASE_METHOD(link_under_test, "async_validate hands a callback's exception to the caller") {
    validator.on_record([](std::string_view /*text*/) { throw std::out_of_range{"no room"}; });
    // A whole line is judged at the pause, and one without its end only by `finish`.
    send(GENERATE("1\n", "1"));
    sender.close();
    SECTION("in a coroutine") {
        auto result = asio::co_spawn(context, check_all(*this), asio::use_future);
        context.run();
        CHECK_THROWS_AS(result.get(), std::out_of_range);
    }
    SECTION("in a future") {
        auto result = sluice::async_validate(receiver, validator, asio::use_future);
        context.run();
        CHECK_THROWS_AS(result.get(), std::out_of_range);
    }
    SECTION("as an error code") {
        boost::system::error_code failure;
        sluice::summary totals;
        sluice::async_validate(receiver, validator, [&](auto code, sluice::summary found) {
            failure = code;
            totals = std::move(found);
        });
        context.run();
        CHECK(failure == sluice::async_error::callback_threw);
        CHECK((!totals.valid && !totals.complete));
    }
    SECTION("beside the error code") {
        std::exception_ptr thrown;
        boost::system::error_code failure;
        sluice::async_validate(receiver, validator, thrown,
                               [&](auto code, sluice::summary const& /*totals*/) { failure = code; });
        context.run();
        REQUIRE(failure == sluice::async_error::callback_threw);
        CHECK_THROWS_AS(std::rethrow_exception(thrown), std::out_of_range);
    }
    CHECK(validator.stopped());
}

TEST_CASE_METHOD(link_under_test, "async_validate throws a failed read as a system_error") {
    receiver.close();
    std::exception_ptr thrown = std::make_exception_ptr(std::out_of_range{"from before"});
    auto result = sluice::async_validate(receiver, validator, thrown, asio::use_future);
    context.run();
    CHECK_THROWS_AS(result.get(), boost::system::system_error);
    CHECK_FALSE(thrown);
}

TEST_CASE_METHOD(link_under_test,
                 "async_validate leaves the completion handler's exception to the executor") {
    sender.close();
    int calls = 0;
    sluice::async_validate(receiver, validator, [&](auto /*code*/, sluice::summary const& /*totals*/) {
        ++calls;
        throw std::out_of_range{"mine"};
    });
    CHECK_THROWS_AS(context.run(), std::out_of_range);
    CHECK(calls == 1);
}
