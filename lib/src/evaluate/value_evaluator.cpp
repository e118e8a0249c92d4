#include "evaluate/value_evaluator.hpp"

#include <fmt/format.h>

namespace sluice::detail {

value_evaluator::value_evaluator(evaluation_setup const& setup, resources const& allowed, result_builder& out)
    : setup_{setup}, out_{out}, engine_{*this, allowed, setup.chosen.unique_names},
      reader_{engine_, setup.chosen}, cursor_{reader_.place()} {}

value_evaluator::~value_evaluator() = default;

void value_evaluator::reset() {
    engine_.reset();
    watched_.clear();
    record_.reset();
    skipped_.reset();
    merged_turn_.reset();
    is_at_run_ = is_merging_records_ = false;
}

void value_evaluator::begin(position const& start, value_context const& context) {
    context_ = context;
    cursor_.begin(start, context.depth);
    engine_.pause_from(setup_.divides_containers ? context.divided_from : unbounded);
    found_paths_ = 0;
    is_paused_ = is_text_lost_ = defers_records_ = false;
}

std::uint64_t value_evaluator::held_from() const {
    if (is_text_lost_)
        return unbounded;
    return std::min({context_.held_from, record_ && record_->is_held ? record_->start.offset : unbounded,
                     engine_.held_from()});
}

/// The reader sees no more than may be held, so that the limit strikes at the same byte however input is cut.
std::uint64_t value_evaluator::reach() const {
    std::uint64_t const from = keep_from();
    std::uint64_t const most = setup_.chosen.max_record_size;
    if (text_.end - from <= most)
        return unbounded;
    // A number is whole only with the byte after it.
    bool const is_at_word =
        from == where().offset && !cursor_.is_in_string() && is_word_byte(*text_.at(from));
    return from + std::max<std::uint64_t>(most, 1) +
           (is_at_word && !is_word_byte(*text_.at(from + most)) ? 1 : 0);
}

value_evaluator::status value_evaluator::read(excerpt text, std::uint64_t end, bool is_last) {
    text_ = text;
    while (!is_at_run_) {
        std::uint64_t const reached = std::min(end, reach());
        std::optional<status> const found = step(text.until(reached), is_last && reached == end);
        if (found == status::needs_input && reached != end) {
            if (reach() != reached)
                continue;
            fail_long_record(where());
            return status::failed;
        }
        if (found)
            return *found;
    }
    return status::at_run;
}

std::optional<value_evaluator::status> value_evaluator::step(excerpt text, bool is_last) {
    if (skipped_)
        return skip_rest_of_record(text, is_last);
    if (is_paused_) {
        std::optional<bool> const is_at_item = cursor_.move_to_item(text);
        if (!is_at_item && !is_last)
            return status::needs_input;
        is_paused_ = false;
        is_at_run_ = is_at_item.value_or(false) && find_job();
        return std::nullopt;
    }
    switch (reader_.read(text, is_last)) {
    case read_status::needs_input: return status::needs_input;
    case read_status::finished: return status::finished;
    case read_status::paused: is_paused_ = true; return std::nullopt;
    case read_status::failed: break;
    }
    failure_ = cursor_.failure();
    return failure_.skippable_size != 0 && context_.skips_bad_tokens ? skip_bad_token() : status::failed;
}

/// A record that is an item gets one error, as a line does. Anywhere else, checking goes on after the token.
std::optional<value_evaluator::status> value_evaluator::skip_bad_token() {
    engine_.raise_unread(failure_.where, failure_.starts_value, "syntax", failure_.message);
    bool const is_in_string = cursor_.is_in_string();
    if (record_ && context_.depth + record_->depth != 0 &&
        (is_in_string || cursor_.depth() > record_->depth)) {
        record_->is_skipped = true;
        skipped_ = {cursor_.depth() - record_->depth, is_in_string};
        engine_.unwind(record_->depth);
        cursor_.skip_to(where(), record_->depth, false);
        return std::nullopt;
    }
    cursor_.skip_bad_token();
    return is_in_string ? std::nullopt : end_unread();
}

std::optional<value_evaluator::status> value_evaluator::skip_rest_of_record(excerpt text, bool is_last) {
    std::string_view const rest = text.from(where().offset);
    std::size_t const size = setup_.lane->find_end(*skipped_, rest);
    position end = where();
    end.advance(rest.substr(0, size));
    cursor_.skip_to(end, cursor_.depth(), false);
    if (size != std::string_view::npos) {
        skipped_.reset();
        return end_unread();
    }
    failure_ = {read_failure::cause::cut_short, end, "in a value"};
    return is_last ? status::failed : status::needs_input;
}

std::optional<value_evaluator::status> value_evaluator::end_unread() {
    engine_.end_unread(where().offset);
    return cursor_.depth() == 0 ? std::optional{status::finished} : std::nullopt;
}

void value_evaluator::end(excerpt text, std::uint64_t end) {
    text_ = text;
    engine_.end_top_value(end);
}

void value_evaluator::decline(std::uint64_t until) {
    is_at_run_ = false;
    engine_.pause_from(until);
}

void value_evaluator::fail_long_record(position const& where) {
    is_text_lost_ = true;
    failure_ = {read_failure::cause::limit, where,
                fmt::format("the record is longer than the {} bytes that may be held (--max-record-size)",
                            setup_.chosen.max_record_size)};
}

void value_evaluator::abandon(position const& where, bool in_child, std::string_view code,
                              std::string message) {
    engine_.send_faults();
    out_.discard_staged();
    if (!context_.is_sequence)
        engine_.report_spilled();
    engine_.raise_unread(where, in_child || engine_.depth() == 0, code, std::move(message));
    std::optional<record_state> const open = record_;
    reset();
    record_ = open;
}

std::optional<std::uint64_t> value_evaluator::open_record() const {
    return record_ ? std::optional{record_->number} : std::nullopt;
}

void value_evaluator::end_abandoned(excerpt text, std::uint64_t end) {
    text_ = text;
    if (!record_)
        return;
    // The text of a record inside a line or a document has no end that can be known.
    is_text_lost_ = is_text_lost_ || record_->depth != 0;
    end_record({.start = record_->start, .is_unread = true}, std::max(record_->start.offset, end),
               context_.style == record_style::line ? record_style::line : record_style::broken);
}

} // namespace sluice::detail
