// SPDX-License-Identifier: GPL-2.0
// No process can clean up after its own SIGKILL, so a sweep is two, and each does it for the other.
#pragma once

#include <chrono>
#include <functional>
#include <set>

#include "tools/wirenic/plumbing/signals.hpp"

namespace wirenic {

// Its argument is the children that have nothing to do with the sweep.
using CleanUp = std::function<void(const std::set<pid_t> &)>;

// Returns in a child, which is to do the work, and takes its parent's death for a SIGTERM. The
// parent passes signals on, and ends as the child does. If the child is killed, the parent
// inherits its processes and calls @clean_up.
void continue_in_child(const Signals &held, const CleanUp &clean_up);

// What SIGTERM leaves a command for cleaning up: nothing, once either has been killed.
std::chrono::seconds time_to_clean_up();

} // namespace wirenic
