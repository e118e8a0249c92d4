#pragma once

#include "simd/kernel.hpp"

namespace sluice::detail {

/// The settings of a run that users do not choose. Tests change them, so that small inputs take every path.
struct tuning {
    detail::kernel const* kernel = &default_kernel();
    /// A batch is small enough to stay in a core's cache between the read and the walk.
    std::size_t batch_size = 256U << 10U;
    /// Within a value of up to this size, errors come in input order even if some waited on an alternative.
    std::uint64_t max_ordered_size = 32U << 10U;
};

} // namespace sluice::detail
