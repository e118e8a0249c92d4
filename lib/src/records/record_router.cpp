#include "records/record_router.hpp"

#include "value/pointer.hpp"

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

void record_router::set_place(std::string_view path, std::string_view pointer) {
    placed_record_ = totals_.records;
    path_ = path;
    pointer_ = pointer;
}

record_view record_router::with_place(record_view record, record_table const& table, std::size_t row) {
    if (!handlers_.decode)
        return record;
    if (record.number != placed_record_ && !pointer_.empty()) {
        std::size_t const last_segment = path_.rfind('[');
        std::uint64_t const index =
            std::stoull(path_.substr(last_segment + 1)) + record.number - placed_record_;
        append_path_segment(path_.erase(last_segment), index);
        if (pointer_.size() <= max_pointer_size)
            append_pointer_segment(pointer_.erase(pointer_.rfind('/')), index);
    }
    placed_record_ = record.number;
    return {record.number, record.line, table.start_of(row), path_, pointer_};
}

template <class Placed>
void record_router::deliver(std::string_view line, bool is_valid, Placed const& placed) {
    if (line.empty())
        return;
    std::string_view const text = line.substr(0, line.size() - 1);
    if (auto const cause = is_valid && handlers_.decode ? handlers_.decode(text) : std::nullopt) {
        is_valid = false;
        ++totals_.invalid_records;
        on_failure_(placed(), *cause);
    }
    if (auto const& handler = is_valid ? handlers_.on_valid : handlers_.on_invalid)
        handler(text);
    if (auto const& handler = is_valid ? handlers_.on_valid_lines : handlers_.on_invalid_lines)
        handler(line);
    resources_.check_stop();
}

void record_router::end_record(record_table const& table, std::size_t row) {
    bool const is_valid = !is_next_invalid();
    std::uint64_t const number = totals_.records++;
    totals_.invalid_records += is_valid ? 0 : 1;
    if (deferred_ && !is_valid)
        deferred_->mark_invalid(number);
    if (!handlers_.want_records())
        return;
    std::string_view const line = table.lines(row, row + 1);
    auto const placed = [&] { return with_place({number, line}, table, row); };
    if (deferred_)
        deferred_->keep(is_valid ? placed() : record_view{number, line});
    else
        deliver(line, is_valid, placed);
}

void record_router::end_records(record_table const& table, std::size_t first, std::size_t end) {
    bool const goes_one_by_one = handlers_.want_each_record() || (deferred_ && handlers_.want_records());
    for (; first < end && (goes_one_by_one || is_next_invalid()); ++first)
        end_record(table, first);
    totals_.records += end - first;
    if (first < end && handlers_.on_valid_lines) {
        handlers_.on_valid_lines(table.lines(first, end));
        resources_.check_stop();
    }
}

void record_router::settle(bool are_certain) {
    if (auto const waited = std::move(deferred_))
        waited->replay([&](record_view const& record, bool is_valid) {
            if (are_certain || !is_valid)
                deliver(record.line, is_valid, [&] { return record; });
        });
}

void record_router::count_open_record(bool is_open) {
    if (is_open && is_next_invalid()) {
        ++totals_.records;
        ++totals_.invalid_records;
    }
}

} // namespace sluice::detail
