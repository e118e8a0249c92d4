#pragma once

#include <boost/core/noncopyable.hpp>

namespace sluice::detail {

/// A base with a virtual destructor and no copying.
class interface : boost::noncopyable {
public:
    virtual ~interface() = default;
};

} // namespace sluice::detail
