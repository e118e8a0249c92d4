#pragma once
// Uploads are checked on the threads that serve the sockets, since handing each piece to another thread would
// cost more than most pieces do. But a few bytes can mean minutes of work, under a slow pattern or from a
// decompressor. So a thread whose handler turns out to be slow leaves the team: a new thread takes its place,
// and it finishes the handler at a lower priority and ends. However many requests are slow, the team is
// whole.

#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>
#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/asio/io_context.hpp>

namespace sluice::app {

class thread_team {
public:
    explicit thread_team(boost::asio::io_context& context) : context_{context} {}
    thread_team(thread_team const&) = delete;
    thread_team& operator=(thread_team const&) = delete;
    ~thread_team();

    void start(unsigned size);
    /// Returns when the context has stopped, and all threads have ended.
    void join();

    /// A handler calls this before it works, and every few milliseconds while it does. Returns false if the
    /// work should be given up, because the context has stopped.
    bool note_work();

private:
    using thread_list = std::list<std::jthread>;

    void add_thread();
    void run(thread_list::iterator self);

    boost::asio::io_context& context_;
    std::mutex mutex_;
    std::condition_variable has_ended_;
    thread_list running_;
    thread_list ended_;
};

} // namespace sluice::app
