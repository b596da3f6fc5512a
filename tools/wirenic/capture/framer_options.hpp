// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "gso/gso.h"

namespace wirenic {

// Linux takes a smaller MSS for this one.
constexpr uint32_t least_mss = 48;

struct FramerOptions {
	uint32_t mtu = 1500;
	// As if every handshake had given it; 0 to read the handshakes.
	uint32_t mss = 0;
	// A capture does not record the size that UDP_SEGMENT asked for. Without
	// it, an oversized UDP packet is taken for one datagram and fragmented.
	uint32_t udp_size = 0;
	// VXLAN's registered port, and Linux's default.
	gso_ports ports = {.vxlan = {4789, 8472}, .geneve = {6081}};
};

} // namespace wirenic
