// SPDX-License-Identifier: GPL-2.0
// The processes that a command leaves behind, even those that have left its group and session.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <set>

#include "removal.hpp"

namespace wirenic {

// From now on, a descendant whose parent ends becomes this process's child.
void adopt_orphans();
// Those that are still running. The others are reaped.
std::set<pid_t> living_children();
// A test may wait for its daemon to vanish, which a zombie does not.
void reap_all_but(pid_t spared);

// They get SIGTERM and the time, if any, and then SIGKILL.
void end_descendants(Removal &removal, std::chrono::seconds time_to_end,
		     const std::set<pid_t> &spared = {});

} // namespace wirenic
