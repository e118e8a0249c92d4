#include "stream/ledger.hpp"

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t chunk_size = 256U << 10U;

unsigned mark_bit(std::uint64_t record) {
    return 1U << (record % 8);
}

} // namespace

char& ledger::mark_byte(std::uint64_t record) {
    std::uint64_t const byte = record / 8 - first_ / 8;
    if (byte / page_size != page_number_) {
        if (!marks_file_)
            marks_file_.emplace(room_);
        marks_file_->write(page_number_ * page_size, {page_.data(), page_size});
        page_number_ = byte / page_size;
        marks_file_->read(page_number_ * page_size, page_);
    }
    return page_[byte % page_size];
}

bool ledger::mark_invalid(std::uint64_t record) {
    char& byte = mark_byte(record);
    bool const is_new = (byte_of(byte) & mark_bit(record)) == 0;
    byte = static_cast<char>(byte_of(byte) | mark_bit(record));
    return is_new;
}

void ledger::keep(position const& start, std::string_view text) {
    if (!records_)
        records_.emplace(records_file_.emplace(room_), chunk_size);
    std::array<char, 4 * longest_varint> header{};
    char* end = header.data();
    for (std::uint64_t const number : {start.offset, start.line, start.column(), text.size()})
        end = put_varint(end, number);
    records_->write(text_between(header.data(), end));
    records_->write(text);
}

void ledger::replay(record_handler const& deliver) {
    if (!records_)
        return;
    records_->rewind();
    std::string text;
    for (std::uint64_t record = first_; !records_->is_empty(); ++record) {
        position start;
        start.offset = read_varint(*records_);
        start.line = read_varint(*records_);
        start.line_start = start.offset + 1 - read_varint(*records_);
        text.resize(read_varint(*records_));
        records_->read(text);
        deliver(record, start, text, (byte_of(mark_byte(record)) & mark_bit(record)) == 0);
    }
}

} // namespace sluice::detail
