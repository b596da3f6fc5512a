// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "options.hpp"

namespace wirenic {

// In a guest: makes the runs that the host's sweep asks for through the directory, until a signal.
[[noreturn]] void work_for_host(SweepOptions options, const std::string &directory);

} // namespace wirenic
