#pragma once

#include <boost/core/noncopyable.hpp>

namespace sluice::detail {

/// The base of every abstract class that cannot be copied.
class interface : boost::noncopyable {
public:
    virtual ~interface() = default;
};

} // namespace sluice::detail
