// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "report.hpp"

namespace wirenic {

// Prints its progress, which for TAP includes the plan and the results.
SweepReport sweep(const SweepOptions &options);

} // namespace wirenic
