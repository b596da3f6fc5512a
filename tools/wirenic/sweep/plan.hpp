// SPDX-License-Identifier: GPL-2.0
// A whole sweep, as a function of its runs' outcomes. Nothing here touches a link.
#pragma once

#include "refusals.hpp"
#include "report.hpp"

namespace wirenic {

struct Listener {
	std::function<void(const Step &, const Outcome &)> ran = [](auto &, auto &) {};
	// Gets the index of a profile that has passed or failed.
	std::function<void(const SweepReport &, size_t)> decided = [](auto &, auto) {};
};

// The same seed and the same outcomes always lead to the same runs.
struct Plan {
	// Throws UsageError for a profile or a shard that does not exist.
	Plan(SweepOptions sweep_options, uint32_t coin_seed);

	SweepReport carry_out(const Trial &trial, const Listener &listener = {}) const;

	SweepOptions options;
	uint32_t seed;
	// Those of all shards.
	std::vector<Run> runs;
	// For links that exist, and so may refuse a profile.
	std::vector<Values> originals;
	Offer offer = [](const Values &, const std::string &) { return Outcome{}; };
};

} // namespace wirenic
