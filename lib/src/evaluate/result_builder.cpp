#include "evaluate/result_builder.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t fullest_piece = 256U << 10U;
constexpr std::size_t most_staged = 10'000;
constexpr std::uint64_t longest_staged_line = 1U << 20U;
constexpr std::uint64_t max_staged_paths_size = 8U << 20U;
/// Fewer records are copied, so that many small runs make one result.
constexpr std::size_t fewest_borrowed = 128;

item_demands const no_demands;

} // namespace

resources resources_apart(resources const& allowed) {
    return {.memory = allowed.memory,
            .is_stopping = allowed.is_stopping,
            .unclaimed_bytes = std::min<std::uint64_t>(allowed.memory->size() / 16, 4U << 20U),
            .await_turn = [] { throw declined{}; }};
}

void result_builder::clear(std::uint64_t first_record) {
    out_->findings.truncate(0);
    out_->records.rows.bind(demands_ ? demands_->of_each : no_demands);
    out_->records.truncate(0);
    out_->records.origin = {};
    if (out_->records.text.capacity() > 2 * fullest_run) // One long record has swollen it.
        out_->records.text.shrink_to_fit();
    out_->first_record = first_record;
    out_->fast_bytes = out_->fast_records = out_->worker_bytes = 0;
    out_->overlooked_kinds = kind::none;
    has_borrowed_records_ = false;
}

void result_builder::begin_stream(result_sink& sink) {
    sink_ = &sink;
    out_ = &own_;
    demands_ = sink.demands();
    discard_staged();
    clear(0);
    own_.open_record.reset();
    own_.input_offset = 0;
}

void result_builder::begin_run(batch_result& out, position const& start, item_demands const* items,
                               std::shared_ptr<record_demands const> records) {
    sink_ = nullptr;
    out_ = &out;
    demands_ = std::move(records);
    discard_staged();
    clear(0);
    out.begin = start.offset;
    out.end = start;
    out.ends_at_item = true;
    out.items.bind(items != nullptr ? *items : no_demands);
    out.records_through.clear();
    out.found_paths = 0;
}

std::shared_ptr<record_demands const> const& result_builder::demands() {
    if (sink_ != nullptr && !demands_->are_settled) {
        hand_over();
        demands_ = sink_->demands();
        clear(next_record());
    }
    return demands_;
}

void result_builder::add_at(std::uint64_t records_before, finding head, finding_text const& text) {
    head.records_before = records_before;
    head.item = out_->items.count;
    if (staged_from_ != unbounded && head.is == finding::form::error)
        staged_paths_size_ += text.path.size() + std::min(text.pointer.size(), max_pointer_size);
    if (staged_from_ != unbounded &&
        (staged_.size() == most_staged || staged_paths_size_ > max_staged_paths_size ||
         head.where.offset >= staged_from_ + longest_staged_line))
        commit_staged();
    finding_list& list = staged_from_ != unbounded ? staged_ : out_->findings;
    list.add(head, text);
    if (sink_ == nullptr && list.memory() > 2 * fullest_run)
        throw declined{};
}

void result_builder::add_ahead(std::size_t rows, bool is_record, finding head, finding_text const& text) {
    head.records_before = next_record() + (is_record ? rows : 0);
    head.item = out_->items.count + rows;
    head.record = is_record ? std::optional{head.records_before} : std::nullopt;
    out_->findings.add(head, text);
    if (out_->findings.memory() > 2 * fullest_run)
        throw declined{};
}

std::uint64_t result_builder::add_records(batch_result& run, text_origin const& origin) {
    std::uint64_t const first = next_record();
    if (sink_ != nullptr && run.records.rows.count >= fewest_borrowed) {
        hand_over();
        std::swap(out_->records, run.records);
        out_->records.origin = origin;
        has_borrowed_records_ = true;
    } else if (run.records.rows.count != 0) {
        out_->records.append(run.records, origin);
    }
    out_->fast_bytes += run.fast_bytes;
    out_->fast_records += run.fast_records;
    out_->worker_bytes += run.worker_bytes;
    out_->overlooked_kinds |= run.overlooked_kinds;
    return first;
}

finding result_builder::moved(finding head, std::uint64_t first_record, text_origin const& origin) {
    head.where = origin.locate(head.where);
    head.records_before += first_record;
    if (head.record)
        *head.record += first_record;
    if (head.is == finding::form::invalid_records && head.number != unbounded)
        head.number += first_record;
    return head;
}

void result_builder::commit_staged() {
    for (std::size_t at = 0; at < staged_.size(); ++at)
        out_->findings.add(staged_[at], staged_.text_of(at));
    discard_staged();
}

void result_builder::discard_staged() {
    if (staged_.size() != 0)
        staged_.truncate(0);
    staged_from_ = unbounded;
    staged_paths_size_ = 0;
}

void result_builder::hand_over() {
    if (sink_ == nullptr)
        return;
    std::uint64_t const next = next_record();
    std::optional<position> const open_record = own_.open_record;
    std::uint64_t const input_offset = own_.input_offset;
    sink_->take(own_);
    clear(next);
    own_.open_record = open_record;
    own_.input_offset = input_offset;
}

void result_builder::hand_over_if_full() {
    if (sink_ != nullptr && (has_borrowed_records_ || own_.memory() >= fullest_piece))
        hand_over();
}

result_builder::checkpoint result_builder::save() const {
    return {out_->findings.size(), out_->records.rows.count, out_->items.count,
            out_->fast_bytes,      out_->fast_records,       out_->overlooked_kinds};
}

void result_builder::restore(checkpoint const& saved) {
    discard_staged();
    out_->findings.truncate(saved.findings);
    out_->records.truncate(saved.records);
    out_->items.truncate(saved.items);
    out_->fast_bytes = saved.fast_bytes;
    out_->fast_records = saved.fast_records;
    out_->overlooked_kinds = saved.overlooked_kinds;
}

} // namespace sluice::detail
