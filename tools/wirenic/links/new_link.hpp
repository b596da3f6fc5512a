// SPDX-License-Identifier: GPL-2.0
// The words of "wirenic add".
#pragma once

#include <array>

#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

using MacAddress = std::array<uint8_t, 6>;

struct NewLink {
	std::string name;
	std::string peer;
	// For the peer; or for an uplink, which has none.
	std::string netns;
	std::string lower;
	std::optional<MacAddress> address;
	std::optional<MacAddress> peer_address;
	// For both ends. 0 leaves the choice to the driver.
	uint32_t mtu = 0;
	uint32_t tx_queues = 0;
	uint32_t rx_queues = 0;
	Settings settings;
};

// Throws UsageError unless a link can be called so.
const std::string &checked_name(const std::string &name);
// [peer [name] NAME], the other words of new_link_text() and [KEY VALUE...], in any order.
NewLink parse_new_link(const std::string &name, const Words &words);
std::string new_link_text();

} // namespace wirenic
