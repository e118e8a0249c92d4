#pragma once
// All of Sluice but <sluice/asio.hpp>.

#include <sluice/builder.hpp>
#include <sluice/error.hpp>
#include <sluice/options.hpp>
#include <sluice/schema.hpp>
#include <sluice/validate.hpp>
#include <sluice/validator.hpp>
