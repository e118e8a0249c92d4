#include "records/error_output.hpp"

#include "value/json_text.hpp"

namespace sluice::detail {

void error_output::begin_input(std::string_view name, bool has_waiting_records) {
    // Only a rule over all records, or a record that waits, can ask for an input that has ended.
    if (inputs_.size() > 1 &&
        (inputs_.back().first_record == totals_.records || !(counts_across_inputs_ || has_waiting_records))) {
        held_size_ -= sizeof(begun_input) + inputs_.back().name.size();
        inputs_.pop_back();
    }
    inputs_.push_back({std::string{name}, totals_.records});
    resize_or_end_run(lease_, held_size_ += sizeof(begun_input) + name.size());
}

error& error_output::complete(batch_event const& head, batch_event_text const& text) {
    batch_event_text placed = text;
    if (head.starts_at_record)
        below_record_.prepend_to(placed, *head.record);
    error_.record.reset();
    if (head.record) {
        begun_input const& source = input_of(*head.record);
        error_.file = source.name;
        error_.record = *head.record - (counts_across_inputs_ ? 0 : source.first_record);
    } else {
        std::span<begun_input const> const inputs = inputs_.empty() ? earlier_ : inputs_;
        error_.file = inputs.empty() ? std::string_view{} : inputs.back().name;
    }
    error_.line = head.where.line;
    error_.column = head.where.column();
    error_.offset = head.where.offset;
    error_.path = placed.path;
    if (placed.pointer.size() <= max_pointer_size)
        error_.pointer = placed.pointer;
    else
        error_.pointer = shortened(placed.pointer, max_pointer_size);
    error_.code = text.code;
    error_.keyword = text.keyword;
    error_.schema_location = text.schema_location;
    error_.message = text.message;
    error_.expected = text.expected;
    error_.got = text.got;
    error_.indices.assign(head.indices.begin(), head.indices.begin() + head.index_count);
    return error_;
}

bool error_output::send(error const& found, duplicate_scope const& duplicate) {
    bool const is_unchecked = found.code == "limit" || found.code == "input";
    std::uint64_t const max_heard = setup_.options.max_errors.value_or(unbounded);
    totals_.unchecked = totals_.unchecked || is_unchecked;
    ranking_.add(found);
    ++totals_.errors;
    if (!is_unchecked && ++data_errors_ == max_heard)
        *setup_.wants_messages = false;
    return !handlers_.on_error || (data_errors_ > max_heard && !is_unchecked) ||
           handlers_.on_error(found, duplicate);
}

} // namespace sluice::detail
