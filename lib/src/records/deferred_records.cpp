#include "records/deferred_records.hpp"

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t deferred_chunk_size = 256U << 10U;

unsigned mark_bit(std::uint64_t record) {
    return 1U << (record % 8);
}

} // namespace

char& deferred_records::mark_byte(std::uint64_t record) {
    std::uint64_t const byte = record / 8 - first_ / 8;
    if (!resources_.may_spill) {
        if (byte >= page_.size() && !claim_.try_grow_to(2 * byte))
            throw limit_error{"memory", "the memory for records that wait on a verdict is used up, and there "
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

bool deferred_records::mark_invalid(std::uint64_t record) {
    char& byte = mark_byte(record);
    bool const is_new = (byte_of(byte) & mark_bit(record)) == 0;
    byte = static_cast<char>(byte_of(byte) | mark_bit(record));
    return is_new;
}

void deferred_records::keep(record_view const& next) {
    if (!records_)
        records_.emplace(records_file_.emplace(resources_), deferred_chunk_size);
    std::array<char, 6 * max_varint_size> header{};
    char* end = header.data();
    for (std::uint64_t const number : {next.start.offset, next.start.line, next.start.column(),
                                       next.line.size(), next.path.size(), next.pointer.size()})
        end = put_varint(end, number);
    for (std::string_view const text : {text_between(header.data(), end), next.line, next.path, next.pointer})
        records_->write(text);
}

void deferred_records::replay(std::function<void(record_view const&, bool)> const& deliver) {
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

} // namespace sluice::detail
