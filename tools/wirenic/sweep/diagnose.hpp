// SPDX-License-Identifier: GPL-2.0
// From the profiles that fail to the settings that are the cause. Nothing here touches a link.
#pragma once

#include <functional>

#include "tools/wirenic/profiles/profiles.hpp"

namespace wirenic {

struct Outcome {
	// Why the run failed; none if it passed.
	Words reasons;
	std::string output;
	double seconds = 0;

	bool failed() const { return !reasons.empty(); }
};

struct Run {
	std::string name;
	Values values;
	Outcome outcome;
};

struct Finding {
	// Empty if the command failed whatever the settings were.
	Values cause;
	// The cause, on top of settings under which the command passes.
	Values values;
	// The names of the runs that it explains.
	Words profiles;
	Outcome outcome;
	// Whether it failed again when it was tried once more.
	bool repeatable = true;
};

// Runs the command under the values. The second argument is for the progress line.
using Trial = std::function<Outcome(const Values &, const std::string &)>;

// The settings closest to veth's. The defaults will not do: they expose mistakes themselves.
Values forgiving_values();
std::vector<Finding> diagnose(const std::vector<Run> &runs, const Trial &trial);

} // namespace wirenic
