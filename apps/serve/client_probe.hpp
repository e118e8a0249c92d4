#pragma once
// Tells whether a client has left while its request is being worked on, and nothing is read from it.
//
// A closed socket does not always show. A client may close only its sending side and wait for the answer,
// which looks the same; and its close may be queued behind bytes that we have not read. But a client that has
// left answers any byte with a reset. So the probe sends the answer's next bytes ahead, one at a time: those
// that are certain whatever the verdict is, such as the "H" of "HTTP/1.1".

#include <chrono>
#include <string_view>

namespace sluice::app {

class client_probe {
public:
    explicit client_probe(int socket) : socket_{socket} {}

    /// Bytes have just been read from the client.
    void note_reading() { last_reading_ = last_look_ = clock::now(); }
    /// The answer will go on with `certain_bytes`. This is cheap to call often.
    bool has_client_left(std::string_view certain_bytes);
    /// How many of the certain bytes it has sent. The next ones count from here.
    std::size_t take_sent_size();

private:
    using clock = std::chrono::steady_clock;

    void keep_alive() const;

    int socket_;
    clock::time_point last_reading_;
    clock::time_point last_look_;
    std::size_t sent_size_ = 0;
    bool has_seen_close_ = false;
};

} // namespace sluice::app
