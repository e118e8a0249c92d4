#include "records/error_output.hpp"

#include <algorithm>

namespace sluice::detail {

void error_output::reset() {
    inputs_.clear();
    ranking_.clear();
}

error_output::input const& error_output::input_of(std::uint64_t record) const {
    return *std::prev(std::ranges::upper_bound(inputs_, record, {}, &input::first_record));
}

std::string const* error_output::later_file_of(std::uint64_t record) const {
    input const& source = input_of(record);
    return &source == inputs_.data() ? nullptr : &source.name;
}

error& error_output::complete(finding const& head, finding_text const& text) {
    finding_text placed = text;
    if (head.starts_at_record)
        below_record_.prepend_to(placed, *head.record);
    error_.record.reset();
    if (head.record) {
        input const& source = input_of(*head.record);
        error_.file = source.name;
        error_.record = *head.record - (counts_across_inputs_ ? 0 : source.first_record);
    } else {
        error_.file = inputs_.empty() ? std::string_view{} : inputs_.back().name;
    }
    error_.line = head.where.line;
    error_.column = head.where.column();
    error_.offset = head.where.offset;
    error_.path = placed.path;
    error_.pointer = placed.pointer;
    error_.code = text.code;
    error_.keyword = text.keyword;
    error_.schema_location = text.schema_location;
    error_.message = text.message;
    error_.expected = text.expected;
    error_.got = text.got;
    error_.indices.assign(head.indices.begin(), head.indices.begin() + head.index_count);
    return error_;
}

bool error_output::send(error const& found, tally_id const& tally) {
    ++totals_.errors;
    totals_.unchecked = totals_.unchecked || found.code == "limit" || found.code == "input";
    ranking_.add(found);
    return !handlers_.on_error || handlers_.on_error(found, tally);
}

} // namespace sluice::detail
