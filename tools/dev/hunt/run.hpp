// SPDX-License-Identifier: GPL-2.0
// What one script did on veth, or under one profile.
#pragma once

#include <optional>
#include <set>

#include "cases.hpp"

namespace hunt {

struct Run : Output {
	std::string end; // exit, cut or stalled; or the guest died or hung
	std::optional<int> status;
	int cpu_ms = 0;
	std::set<std::string> warnings;
	std::string revision;

	// A script that prints no case is itself one, and its exit status is the verdict.
	int count(const std::string &verdict) const;
	// Empty for a case that it did not report
	std::string verdict_of(const std::string &name) const;
};

// From STEM.run, STEM.log and STEM.warnings, if it has run.
std::optional<Run> read_run(const std::string &stem);

} // namespace hunt
