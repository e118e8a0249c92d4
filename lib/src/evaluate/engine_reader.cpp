#include "evaluate/engine_reader.hpp"

#include "syntax/reader.hpp"

namespace sluice::detail {

engine_reader::engine_reader(event_engine& engine, options const& options)
    : reader_{std::make_unique<reader<event_engine>>(
          engine, read_limits{options.max_depth, options.max_number_size, options.max_string_size})} {}

engine_reader::~engine_reader() = default;

cursor& engine_reader::place() const {
    return *reader_;
}

read_status engine_reader::read(excerpt input, bool is_last) {
    return reader_->read(input, is_last);
}

} // namespace sluice::detail
