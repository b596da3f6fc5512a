// SPDX-License-Identifier: GPL-2.0
// A plain reading of the RFCs, to judge frames by.
#pragma once

#include "system.hpp"

constexpr uint16_t vxlan_port = 4789, other_vxlan_port = 7777, geneve_port = 6081;

inline uint16_t be16(View bytes, size_t offset)
{
	return bytes[offset] << 8 | bytes[offset + 1];
}

// The uninverted Internet checksum, as a number in host order.
uint16_t internet_sum(View bytes, uint64_t start = 0);
uint16_t pseudo_sum(View addresses, uint8_t protocol, size_t len);

struct Findings {
	unsigned tags = 0; // before the outermost IP header
	unsigned good = 0, bad = 0; // checksums, other than good IPv4 headers
	unsigned layers = 0; // IP headers
	bool outer_sum = false; // a tunnel header has a checksum
	bool fragment = false;
	bool cwr = false;
	uint16_t id = 0; // of the innermost IPv4 header
	size_t payload = 0; // of the innermost TCP or UDP
	View padding;
};

Findings examine(View frame);
