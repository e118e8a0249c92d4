#pragma once
// All that the walker uses and that is the same for every kernel. kernels/definition.hpp includes it before
// it switches to an instruction set, so the files of the walker include nothing else but one another.

#include <type_traits>

#include "lane/unusual_values.hpp"
#include "lane/value_summaries.hpp"
