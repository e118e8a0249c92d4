#pragma once

#include <sluice/schema.hpp>

#include "schedule/compiled_schema.hpp"

namespace sluice::detail {

struct schema_access {
    static schema wrap(std::shared_ptr<program const> rules) {
        return schema{std::make_shared<compiled_schema const>(std::move(rules))};
    }
    static std::shared_ptr<compiled_schema const> const& inside(schema const& wrapped) {
        return wrapped.compiled_;
    }
};

} // namespace sluice::detail
