#include "serve/client_probe.hpp"

#include <utility>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

namespace sluice::app {
namespace {

constexpr std::chrono::milliseconds look_period{25};
/// The certain bytes are few, so each probe waits twice as long as the one before.
constexpr std::chrono::milliseconds first_probe_delay{500};

} // namespace

bool client_probe::has_client_left(std::string_view certain_bytes) {
    auto const now = clock::now();
    if (now - last_look_ < look_period)
        return false;
    last_look_ = now;
    pollfd state{socket_, POLLRDHUP, 0};
    poll(&state, 1, 0);
    if ((state.revents & (POLLERR | POLLHUP)) != 0)
        return true;
    bool const has_just_closed = state.revents != 0 && !std::exchange(has_seen_close_, true);
    // The last byte is kept for the moment of a close.
    bool const is_due = has_just_closed ? sent_size_ < certain_bytes.size()
                                        : sent_size_ + 1 < certain_bytes.size() &&
                                              now - last_reading_ >= first_probe_delay * (1U << sent_size_);
    if (is_due && send(socket_, &certain_bytes[sent_size_], 1, MSG_DONTWAIT | MSG_NOSIGNAL) == 1 &&
        ++sent_size_ == 1)
        keep_alive();
    return false;
}

std::size_t client_probe::take_sent_size() {
    return std::exchange(sent_size_, 0);
}

/// Once the certain bytes are used up, the system's own probes still find a client that has gone.
void client_probe::keep_alive() const {
    int const on = 1;
    int const seconds = 10;
    setsockopt(socket_, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    setsockopt(socket_, IPPROTO_TCP, TCP_KEEPIDLE, &seconds, sizeof seconds);
    setsockopt(socket_, IPPROTO_TCP, TCP_KEEPINTVL, &seconds, sizeof seconds);
}

} // namespace sluice::app
