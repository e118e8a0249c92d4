#pragma once

#include <boost/core/noncopyable.hpp>

#include "evaluate/setup.hpp"
#include "syntax/cursor.hpp"

namespace sluice::detail {

template <class Sink>
class reader;

/// The reader that drives an event engine. Only its one file compiles the parser.
class engine_reader : boost::noncopyable {
public:
    engine_reader(event_engine& engine, options const& options);
    ~engine_reader();

    [[nodiscard]] cursor& place() const;
    read_status read(excerpt input, bool is_last);

private:
    std::unique_ptr<reader<event_engine>> reader_;
};

} // namespace sluice::detail
