#include "evaluate/result_builder.hpp"

#include "runtime/assert.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_piece_size = 256U << 10U;
constexpr std::size_t max_staged = 10'000;
constexpr std::uint64_t max_staged_line_size = 1U << 20U;
constexpr std::uint64_t max_staged_paths_size = 8U << 20U;
/// Fewer records are copied, so that many small ranges make one result.
constexpr std::size_t min_borrowed_records = 128;

item_constraints const no_constraints;

} // namespace

void result_builder::clear(std::uint64_t first_record) {
    out_->events.truncate(0);
    out_->records.rows.bind(constraints_ ? constraints_->of_each : no_constraints);
    out_->records.truncate(0);
    out_->records.origin = {};
    if (out_->records.text.capacity() > 2 * max_range_result_size) // One long record has swollen it.
        out_->records.text.shrink_to_fit();
    out_->first_record = first_record;
    out_->counts = {};
    out_->worker_bytes = 0;
    has_borrowed_records_ = false;
}

void result_builder::restart() {
    constraints_.reset();
    discard_staged();
    clear(0);
    out_->open_record.reset();
    out_->input_offset = 0;
}

void result_builder::begin_range(batch_result& out, position const& start, item_constraints const& items,
                                 std::shared_ptr<record_constraints const> records) {
    SLUICE_ASSERT(!own_);
    out_ = &out;
    constraints_ = std::move(records);
    discard_staged();
    clear(0);
    out.begin = start.offset;
    out.end = start;
    out.ends_at_value = true;
    out.items.bind(items);
    out.records_through.clear();
    out.found_paths = 0;
}

std::shared_ptr<record_constraints const> const& result_builder::constraints() {
    if (own_ && !(constraints_ && constraints_->are_settled)) {
        if (constraints_) // The records so far may change them.
            hand_over();
        constraints_ = source_();
        out_->records.rows.bind(constraints_->of_each);
    }
    return constraints_;
}

void result_builder::add_at(std::uint64_t records_before, batch_event head, batch_event_text const& text) {
    head.records_before = records_before;
    head.item = out_->items.count;
    if (staged_from_ != unbounded && head.is == batch_event::type::error)
        staged_paths_size_ += text.path.size() + std::min(text.pointer.size(), max_pointer_size);
    if (staged_from_ != unbounded &&
        (staged_.size() == max_staged || staged_paths_size_ > max_staged_paths_size ||
         head.where.offset >= staged_from_ + max_staged_line_size))
        commit_staged();
    batch_event_list& list = staged_from_ != unbounded ? staged_ : out_->events;
    list.add(head, text);
    if (!own_ && list.memory() > 2 * max_range_result_size)
        throw over_budget{};
}

void result_builder::add_ahead(std::size_t rows, bool is_record, batch_event head,
                               batch_event_text const& text) {
    head.records_before = next_record() + (is_record ? rows : 0);
    head.item = out_->items.count + rows;
    head.record = is_record ? std::optional{head.records_before} : std::nullopt;
    out_->events.add(head, text);
    if (out_->events.memory() > 2 * max_range_result_size)
        throw over_budget{};
}

std::uint64_t result_builder::add_records(batch_result& range, text_origin const& origin) {
    std::uint64_t const first = next_record();
    if (own_ && range.records.rows.count >= min_borrowed_records) {
        hand_over();
        std::swap(out_->records, range.records);
        out_->records.origin = origin;
        has_borrowed_records_ = true;
    } else if (range.records.rows.count != 0) {
        SLUICE_ASSERT(!has_borrowed_records_);
        out_->records.append(range.records, origin);
    }
    out_->counts.add(range.counts);
    out_->worker_bytes += range.worker_bytes;
    return first;
}

void result_builder::hand_over() {
    if (!own_)
        return;
    auto const [next, open_record, input_offset] =
        std::tuple{next_record(), out_->open_record, out_->input_offset};
    sink_(own_);
    out_ = &as_batch_result(*own_);
    clear(next);
    out_->open_record = open_record;
    out_->input_offset = input_offset;
}

void result_builder::hand_over_if_full() {
    if (own_ && (has_borrowed_records_ || out_->memory() >= max_piece_size))
        hand_over();
}

} // namespace sluice::detail
