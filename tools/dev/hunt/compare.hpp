// SPDX-License-Identifier: GPL-2.0
// Compares what one script did on veth with what it did on wirenic.
#pragma once

#include <optional>

#include "cases.hpp"

namespace hunt {

struct Run {
	std::string end; // exit, cut, died or hung
	std::optional<int> status;
	int cpu_ms = 0;
	bool warned = false;
	std::string revision;
	std::vector<Case> cases;
	std::string last_words;

	int count(const std::string &verdict) const;
};

// From STEM.run and STEM.log, if it has run.
std::optional<Run> read_run(const std::string &stem);

// Each case that passed on veth is in one of the three. So is a new warning or exit status.
struct Comparison {
	int passed = 0;
	int not_reached = 0;
	std::vector<Case> differences; // with the verdict on wirenic, or "missing"
};

Comparison compare(const Run &veth, const std::optional<Run> &ours);

} // namespace hunt
