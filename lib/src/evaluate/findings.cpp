#include "evaluate/findings.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

constexpr std::array text_fields{&finding_text::message,  &finding_text::code,
                                 &finding_text::path,     &finding_text::pointer,
                                 &finding_text::keyword,  &finding_text::schema_location,
                                 &finding_text::expected, &finding_text::got};

} // namespace

finding finding::of(fault const& found) {
    error const& data = found.data;
    finding head{.where = {data.offset, data.line, data.offset + 1 - data.column},
                 .record = found.label,
                 .starts_at_record = found.starts_at_label,
                 .index_count = static_cast<std::uint8_t>(data.indices.size()),
                 .tally = found.tally};
    std::ranges::copy(data.indices, head.indices.begin());
    return head;
}

finding_text finding_text::of(error const& data) {
    return {data.message,         data.code,     data.path, data.pointer, data.keyword,
            data.schema_location, data.expected, data.got};
}

finding_text finding_list::text_of(std::size_t at) const {
    finding_text text;
    std::size_t begin = at == 0 ? 0 : entries_[at - 1].text_ends.back();
    for (std::size_t i = 0; i < text_fields.size(); ++i) {
        std::size_t const end = entries_[at].text_ends[i];
        text.*text_fields[i] = {text_.data() + begin, end - begin};
        begin = end;
    }
    return text;
}

void finding_list::add(finding const& head, finding_text const& text) {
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

void finding_list::truncate(std::size_t size) {
    entries_.resize(size);
    text_.resize(size == 0 ? 0 : entries_.back().text_ends.back());
}

} // namespace sluice::detail
