#pragma once

#include "input/converter.hpp"
