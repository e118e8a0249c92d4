#include "records/record_rules.hpp"

#include "sequences/user_rules.hpp"

namespace sluice::detail {

record_rules::record_rules(evaluation_setup const& setup, run_resources const& resources,
                           error_handler on_error, length_handler on_final_length)
    : setup_{setup}, from_options_{record_rules_of(setup.options)}, on_error_{std::move(on_error)},
      on_final_length_{std::move(on_final_length)}, engine_{*this, resources, setup.for_engine()} {
    if (setup.options.scope == schema_scope::as_array)
        of_array_.links.push_back({setup.root});
    if (from_options_)
        of_array_.links.push_back({from_options_.get()});
}

std::shared_ptr<record_constraints const> const& record_rules::constraints() {
    if (constraints_ && constraints_->are_settled)
        return constraints_;
    if (row_merger* const array = rows()) {
        row_merger::holds_for const holds = array->find_constraints(latest_.of_each);
        if (holds == row_merger::holds_for::none)
            throw std::invalid_argument{
                "as_array cannot be used with this schema, which must see the array's text"};
        latest_.hold_for_all = holds == row_merger::holds_for::all_children;
        latest_.are_settled = latest_.hold_for_all && array->has_only_immediate_rules();
    } else {
        latest_ = {};
    }
    latest_.of_each.wants_starts = latest_.of_each.wants_starts || setup_.wants_places;
    if (setup_.options.scope == schema_scope::each)
        latest_.of_each.links.push_back({setup_.root});
    if (!constraints_ || *constraints_ != latest_)
        constraints_ = std::make_shared<record_constraints const>(latest_);
    return constraints_;
}

std::vector<std::string> record_rules::unmatched_keys(std::uint64_t matched_slots) const {
    std::vector<std::string> pointers;
    if (!from_options_ || !constraints_)
        return pointers;
    for (unique_rule const& rule : from_options_->array.unique)
        for (json_pointer const& pointer : rule.key)
            if (std::size_t const slot = slot_of(constraints_->of_each.slots, pointer);
                rule.word == keyword::unique_by && slot < 64 && (matched_slots >> slot & 1U) == 0)
                pointers.push_back(pointer.text);
    return pointers;
}

} // namespace sluice::detail
