#include "records/record_rules.hpp"

#include <algorithm>

#include "arrays/user_rules.hpp"

namespace sluice::detail {

record_rules::record_rules(node const& schema, options const& chosen, resources const& allowed,
                           fault_handler on_fault, length_handler on_final_length)
    : from_options_{record_rules_of(chosen)}, on_fault_{std::move(on_fault)},
      on_final_length_{std::move(on_final_length)}, engine_{*this, allowed, false} {
    if (chosen.scope == schema_scope::each)
        of_each_ = &schema;
    if (chosen.scope == schema_scope::as_array)
        of_array_.links.push_back({&schema});
    if (from_options_)
        of_array_.links.push_back({from_options_.get()});
}

value_request record_rules::on_begin(value_start const& /*value*/) {
    return {.demands = {&of_array_}, .watches_children = true, .first_item_label = 0};
}

void record_rules::on_fault(fault const& found) {
    if (is_opening_)
        type_faults_.push_back(found);
    else
        on_fault_(found);
}

void record_rules::begin() {
    if (is_empty())
        return;
    engine_.reset();
    demands_.reset();
    matched_slots_ = 0;
    type_faults_.clear();
    is_opening_ = true;
    engine_.open(kind::array, {unbounded, 1, unbounded});
    is_opening_ = false;
}

void record_rules::end(bool is_complete) {
    if (is_empty())
        return;
    if (!is_complete)
        return engine_.report_spilled();
    std::ranges::for_each(type_faults_, on_fault_);
    engine_.close(0);
    engine_.end_top_value(0);
}

std::shared_ptr<record_demands const> record_rules::demands() {
    if (demands_ && demands_->are_settled)
        return demands_;
    latest_.hold_for_all =
        is_empty() || engine_.find_demands(latest_.of_each) == event_engine::demand_reach::all_children;
    latest_.are_settled = latest_.hold_for_all && engine_.has_only_immediate_rules();
    latest_.of_each.wants_starts = latest_.of_each.wants_starts || wants_starts;
    if (of_each_ != nullptr)
        latest_.of_each.links.push_back({of_each_});
    if (!demands_ || *demands_ != latest_)
        demands_ = std::make_shared<record_demands const>(latest_);
    return demands_;
}

std::vector<std::string> record_rules::unmatched_keys(std::uint64_t matched_slots) const {
    std::vector<std::string> pointers;
    if (!from_options_ || !demands_)
        return pointers;
    for (unique_rule const& rule : from_options_->array.unique)
        for (json_pointer const& pointer : rule.key)
            if (std::size_t const slot = slot_of(demands_->of_each.slots, pointer);
                rule.word == keyword::unique_by && slot < 64 && (matched_slots >> slot & 1U) == 0)
                pointers.push_back(pointer.text);
    return pointers;
}

void record_rules::insert_ahead(std::span<item_table* const> tables) {
    for (item_table const* table : tables)
        matched_slots_ |= table->matched_slots;
    engine_.insert_ahead(tables);
}

} // namespace sluice::detail
