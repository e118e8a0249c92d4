#include "stream/results.hpp"

#include <algorithm>

#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

void results::reset() {
    totals = {};
    stopped_at.reset();
    is_open_record_invalid_ = false;
    waiting_.reset();
}

void results::send(error const& found, tally_id const& tally) {
    ++totals.errors;
    totals.unchecked = totals.unchecked || found.code == "limit" || found.code == "input";
    if (handlers.on_error && !handlers.on_error(found, tally)) {
        stopped_at = found.offset;
        room_.is_stopping = true;
    }
}

void results::on_error(error const& found, tally_id const& tally) {
    send(found, tally);
    room_.check_stop();
}

void results::on_invalid(std::uint64_t first, std::uint64_t last) {
    is_open_record_invalid_ = is_open_record_invalid_ || first == totals.records;
    for (std::uint64_t record = first; record <= last && record < totals.records && waiting_; ++record)
        totals.invalid_records += waiting_->mark_invalid(record) ? 1 : 0;
}

std::string_view results::text_of(position const& start, std::uint64_t end) {
    if (style == record_style::lost)
        return {};
    if (style == record_style::line)
        return input.between(std::max(start.line_start, line_begin), end);
    std::string_view const text = input.between(start.offset, end);
    if (style == record_style::broken) {
        scratch_ = text;
        std::ranges::replace_if(
            scratch_, [](char c) { return c == '\n' || c == '\r'; }, ' ');
        return scratch_;
    }
    return style == record_style::one_line && !is_one_of('\n', text) ? text : minified(text, scratch_);
}

void results::on_record(position const& start, std::uint64_t end, bool may_change) {
    std::uint64_t const record = totals.records++;
    bool const is_valid = !std::exchange(is_open_record_invalid_, false);
    totals.invalid_records += is_valid ? 0 : 1;
    if (may_change && !waiting_)
        waiting_ = std::make_unique<ledger>(room_, record);
    if (waiting_ && !is_valid)
        waiting_->mark_invalid(record);
    if (!handlers.want_records())
        return;
    if (waiting_)
        waiting_->keep(start, text_of(start, end));
    else
        deliver(record, start, text_of(start, end), is_valid);
}

void results::deliver(std::uint64_t record, position const& start, std::string_view text, bool is_valid) {
    if (auto const cause = is_valid && handlers.decode ? handlers.decode(text) : std::nullopt) {
        is_valid = false;
        ++totals.invalid_records;
        error found = locate_(record, start);
        found.code = "decode";
        found.message = "cannot convert the record: " + *cause;
        on_error(found, {});
    }
    if (auto const& handler = is_valid ? handlers.on_valid : handlers.on_invalid; handler && !text.empty())
        handler(text);
    room_.check_stop();
}

void results::on_final_length(error const& surplus, std::uint64_t length) {
    if (handlers.on_final_length)
        handlers.on_final_length(surplus, length);
}

void results::settle() {
    if (auto const waited = std::move(waiting_))
        waited->replay(std::bind_front(&results::deliver, this));
}

void results::count_open_record() {
    if (std::exchange(is_open_record_invalid_, false)) {
        ++totals.records;
        ++totals.invalid_records;
    }
}

} // namespace sluice::detail
