// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "nic.hpp"
#include "shape.h"

namespace wirenic {

struct Sighting : shape {
	uint64_t count;
};

using Sightings = std::vector<Sighting>;

// The shapes of what the NIC receives in that time, or until a signal comes.
Sightings watch(const Nic &nic, uint32_t seconds);

} // namespace wirenic
