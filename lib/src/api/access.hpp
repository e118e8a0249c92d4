#pragma once

#include <sluice/validator.hpp>

#include "runtime/tuning.hpp"
#include "validation/compiled_schema.hpp"

namespace sluice::detail {

/// Lets the library reach the private parts of the public classes.
struct access {
    static schema wrap(std::shared_ptr<program const> rules) {
        return schema{std::make_shared<compiled_schema const>(std::move(rules))};
    }
    static std::shared_ptr<compiled_schema const> const& inside(schema const& wrapped) {
        return wrapped.compiled_;
    }

    static validator make_validator(schema const& rules, options const& options, tuning const& tuning);
    static pipeline& inside(validator& wrapped) { return *wrapped.pipeline_; }
};

} // namespace sluice::detail
