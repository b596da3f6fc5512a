// SPDX-License-Identifier: GPL-2.0
// One run of the command: what is asked for, and what comes of it.
#pragma once

#include <functional>

#include "coverage.hpp"
#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

// As for Automake, Meson and others.
inline constexpr int skip_status = 77;

struct Step {
	enum class Purpose { Profile, Search, Locate, Control };

	Purpose purpose;
	// For the line of progress.
	std::string stage;
	std::string subject;
	// After this one. Once a profile has failed, it is an estimate.
	size_t runs_left = 0;
	// That of the run which the settings were taken from.
	std::string based_on = {};
	// Names the toss of a coin that chose the settings, so that no other run can stand in.
	std::string toss = {};

	// What the command sees in WIRENIC_PROFILE.
	std::string profile() const { return based_on.empty() ? "default" : based_on; }
};

// A finding of "wirenic check".
struct Place {
	std::string text;
	std::string json;
};

struct Outcome {
	// Why the run failed; none if it passed or was skipped.
	Words reasons = {};
	std::string output = {};
	double seconds = 0;
	// A link did not take the settings, so the command was not run.
	bool refused = false;
	bool skipped = false;
	// The settings were for new links, and there was none.
	bool made_no_link = false;
	Coverage coverage = {};
	// What it left, as in "link a0", and what of that could not be removed, with the reason.
	Words removed = {};
	Words not_removed = {};
	// The folder, if there is one.
	std::string artifacts = {};
	std::vector<Place> places = {};
	// Why no place was found, or why the control could not be run.
	std::string why_not = {};

	bool failed() const { return !reasons.empty(); }
	bool passed() const { return !failed() && !skipped; }
};

// Runs the command under the values.
using Trial = std::function<Outcome(const Values &, const Step &)>;

} // namespace wirenic
