#include "records/record_router.hpp"

#include "runtime/temp_file.hpp"
#include "value/bytes.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {

/// Remembers, on disk, records whose verdict can still change, and which of them are invalid so far.
class deferred_records {
public:
    deferred_records(run_resources const& resources, std::uint64_t first_record)
        : resources_{resources}, first_{first_record} {}

    /// Returns whether the record had not been marked before.
    bool mark_invalid(std::uint64_t record) {
        char& byte = mark_byte(record);
        bool const is_new = (byte_of(byte) & mark_bit(record)) == 0;
        byte = static_cast<char>(byte_of(byte) | mark_bit(record));
        return is_new;
    }
    void keep(record_view const& next) {
        if (!records_)
            records_.emplace(records_file_.emplace(resources_), chunk_size);
        std::array<char, 6 * max_varint_size> header{};
        char* end = header.data();
        for (std::uint64_t const number : {next.start.offset, next.start.line, next.start.column(),
                                           next.line.size(), next.path.size(), next.pointer.size()})
            end = put_varint(end, number);
        for (std::string_view const text :
             {text_between(header.data(), end), next.line, next.path, next.pointer})
            records_->write(text);
    }
    void replay(std::function<void(record_view const&, bool is_valid)> const& deliver) {
        if (!records_)
            return;
        records_->rewind();
        std::array<std::string, 3> texts;
        for (std::uint64_t record = first_; !records_->is_empty(); ++record) {
            position start;
            start.offset = read_varint(*records_);
            start.line = read_varint(*records_);
            start.line_start = start.offset + 1 - read_varint(*records_);
            for (std::string& text : texts)
                text.resize(read_varint(*records_));
            for (std::string& text : texts)
                records_->read(text);
            deliver({record, texts[0], start, texts[1], texts[2]},
                    (byte_of(mark_byte(record)) & mark_bit(record)) == 0);
        }
    }

private:
    static constexpr std::size_t page_size = 4096;
    static constexpr std::size_t chunk_size = 256U << 10U;

    static unsigned mark_bit(std::uint64_t record) { return 1U << (record % 8); }

    /// The byte with the record's mark. Marks come in rising passes, so one page in memory is enough.
    char& mark_byte(std::uint64_t record) {
        SLUICE_ASSERT(record >= first_);
        std::uint64_t const byte = record / 8 - first_ / 8;
        if (!resources_.may_spill) {
            if (byte >= page_.size() && !claim_.try_grow_to(2 * byte))
                throw limit_error{"memory",
                                  "the memory for records that wait on a verdict is used up, and there "
                                  "is no folder to spill to"};
            page_.resize(byte < page_.size() ? page_.size() : 2 * byte);
            return page_[byte];
        }
        if (byte / page_size != page_number_) {
            if (!marks_file_)
                marks_file_.emplace(resources_);
            marks_file_->write(page_number_ * page_size, page_);
            page_number_ = byte / page_size;
            marks_file_->read(page_number_ * page_size, page_);
        }
        return page_[byte % page_size];
    }

    run_resources const& resources_;
    std::uint64_t first_;
    std::string page_ = std::string(page_size, '\0'); ///< It grows to hold all marks if none may spill.
    memory_claim claim_{resources_};
    std::uint64_t page_number_ = 0;
    std::optional<temp_file> marks_file_;
    std::optional<temp_file> records_file_;
    std::optional<spool> records_;
};

record_router::record_router(result_handlers const& handlers, summary& totals, run_resources const& resources,
                             decode_failure on_failure)
    : handlers_{handlers}, totals_{totals}, resources_{resources}, on_failure_{std::move(on_failure)} {}

record_router::~record_router() = default;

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

} // namespace sluice::detail
