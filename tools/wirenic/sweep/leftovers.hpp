// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "descendants.hpp"
#include "session.hpp"

namespace wirenic {

// Removes the processes, links and named namespaces that the run made, and nothing else.
Removal remove_leftovers(Session &session, const std::set<pid_t> &spared = {});

} // namespace wirenic
