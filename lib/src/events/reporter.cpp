#include "events/reporter.hpp"

namespace sluice::detail {

bool reporter::write_path(error& out, std::size_t level) const {
    auto const step = [&](auto const& to) {
        append_path_step(out.path, to);
        append_pointer_step(out.pointer, to);
    };
    out.path.clear();
    out.pointer.clear();
    bool const starts_at_label = path_root_ != 0 && level >= path_root_;
    for (std::size_t from = starts_at_label ? path_root_ : 1; from < level; ++from) {
        if (frames_[from].kind == kind::array)
            step(frames_[from].count);
        else
            step(frames_[from].name);
    }
    return starts_at_label;
}

fault_ptr reporter::locate(frame const& about, position const& where) {
    fault_ptr found = faults.new_fault();
    found->level = about.level;
    found->label = label_;
    error& out = found->data;
    out.line = where.line;
    out.column = where.column();
    out.offset = where.offset;
    out.schema_location.clear();
    found->starts_at_label = write_path(out, about.level);
    return found;
}

fault_ptr reporter::word(node const& schema, frame const& about, position const& where, violation found) {
    fault_ptr located = locate(about, where);
    describe(located->data, std::move(found), schema);
    return located;
}

void reporter::raise_on_item(evaluation& by, frame const& array, occurrence const& item, violation found) {
    by.result = verdict::failed;
    if (!error_queue::has_use_for_fault(by, by.mode))
        return;
    tally_id const tally{found.duplicate_under, array.start.offset};
    bool const lacks_key = found.word == keyword::unique_by && tally.rule == nullptr;
    fault_ptr const located = word(*by.schema, array, item.where, std::move(found));
    located->tally = tally;
    if (error& out = located->data; lacks_key) {
        out.code = "key";
        append_path_step(out.path, item.index);
        append_pointer_step(out.pointer, item.index);
    }
    if (array.is_watched && array.first_item_label)
        located->label = *array.first_item_label + item.index;
    faults.deliver(by, by.mode, located);
}

void reporter::raise_unknown(evaluation& by, keyword holder, frame const& about, position const& where,
                             std::string_view text) {
    violation found = runaway(text);
    found.word = holder;
    fault_ptr const located = word(*by.schema, about, where, std::move(found));
    located->data.code = "limit";
    faults.mark_unknown(by, by.mode, located);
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
    faults.deliver(nobody, report_mode::immediate, located);
}

} // namespace sluice::detail
