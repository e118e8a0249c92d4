#pragma once

#include <list>

#include <sluice/validator.hpp>

#include "validate/output_file.hpp"
#include "validate/request.hpp"

namespace sluice::app {

/// `--valid-out` and `--invalid-out`.
class record_outputs {
public:
    /// Throws, before anything is overwritten, if an output is also an input or the other output.
    record_outputs(validate_request const& request, input_files const& inputs, validator& source);

    [[nodiscard]] bool uses_terminal() const;
    void flush();
    void close();

private:
    std::list<output_file> files_;
};

} // namespace sluice::app
