// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "dissection.hpp"

namespace wirenic {

// The nested IP packets in a captured one, as deep as their lengths make sense.
// Nothing in a capture says which checksums were left to the NIC, so all are redone.
class Layers {
public:
	Layers(std::span<uint8_t> packet, const LinkHeader &link, const gso_ports &ports);

	const Dissection &dissection() const { return found_; }
	uint32_t depth() const { return depth_; }
	const Level &level(uint32_t i) const { return found_.levels[i]; }
	const Level &inner() const { return level(depth_ - 1); }
	// Without what follows the outermost IP packet.
	std::span<uint8_t> packet() const { return packet_.first(ends_[0]); }
	// What counts against the MTU.
	uint32_t size() const { return ends_[0] - found_.mtu_start; }
	// Whether the packet ends in the payload of a TCP, UDP or SCTP header.
	bool ends_in(uint8_t protocol) const;
	// Whether finish() reaches every checksum that the packet may have.
	bool is_all_known() const;

	// Makes every length and checksum right.
	void finish();
	// Leaves in the innermost checksum what a sender leaves there for its NIC.
	void seed();
	// Makes right all that stands before a level, in the frame with this index that was
	// cut from it.
	void finish_around(uint32_t cut_level, std::span<uint8_t> frame, uint32_t index) const;

private:
	uint32_t end_of(const gso::Layer &ip, uint32_t limit) const;
	bool transport_fits(const Level &level, uint32_t end) const;
	bool is_plausible(const gso::Layer &ip, uint32_t end, uint32_t limit) const;
	void finish_quote();
	void finish_headers();

	std::span<uint8_t> packet_;
	const gso_ports &ports_;
	Dissection found_;
	uint32_t depth_ = 0;
	uint32_t ends_[Dissection::max_levels] = {};
};

// Chosen once.
gso_isa best_isa();

} // namespace wirenic
