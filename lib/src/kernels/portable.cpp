#include "kernels/definition.hpp"

constinit sluice::detail::kernel const sluice::detail::portable_kernel = portable::make_kernel("portable");
