// SPDX-License-Identifier: GPL-2.0
// A packet as an skb, for the rules of "wirenic check".
#pragma once

#include "gso/rules.h"
#include "gso/tests/packet.hpp"

namespace harness {

using namespace naive;

// The rules are given a copy of only the bytes in view, so that ASan sees an overrun.
struct Skb : gso_skb {
	// With the offsets and the type of @from's request, and skb->data at the MAC header.
	explicit Skb(const Packet &from);
	// As the stack hands it to a driver.
	static Skb sent(const Spec &spec);

	uint32_t partial() const;
	uint32_t level();
	uint32_t of_type() const;

	void add_to_seed(uint32_t excess);

	Bytes packet;
	std::vector<Level> levels;
	uint32_t view = 1536;
	uint32_t linear = UINT32_MAX;
	gso_claim claim{};

private:
	gso_skb showing(const Bytes &front) const;
};

} // namespace harness
