#pragma once

#include <string>
#include <string_view>

namespace sluice::detail {

/// YAML allows tabs in a line that is blank or holds only a comment, and libyaml refuses them. This drops the
/// white space from the start of such lines, but not where it is the content of a block scalar.
std::string without_idle_tabs(std::string_view text);

} // namespace sluice::detail
