#include "evaluate/explainer.hpp"

namespace sluice::detail {

explainer::explainer(evaluation_setup const& setup, run_resources const& resources)
    : setup_{setup}, resources_{resources.speculative()}, engine_{*this, resources_, setup.for_engine()},
      reader_{engine_, setup.options} {}

/// Tells the engine the way to the part, so that its errors get whole paths.
void explainer::locate(failed_part const& part) {
    char const* const text = value_->text.data;
    value_location& root = engine_.stack.root;
    root.path.clear();
    root.name.reset();
    if (value_->is_member) {
        root.name = unescaped(name_before(value_->text.at(value_->start.offset), text), name_);
        if (!value_->is_record || setup_.options.scope != schema_scope::as_array)
            root.path.append(*root.name);
    }
    for (std::uint32_t at = part.path; at != failed_part::no_segment; at = value_->scan.segments[at].next) {
        if (part_segment const& segment = value_->scan.segments[at]; segment.is_member) {
            root.path.append(root.name.emplace(unescaped(name_before(text + segment.place, text), name_)));
        } else {
            root.path.append(std::uint64_t{segment.place});
            root.name.reset();
        }
    }
}

void explainer::read_names(failed_part const& part, position const& start, std::uint64_t end) {
    engine_.open(kind::object, start);
    for (std::uint32_t at = part.names->first; at != part.names->second; ++at) {
        engine_.name(value_->scan.names[at], start);
        engine_.whole_scalar({kind::null, "null"}, start, start.offset);
    }
    engine_.close(end);
}

/// Returns false if the part is so long that it is better divided into ranges.
bool explainer::read_part(failed_part const& part, position const& start) {
    std::uint64_t const end = value_->text.begin + part.end;
    failed_by_tag_ = part.failed_by_tag;
    constraints_.links.clear();
    for (node const* schema : part.nodes)
        constraints_.links.push_back({schema});
    if (!is_one_of(*value_->text.at(start.offset), "[{")) {
        engine_.whole_scalar(parsed_scalar{value_->text.between(start.offset, end)}.content, start, end);
    } else if (part.names) {
        read_names(part, start, end);
    } else if (end - start.offset > std::min(min_divided_value_size, setup_.tuning.max_ordered_size)) {
        return false;
    } else {
        reader_.place().begin(start);
        read_status const status = reader_.read(value_->text.until(end), true);
        SLUICE_ASSERT(status == read_status::finished);
    }
    engine_.end_top_value(end);
    return true;
}

std::optional<fallback> explainer::explain(value const& invalid, result_builder& out) {
    value_ = &invalid;
    out_ = &out;
    has_met_limit_ = false;
    engine_.reset();
    position at = invalid.start;
    for (failed_part const& part : invalid.scan.parts_of(invalid.unusual)) {
        std::uint64_t const begin = invalid.text.begin + part.begin;
        at = begin < at.offset ? invalid.start : at;
        if (!invalid.is_one_line)
            at.advance(invalid.text.between(at.offset, begin), setup_.kernel());
        at.offset = begin;
        locate(part);
        if (!read_part(part, at))
            return fallback::long_value;
    }
    std::uint64_t const count = engine_.report.queue.certain_count();
    if (has_met_limit_) // Whether the missing verdict matters may depend on what is around the part.
        return fallback::undecided;
    // In a long container, errors that have waited on a condition come after later ones.
    if (count > 1 && invalid.unusual.max_conditional_size > setup_.tuning.max_ordered_size)
        return fallback::long_value;
    return std::nullopt;
}

} // namespace sluice::detail
