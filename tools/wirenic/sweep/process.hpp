// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <chrono>

#include "tools/wirenic/plumbing/signals.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

struct Completion {
	// "exit status 3" or the like; empty after a success.
	std::string failure;
	// The last lines of its standard output and error.
	std::string output;
};

// Runs the command with no input, in a process group that does not outlive it.
// With echo, its output is also copied to standard error as it comes.
// Throws Interrupted, once the command has had time to clean up.
Completion run_process(const Words &command, std::chrono::seconds timeout, bool echo,
		       Signals &signals);

} // namespace wirenic
