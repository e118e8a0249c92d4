#include "events/reporter.hpp"

namespace sluice::detail {
namespace {

void set_position(error& out, position const& where) {
    out.line = where.line;
    out.column = where.column();
    out.offset = where.offset;
}

} // namespace

void reporter::reset() {
    inputs_.clear();
    record_level = 0;
    faults.reset();
}

void reporter::begin_input(std::string name) {
    inputs_.push_back({std::move(name), frames_[0].count});
}

void reporter::found_records(std::size_t level) {
    error place;
    if (!as_array_)
        write_path(place, level);
    inputs_.back().has_records_array = true;
    inputs_.back().path = std::move(place.path);
    inputs_.back().pointer = std::move(place.pointer);
}

void reporter::write_path(error& out, std::size_t level) const {
    auto const step = [&](auto const& to) {
        append_path_step(out.path, to);
        append_pointer_step(out.pointer, to);
    };
    out.path = level == 0 ? std::string_view{inputs_.back().path} : "";
    out.pointer = level == 0 ? std::string_view{inputs_.back().pointer} : "";
    std::size_t from = 1;
    if (as_array_ && record_level != 0 && level >= record_level) {
        step(frames_[0].count);
        from = record_level;
    }
    for (; from < level; ++from) {
        if (frames_[from].kind == kind::array)
            step(frames_[from].count);
        else
            step(frames_[from].name);
    }
}

reporter::input const& reporter::input_of(std::uint64_t record) const {
    return *std::prev(std::ranges::upper_bound(inputs_, record, {}, &input::first_record));
}

void reporter::set_record(fault& found, std::uint64_t record) const {
    input const& source = input_of(record);
    found.record = record;
    found.data.record = spans_inputs_ ? record : record - source.first_record;
    found.data.file = source.name;
}

fault_ptr reporter::locate(frame const& about, position const& where) {
    fault_ptr found = faults.new_fault();
    found->level = about.level;
    error& out = found->data;
    set_position(out, where);
    out.record.reset();
    out.schema_location.clear();
    if (record_level != 0)
        set_record(*found, frames_[0].count);
    else
        out.file = (about.level == 0 ? inputs_.front() : inputs_.back()).name;
    write_path(out, about.level);
    return found;
}

error reporter::locate_record(std::uint64_t record, position const& start) const {
    fault found;
    input const& source = input_of(record);
    set_record(found, record);
    set_position(found.data, start);
    found.data.path = source.path;
    found.data.pointer = source.pointer;
    if (as_array_ || source.has_records_array) {
        append_path_step(found.data.path, as_array_ ? record : record - source.first_record);
        append_pointer_step(found.data.pointer, as_array_ ? record : record - source.first_record);
    }
    return std::move(found.data);
}

fault_ptr reporter::word(node const& schema, frame const& about, position const& where, complaint found) {
    fault_ptr located = locate(about, where);
    describe(located->data, std::move(found), schema);
    return located;
}

void reporter::raise_on_item(evaluation& by, frame const& array, sighting const& item, complaint found) {
    by.result = verdict::failed;
    if (!outbox::has_use_for_fault(by, by.speaking))
        return;
    tally_id const tally{found.duplicate_under, array.start.offset};
    bool const lacks_key = found.word == keyword::unique_by && tally.rule == nullptr;
    fault_ptr const located = word(*by.schema, array, item.where, std::move(found));
    located->tally = tally;
    error& out = located->data;
    if (lacks_key) {
        out.code = "key";
        append_path_step(out.path, item.index);
        append_pointer_step(out.pointer, item.index);
    }
    if (array.level == 0)
        set_record(*located, item.index);
    else if (array.holds_records)
        set_record(*located, frames_[0].count - array.count + item.index);
    if (array.level == 0 && tally.rule != nullptr && &input_of(item.index) != inputs_.data())
        out.message += ", first in " + input_of(out.indices.front()).name;
    faults.deliver(by, by.speaking, located);
}

void reporter::raise_doubt(evaluation& by, keyword holder, frame const& about, position const& where,
                           std::string_view text) {
    complaint found = runaway(text);
    found.word = holder;
    fault_ptr const located = word(*by.schema, about, where, std::move(found));
    located->data.code = "limit";
    faults.doubt(by, by.speaking, located);
}

void reporter::raise_plain(frame const& about, position const& where, std::string_view code,
                           std::string message) {
    fault_ptr const located = locate(about, where);
    error& out = located->data;
    out.code = code;
    out.message = std::move(message);
    out.keyword = out.expected = out.got = "";
    out.indices.clear();
    outcome nobody;
    faults.deliver(nobody, voice::live, located);
}

} // namespace sluice::detail
