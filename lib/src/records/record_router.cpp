#include "records/record_router.hpp"

namespace sluice::detail {

void record_router::reset() {
    invalid_until_ = 0;
    deferred_.reset();
}

void record_router::mark_invalid(std::uint64_t first, std::uint64_t last) {
    if (std::uint64_t const certain_last = last == unbounded ? first : last; certain_last >= totals_.records)
        invalid_until_ = std::max(invalid_until_, certain_last + 1);
    for (std::uint64_t record = first; record <= last && record < totals_.records && deferred_; ++record)
        totals_.invalid_records += deferred_->mark_invalid(record) ? 1 : 0;
}

void record_router::defer() {
    if (!deferred_)
        deferred_ = std::make_unique<deferred_records>(resources_, totals_.records);
}

void record_router::set_place(position const& start, std::string_view path, std::string_view pointer) {
    start_ = start;
    path_ = path;
    pointer_ = pointer;
}

void record_router::end_record(std::string_view line, bool is_valid) {
    record_view const record{totals_.records++, line, start_, path_, pointer_};
    totals_.invalid_records += is_valid ? 0 : 1;
    if (deferred_ && !is_valid)
        deferred_->mark_invalid(record.number);
    if (deferred_ && handlers_.want_records())
        deferred_->keep(record);
    else if (handlers_.want_records())
        deliver(record, is_valid);
}

void record_router::end_records(record_table const& table, std::size_t first, std::size_t end) {
    bool const has_text = handlers_.want_records();
    bool const goes_one_by_one = handlers_.want_each_record() || (deferred_ && has_text);
    for (; first < end && (goes_one_by_one || is_next_invalid()); ++first)
        end_record(has_text ? table.lines(first, first + 1) : "", !is_next_invalid());
    totals_.records += end - first;
    if (first < end && handlers_.on_valid_lines) {
        handlers_.on_valid_lines(table.lines(first, end));
        resources_.check_stop();
    }
}

void record_router::deliver(record_view const& record, bool is_valid) {
    if (record.line.empty())
        return;
    std::string_view const text = record.line.substr(0, record.line.size() - 1);
    if (auto const cause = is_valid && handlers_.decode ? handlers_.decode(text) : std::nullopt) {
        is_valid = false;
        ++totals_.invalid_records;
        on_decode_failure_(record, *cause);
    }
    if (auto const& handler = is_valid ? handlers_.on_valid : handlers_.on_invalid)
        handler(text);
    if (auto const& handler = is_valid ? handlers_.on_valid_lines : handlers_.on_invalid_lines)
        handler(record.line);
    resources_.check_stop();
}

void record_router::settle(bool are_certain) {
    if (auto const waited = std::move(deferred_))
        waited->replay([&](record_view const& record, bool is_valid) {
            if (are_certain || !is_valid)
                deliver(record, is_valid);
        });
}

void record_router::count_open_record(bool is_open) {
    if (is_open && is_next_invalid()) {
        ++totals_.records;
        ++totals_.invalid_records;
    }
}

} // namespace sluice::detail
