// SPDX-License-Identifier: GPL-2.0
// Which runs to make, and what they show. Nothing here touches a link.
#pragma once

#include "changes.hpp"
#include "evidence.hpp"
#include "trial.hpp"

namespace wirenic {

struct Run {
	std::string name;
	Values values = {};
	// What the driver calls the profile when it refuses something.
	std::string based_on = {};
	// Its first failure, if it had one.
	Outcome outcome = {};
	// With the runs that the diagnosis added.
	Counts counts = {};
};

struct Finding {
	// Empty if the command failed whatever the settings were.
	Changes cause;
	// The cause, on top of settings under which the command passes.
	Values values = {};
	// The names of the runs that it explains.
	Words profiles;
	Outcome outcome;
	// From the runs that put it to the test.
	Counts with_cause;
	Counts without;
	// All of those with it failed. It is stored, as the first reports have it without the
	// counts.
	bool repeatable = true;
	// Arguments of "wirenic set" for the values, and a line for a shell that runs the command
	// so.
	Words set = {};
	std::string reproduce = {};
	// From one more run with the cause. Neither if there is no cause, or the command cannot
	// run.
	std::vector<Place> places = {};
	std::string why_no_place = {};
};

struct Diagnosis {
	std::vector<Finding> findings;
	// The names of the runs that failed, and that no finding explains.
	Words unexplained;
	// Of all runs under settings that hold none of the causes.
	Counts background;
	// Whether it stopped at the limit of runs.
	bool cut_short = false;
};

inline constexpr uint32_t max_repeat = 100;

// The settings closest to veth's. The defaults will not do: they expose mistakes themselves.
Values forgiving_values();

// What is known before the search begins.
struct Premises {
	// The settings to compare with, if the command passes under them.
	Values base = forgiving_values();
	std::vector<Finding> findings;
	// Profiles that have not been tried here. One of them may be the only one that passes.
	std::vector<Run> other_shards = {};
};

// How the values differ from the base, less the causes that have been found in them.
Changes unexplained_changes(const Values &base, const Values &values,
			    const std::vector<Finding> &findings);
// Runs one of the profiles until it fails or is skipped, at most @repeat times.
void try_profile(std::vector<Run> &runs, size_t index, uint32_t repeat, const Trial &trial);
// The most runs that diagnose() makes.
uint32_t run_limit(uint32_t repeat);
// For profiles that have been tried. The seed is that of the coin which orders the runs.
Diagnosis diagnose(std::vector<Run> &runs, uint32_t repeat, uint32_t seed, const Trial &trial,
		   const Premises &known = {});

} // namespace wirenic
