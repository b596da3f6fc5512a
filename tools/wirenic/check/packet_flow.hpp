// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace wirenic {

// As much of a packet's flow as its outermost headers show.
struct PacketFlow {
	// "UDP 10.0.0.1:5000 > 10.0.0.2:53"
	std::string text() const;

	std::string protocol;
	// Empty unless the packet is IP.
	std::string source = {};
	std::string destination = {};
	std::optional<std::pair<uint16_t, uint16_t>> ports = {};
};

// The packet starts at its network header, and may be cut short anywhere.
PacketFlow flow_of(uint16_t ethertype, std::span<const uint8_t> packet);

} // namespace wirenic
