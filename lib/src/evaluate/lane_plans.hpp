#pragma once

#include "lane/lane.hpp"

namespace sluice::detail {

/// The plans that were last used.
class lane_plans {
public:
    /// It lives until sixteen others have been asked for.
    lane_plan const& plan_for(shape_cache& shapes, lane_demands const& demands) {
        constexpr std::size_t plans_kept = 16;
        auto known = std::ranges::find_if(plans_, [&](auto const& plan) { return plan->demands == demands; });
        if (known == plans_.end()) {
            plans_.resize(std::min(plans_.size(), plans_kept));
            known = plans_.insert(plans_.end(), std::make_unique<lane_plan const>(shapes, demands));
        }
        std::rotate(plans_.begin(), known, known + 1);
        return *plans_.front();
    }

private:
    std::vector<std::unique_ptr<lane_plan const>> plans_; ///< The latest first.
};

} // namespace sluice::detail
