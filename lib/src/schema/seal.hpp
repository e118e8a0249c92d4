#pragma once

#include "schema/analysis.hpp"
