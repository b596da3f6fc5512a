// SPDX-License-Identifier: GPL-2.0
// Where the headers of a captured packet are. A driver is told by the stack how to get through
// a tunnel, so the engine knows few. This reads them, and leaves each IP header to the engine.
#pragma once

#include "gso/headers.hpp"
#include "link_type.hpp"

namespace wirenic {

// An IP header, and what belongs to it.
struct Level {
	gso::Layer ip;
	// The end of its TCP, UDP or SCTP header, if that is whole and no tunnel's.
	uint32_t payload = 0;
	// Those between the level before and this one.
	std::vector<LengthField> lengths = {};
	// MPLS does not say what it carries.
	bool is_guessed = false;
};

// It trusts no length, so it also serves for a packet that is cut short.
struct Dissection {
	static constexpr uint32_t max_levels = 8, max_header_bytes = 4096;

	Dissection(Bytes packet, const LinkHeader &link, const gso_ports &ports);

	// Outermost first.
	std::vector<Level> levels;
	// Where the bytes start that count against the MTU.
	uint32_t mtu_start;
	// Whether the last level is a fragment, or a tunnel in which there may be more checksums.
	bool stopped_short = false;
};

} // namespace wirenic
