// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/wirenic/profiles/profile_file.hpp"
#include "watch.hpp"

namespace wirenic {

// Replaces the values that the sightings bear on. The others keep their origins.
void infer(const Sightings &sightings, uint32_t mtu, ProfileFile &profile);

} // namespace wirenic
