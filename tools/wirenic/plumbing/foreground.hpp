// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "signals.hpp"
#include "text.hpp"

namespace wirenic {

// Runs the command on our terminal and files, and returns its status as a shell would. Ctrl-C is
// the command's to handle. A signal that another process sends us is passed on, and the command
// is killed if it has not ended a few seconds later. Throws Interrupted after either has ended it.
int run_in_foreground(const Words &command, Signals &signals, int output = STDOUT_FILENO);

} // namespace wirenic
