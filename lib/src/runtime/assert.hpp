#pragma once

#include <stdexcept>
#include <string>

namespace sluice::detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void fail_assertion(char const* condition,
                                                                  char const* function) {
    throw std::logic_error{std::string{"this is a fault in Sluice: "} + function + " expects " + condition};
}

} // namespace sluice::detail

/// States an invariant. Every build checks it, since a run that ends is better than a wrong verdict. That
/// costs time, so keep assertions out of loops over bytes.
#define SLUICE_ASSERT(condition)                                                                             \
    (static_cast<bool>(condition) ? void() : ::sluice::detail::fail_assertion(#condition, __func__))
