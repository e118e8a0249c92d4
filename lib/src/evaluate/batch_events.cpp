#include "evaluate/batch_events.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

constexpr std::array text_fields{&batch_event_text::message,  &batch_event_text::code,
                                 &batch_event_text::path,     &batch_event_text::pointer,
                                 &batch_event_text::keyword,  &batch_event_text::schema_location,
                                 &batch_event_text::expected, &batch_event_text::got};

} // namespace

batch_event batch_event::of(pending_error const& found) {
    return {.where = found.site.where,
            .record = found.site.label,
            .starts_at_record = found.site.starts_at_label,
            .index_count = found.head.index_count,
            .indices = found.head.indices,
            .duplicate = {found.head.duplicate_under, found.site.array_offset}};
}

batch_event batch_event::final_length_of(pending_error const& surplus, std::uint64_t length) {
    batch_event head = of(surplus);
    head.is = form::final_length;
    head.number = length;
    return head;
}

batch_event batch_event::moved(std::uint64_t first_record, text_origin const& origin) const {
    batch_event head = *this;
    head.where = origin.locate(where);
    head.records_before += first_record;
    if (record)
        *head.record += first_record;
    if (is == form::invalid_records && number != unbounded)
        head.number += first_record;
    return head;
}

batch_event_text batch_event_text::of(pending_error const& found, std::string& location) {
    location.clear();
    if (!found.text.message.empty())
        append_schema_location(location, found.head);
    return {found.text.message,
            found.head.code,
            found.path.path,
            found.path.pointer,
            found.head.schema != nullptr ? name_of(found.head.word) : "",
            location,
            found.text.expected,
            found.text.got};
}

batch_event_text batch_event_list::text_of(std::size_t at) const {
    batch_event_text text;
    std::size_t begin = at == 0 ? 0 : entries_[at - 1].text_ends.back();
    for (std::size_t i = 0; i < text_fields.size(); ++i) {
        std::size_t const end = entries_[at].text_ends[i];
        text.*text_fields[i] = {text_.data() + begin, end - begin};
        begin = end;
    }
    return text;
}

void batch_event_list::add(batch_event const& head, batch_event_text const& text) {
    entry added{head, {}};
    std::size_t end = text_.size();
    for (std::size_t i = 0; i < text_fields.size(); ++i)
        added.text_ends[i] = end += (text.*text_fields[i]).size();
    std::size_t const begin = text_.size();
    text_.resize(end);
    char* out = text_.data() + begin;
    for (auto const field : text_fields)
        out += (text.*field).copy(out, std::string_view::npos);
    entries_.push_back(added);
}

void batch_event_list::truncate(std::size_t size) {
    entries_.resize(size);
    text_.resize(size == 0 ? 0 : entries_.back().text_ends.back());
}

} // namespace sluice::detail
