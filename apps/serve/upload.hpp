#pragma once

#include <sluice/validator.hpp>

#include "serve/service.hpp"

namespace sluice::app {

/// Nobody waits for the answer any more.
struct upload_abandoned : std::exception {};

/// One body on its way through a validator, and the answer that comes of it.
class upload {
public:
    /// Throws `std::invalid_argument` for options that cannot be used. `is_wanted` is asked often during the
    /// work, and once it says no, the member at work throws `upload_abandoned`.
    upload(upload_order order, std::function<bool()> is_wanted);
    upload(upload const&) = delete;
    upload& operator=(upload const&) = delete;
    ~upload() = default;

    /// Takes as much of `bytes` as gives no more errors than can wait, and returns how much that was.
    std::size_t take(std::string_view bytes);
    void pause() { checker_.flush(); }

    /// A limit of the server has ended the run, so there is no use in reading on.
    [[nodiscard]] bool is_cut_off() const { return refusal_ || is_too_long(); }
    [[nodiscard]] bool streams_errors() const { return order_.streams_errors; }

    /// Errors that have not been sent yet. While it is full, further ones are only counted.
    std::string unsent;

    /// When errors stream, the answer's body is their rest and the summary.
    answer finish(metrics& counters);

private:
    static constexpr std::size_t first_slice_size = 256;

    void write_slice(std::string_view slice);
    flow note(error const& found);
    bool has_room_for(error const& found);
    [[nodiscard]] bool is_too_long() const { return taken_ > order_.settings.run.max_input_size; }

    upload_order order_;
    validator checker_;
    std::uint64_t max_listed_;
    std::uint64_t listed_ = 0;
    std::uint64_t omitted_ = 0;
    std::uint64_t taken_ = 0;
    std::size_t slice_size_ = first_slice_size;
    memory_lease lease_; ///< For `unsent`, and its copies on the way to the socket.
    std::size_t leased_size_ = 0;
    std::optional<answer> refusal_;
};

} // namespace sluice::app
