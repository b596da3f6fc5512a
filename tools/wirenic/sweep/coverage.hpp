// SPDX-License-Identifier: GPL-2.0
// What a run's traffic met. A pass says nothing about the rest.
#pragma once

#include <map>
#include <span>

#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

// The module's, by name.
using Counters = std::map<std::string, uint64_t>;

// Something that a NIC does only to some traffic.
struct Behaviour {
	const char *name;
	// Those that add up to the number of frames that met it.
	const char *counters;
	// Follows "N frames".
	const char *which;
	const char *advice;
};

std::span<const Behaviour> all_behaviours();

struct Coverage {
	// Of the command's own, and of the ARP and neighbour discovery that any link carries.
	uint64_t frames = 0;
	uint64_t housekeeping = 0;
	// Their frames are counted too, as a daemon may have made them for the command.
	uint64_t ends_by_others = 0;
	// Frames by the name of a behaviour. Empty if nothing was counted.
	Counters met = {};

	static Coverage of(const Counters &counters);
	Coverage &operator+=(const Coverage &other);
	std::vector<Behaviour> not_met() const;
};

} // namespace wirenic
