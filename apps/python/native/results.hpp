#pragma once

#include <sluice/error.hpp>

#include "binding.hpp"

namespace sluice::python {

/// The text as the command's JSON gives it: always UTF-8. The result may lie in `scratch`.
std::string_view well_formed(std::string_view text, std::string& scratch);
nb::object to_str(std::string_view text);

/// The arguments of `sluice.Report`, but for the errors.
nb::dict to_dict(summary const& totals);

} // namespace sluice::python
