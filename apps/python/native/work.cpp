#include "work.hpp"

#include <future>
#include <list>
#include <utility>

#include "binding.hpp"

namespace sluice::python {

void dispose(std::shared_ptr<void> stopped, std::shared_ptr<void> input) {
    struct straggler {
        std::shared_ptr<void> input;
        std::future<void> end;
    };
    static auto& stragglers = *new std::list<straggler>; // The process must not wait for them at its exit.
    std::future<void> end;
    {
        without_gil const released;
        try {
            end = std::async(std::launch::async, [last = std::move(stopped)]() mutable { last.reset(); });
            end.wait_for(4 * longest_wait);
        } catch (std::system_error const&) { // With no thread to be had, it has been destroyed on this one.
            return;
        }
    }
    std::list<straggler> looked_at = std::exchange(stragglers, {}); // Releasing an input may run Python code.
    looked_at.push_back({std::move(input), std::move(end)});
    looked_at.remove_if([](straggler const& one) {
        return one.end.wait_for(std::chrono::seconds{0}) == std::future_status::ready;
    });
    stragglers.splice(stragglers.end(), looked_at);
}

} // namespace sluice::python
