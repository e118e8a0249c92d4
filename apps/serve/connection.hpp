#pragma once

#include <memory>
#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/asio/ip/tcp.hpp>

#include "serve/service.hpp"
#include "serve/thread_team.hpp"

namespace sluice::app {

/// One client, served on its socket's strand. It keeps itself alive for as long as it has work.
class connection {
public:
    /// With `is_one_too_many`, the client is only told so.
    static std::shared_ptr<connection> start(boost::asio::ip::tcp::socket socket, service& host,
                                             thread_team& team, bool is_one_too_many);

    connection() = default;
    connection(connection const&) = delete;
    connection& operator=(connection const&) = delete;
    virtual ~connection() = default;

    /// Any thread may call it.
    virtual void close_if_idle() = 0;
};

} // namespace sluice::app
