#pragma once

#include <functional>

#include "events/listener.hpp"
#include "stream/ledger.hpp"

namespace sluice::detail {

/// The user's callbacks. Any may be empty.
struct result_handlers {
    std::function<bool(error const&, tally_id const&)> on_error; ///< False stops the run.
    std::function<void(std::string_view)> on_valid;
    std::function<void(std::string_view)> on_invalid;
    /// Takes a valid record before `on_valid`. If it gives a cause, the record is invalid after all.
    std::function<std::optional<std::string>(std::string_view)> decode;
    std::function<void(error const&, std::uint64_t)> on_final_length;

    [[nodiscard]] bool want_records() const { return on_valid || on_invalid || decode; }
};

/// How the record that ends next is written out.
enum class record_style : std::uint8_t {
    line,     ///< Its whole line, byte for byte.
    compact,  ///< Without the white space between its tokens.
    one_line, ///< As it is, unless it has a newline.
    broken,   ///< It is not JSON; its line breaks become spaces.
    lost,     ///< It was too long to hold.
};

/// Counts what the engine finds and passes it to the user, records in their order.
class results final : public engine_listener {
public:
    using locator = std::function<error(std::uint64_t record, position const& start)>;

    results(resources& room, locator locate) : room_{room}, locate_{std::move(locate)} {}

    result_handlers handlers;
    summary totals;
    excerpt input;
    record_style style = record_style::compact;
    std::uint64_t line_begin = 0; ///< Where a line's bytes start, if not at the start of the line.
    std::optional<std::uint64_t> stopped_at;

    void reset();
    /// Every verdict is final: delivers the records that waited.
    void settle();
    /// The run ends inside a record.
    void count_open_record();

    /// Counts and passes on an error, whether or not the run has been stopped.
    void send(error const& found, tally_id const& tally = {});

    void on_error(error const& found, tally_id const& tally) override;
    void on_invalid(std::uint64_t first, std::uint64_t last) override;
    void on_record(position const& start, std::uint64_t end, bool may_change) override;
    void on_plain_records(std::uint64_t count) override { totals.records += count; }
    void on_final_length(error const& surplus, std::uint64_t length) override;
    std::string_view text_between(std::uint64_t begin, std::uint64_t end) override {
        return input.between(begin, end);
    }

private:
    std::string_view text_of(position const& start, std::uint64_t end);
    void deliver(std::uint64_t record, position const& start, std::string_view text, bool is_valid);

    resources& room_;
    locator locate_;
    bool is_open_record_invalid_ = false;
    std::unique_ptr<ledger> waiting_;
    std::string scratch_;
};

} // namespace sluice::detail
