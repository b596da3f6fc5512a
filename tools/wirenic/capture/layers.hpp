// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <span>

#include "gso/headers.hpp"

namespace wirenic {

// The nested IP headers of a captured Ethernet packet, as deep as they make sense.
// Nothing in a capture says which checksums were left to the NIC, so all are redone.
class Layers {
public:
	Layers(std::span<uint8_t> packet, const gso_ports &ports);

	uint32_t depth() const { return depth_; }
	const gso::Layer &inner() const { return headers_.layers[depth_ - 1]; }
	// Without what follows the outermost IP packet.
	std::span<uint8_t> packet() const { return {packet_, ends_[0]}; }
	// What counts against the MTU.
	uint32_t size() const;
	// Whether the packet ends in the payload of a TCP, UDP or SCTP header.
	bool ends_in(uint8_t protocol) const;

	// Makes every length and checksum right. Returns whether any was not.
	bool finish();
	// Leaves in the innermost checksum what a sender leaves there for its NIC.
	void seed();
	// Makes the tunnel headers right in a frame that was cut from the packet.
	void finish_tunnels(std::span<uint8_t> frame) const;

private:
	uint32_t end_of(const gso::Layer &ip, uint32_t limit) const;
	bool transport_fits(const gso::Layer &ip, uint32_t end) const;
	bool finish_quote();
	bool finish_headers();

	uint8_t *packet_;
	const gso_ports &ports_;
	gso::Headers headers_;
	uint32_t depth_ = 0;
	uint32_t ends_[GSO_LIMIT_LAYERS] = {};
};

// Chosen once.
gso_isa best_isa();

} // namespace wirenic
