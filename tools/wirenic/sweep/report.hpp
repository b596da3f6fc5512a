// SPDX-License-Identifier: GPL-2.0
// What a sweep found. It needs nothing else to be printed, so it can be stored and merged.
#pragma once

#include "diagnose.hpp"
#include "options.hpp"

namespace wirenic {

// The runs on real veth.
struct Control {
	// None if it could not be run, and then the outcome says why.
	Counts counts;
	// Of the last.
	Outcome outcome;
};

struct Leftovers {
	// Those that left anything.
	uint32_t runs = 0;
	// Each once, and only the first few.
	Words removed;
	Words not_removed;

	void add(uint32_t more_runs, const Words &more_removed, const Words &more_not_removed);
};

struct SweepReport {
	SweepOptions options;
	// The names of all shards' runs.
	Words profiles = {};
	std::vector<Run> runs = {};
	Diagnosis diagnosis = {};
	// Only if a run failed under as-veth.
	std::optional<Control> control = {};
	Leftovers leftovers = {};

	size_t failures() const;
	size_t skips() const;
	bool passed() const { return !failures() && skips() < runs.size(); }
	// "passed", "skipped", "cause", "flaky", "fails-on-veth", or "failed" for anything else.
	std::string verdict() const;
	// Over the runs that decided the profiles.
	Coverage coverage() const;

	// Each of these is some lines, or empty if there is nothing to say.
	std::string silence_text() const;
	std::string coverage_text() const;
	std::string leftovers_text() const;
	std::string totals_text() const;
	std::string flaky_text() const;
	std::string control_text() const;
	// The causes, what they leave unexplained, and the control.
	std::string diagnosis_text() const;

	std::string text() const;
	std::string junit() const;
	std::string markdown() const;
	// TAP is a result for each run, with the plan before the first, and the text as comments.
	std::string tap_result(size_t index) const;
};

std::string finding_text(const Finding &finding);
// Arguments of "wirenic set" that give a link the values. They name the cause's keys in any case.
Words settings_for(const Values &values, const Changes &cause = {});
std::string command_for(const Finding &finding, const SweepOptions &options);

} // namespace wirenic
