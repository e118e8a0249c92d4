#pragma once

#include "validate/output_file.hpp"

namespace sluice::app {

/// Whether this process, or a program that feeds it through pipes, has yet to read some of the file, as in
/// `cat *.ndjson | sluice`. Ask once input has come, so that those programs have opened their files. It sees
/// only the processes that /proc shows to this user.
bool is_read_upstream(file_identity const& file);

} // namespace sluice::app
