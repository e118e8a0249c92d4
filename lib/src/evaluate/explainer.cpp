#include "evaluate/explainer.hpp"

namespace sluice::detail {

explainer::explainer(evaluation_setup const& setup, resources const& allowed)
    : setup_{setup}, resources_{resources_apart(allowed)}, engine_{*this, resources_, false},
      reader_{engine_, setup.chosen} {}

void explainer::on_fault(fault const& found) {
    if (found.data.code == "limit") // There is no verdict.
        throw declined{};
    if (recording_ != nullptr)
        recording_->push_back(found);
    pass_on(found);
}

void explainer::pass_on(fault const& found) {
    finding_text text = finding_text::of(found.data);
    below_item_.prepend_to(text);
    sink_->take(found, text, std::nullopt);
}

void explainer::on_final_length(fault const& surplus, std::uint64_t length) {
    finding_text text{.pointer = surplus.data.pointer};
    below_item_.prepend_to(text);
    text.path = {};
    sink_->take(surplus, text, length);
}

void explainer::set_path(item const& suspected, std::uint32_t first_step) {
    error& place = below_item_.start;
    place.path.clear();
    place.pointer.clear();
    auto const add = [&](auto const& step) {
        append_path_step(place.path, step);
        append_pointer_step(place.pointer, step);
    };
    for (std::uint32_t at = first_step; at != suspect::no_step; at = suspected.run.steps[at].next) {
        if (suspect_step const& step = suspected.run.steps[at]; step.is_member)
            add(unescaped(name_before(suspected.text.data + step.place, suspected.text.data), name_));
        else
            add(std::uint64_t{step.place});
    }
}

void explainer::judge_value(shape const& wanted, excerpt text, position const& start, std::uint64_t end) {
    if (wanted.is_undecided)
        throw declined{};
    std::string_view const spelling = text.between(start.offset, end);
    known_faults::entry* const known =
        is_one_of(spelling.front(), "[{") ? nullptr : scalars_.find(wanted, spelling);
    if (known != nullptr && known->error_count) {
        known->move_to(start);
        for (fault const& found : known->faults)
            pass_on(found);
        errors_ += *known->error_count;
        return;
    }
    if (known != nullptr)
        known->faults.clear();
    recording_ = known != nullptr ? &known->faults : nullptr;
    std::uint64_t const count = run_engine(wanted, text, start, end);
    errors_ += count;
    if (known != nullptr) {
        known->error_count = count;
        known->offset = start.offset;
    }
}

std::uint64_t explainer::run_engine(shape const& wanted, excerpt text, position const& start,
                                    std::uint64_t end) {
    demands_.links.clear();
    for (node const* schema : wanted.nodes)
        demands_.links.push_back({schema});
    if (!std::exchange(is_at_rest_, false))
        engine_.reset();
    std::uint64_t const errors_before = engine_.errors_so_far();
    if (is_one_of(*text.at(start.offset), "[{")) {
        // A longer one is better divided.
        if (end - start.offset > std::min(shortest_divided_value, longest_ordered_value()))
            throw declined{};
        reader_.place().begin(start);
        if (reader_.read(text.until(end), true) != read_status::finished)
            throw declined{};
    } else {
        engine_.whole_scalar(spelled_scalar{text.between(start.offset, end)}.content, start, end);
    }
    engine_.end_top_value(end);
    is_at_rest_ = true;
    return engine_.errors_so_far() - errors_before;
}

void explainer::tell_fault(object_fault const& known, excerpt text, position const& where,
                           std::uint64_t object_end, bool is_followed) {
    error& out = known_.data;
    out.path.clear();
    out.pointer.clear();
    out.schema_location.clear();
    if (known.complaint) {
        std::uint64_t const end = is_one_of(*text.at(where.offset), "[{")
                                      ? where.offset + 1
                                      : *find_value_end(*setup_.lane, text, where.offset);
        describe(out,
                 known.complaint->words(spelling_of(spelled_scalar{text.between(where.offset, end)}.content)),
                 *known.source);
        for (std::string const& name : known.complaint->path) {
            append_path_step(out.path, name);
            append_pointer_step(out.pointer, name);
        }
    } else {
        describe(out, known.words, *known.source);
    }
    ++errors_;
    out.line = where.line;
    out.column = where.column();
    out.offset = where.offset;
    std::uint64_t const step = error_queue::step_at(object_end - 1, error_queue::phase::closing);
    if (std::exchange(known_.order, {step, known.rank, known_.order.serial + 1}).step != step)
        told_.clear();
    if (std::ranges::none_of(told_, [&](fault const& earlier) { return known_.repeats(earlier); })) {
        pass_on(known_);
        if (is_followed)
            told_.push_back(known_);
    }
}

std::size_t explainer::explain(item const& suspected, sink& to) {
    lane_run const& run = suspected.run;
    excerpt const text = suspected.text;
    notable_item const& noted = run.notable[suspected.number];
    sink_ = &to;
    errors_ = 0;
    told_.clear();
    position at = suspected.start;
    for (std::size_t i = suspected.number == 0 ? 0 : run.notable[suspected.number - 1].suspects_end;
         i < noted.suspects_end; ++i) {
        suspect const& next = run.suspects[i];
        std::uint64_t const begin = text.begin + next.begin;
        at = begin < at.offset ? suspected.start : at;
        if (!suspected.is_one_line)
            setup_.lane->advance(at, text.between(at.offset, begin));
        at.offset = begin;
        set_path(suspected, next.path);
        if (next.fault != nullptr)
            tell_fault(*next.fault, text, at, text.begin + next.end, i + 1 < noted.suspects_end);
        else
            judge_value(*next.wanted, text, at, text.begin + next.end);
    }
    // In a long value, errors that have waited on a tag come after later ones.
    if (errors_ > 1 && noted.longest_variant > longest_ordered_value())
        throw declined{};
    return errors_;
}

} // namespace sluice::detail
