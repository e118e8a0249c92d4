#pragma once

#include "input/stage.hpp"
#include "stream/crew.hpp"
#include "stream/framer.hpp"

namespace sluice::detail {

/// The size of the batches that new validators use. Tests make it tiny,
/// so that small inputs reach the workers.
std::size_t& chosen_batch_size();

/// Takes decoded bytes and keeps the window that the framer reads. With threads, the bytes pass through a
/// bounded queue first, where workers look ahead.
class intake final : public byte_sink {
public:
    intake(options const& chosen, framer& frames, splitter& items, resources const& room);

    void begin_input();

    /// How much the producer is about to write, so that a small message gets a small window.
    std::size_t expected_size = 0;

    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    [[nodiscard]] bool wants_more() const override { return !frames_.has_given_up(); }

    /// Gives the framer all that has arrived.
    void drain(supply more);

    [[nodiscard]] std::uint64_t received() const { return received_; }

private:
    void submit();
    void consume(std::unique_ptr<batch> next);
    void process(supply more);

    options const& options_;
    framer& frames_;
    splitter& items_;
    resources const& room_;
    std::size_t batch_size_ = chosen_batch_size();
    block window_;
    std::uint64_t received_ = 0;
    std::unique_ptr<batch> filling_;
    std::vector<std::unique_ptr<batch>> spare_;
    unsigned threads_;
    crew crew_;
};

} // namespace sluice::detail
