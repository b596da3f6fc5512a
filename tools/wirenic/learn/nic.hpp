// SPDX-License-Identifier: GPL-2.0
// What the kernel tells anybody about a link of any driver.
#pragma once

#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

struct Nic {
	std::string path;
	std::string netns;
	uint32_t ifindex = 0;
	uint32_t mtu = 0;
	std::string driver;
	// Those that are on, by the kernel's names.
	Words features;
	// An old kernel or the driver may not tell these.
	std::optional<uint32_t> tso_max_size;
	std::optional<uint32_t> tso_max_segs;
	std::optional<uint32_t> copybreak;
	std::optional<bool> hardware_timestamps;
};

// DEV, or NETNS/DEV.
Nic read_nic(const std::string &path);

} // namespace wirenic
