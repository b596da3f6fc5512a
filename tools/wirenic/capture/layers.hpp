// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "extents.hpp"

namespace wirenic {

// The nested IP packets in a captured one, as deep as their lengths make sense.
// Nothing in a capture says which checksums were left to the NIC, so all are redone.
class Layers {
public:
	Layers(std::span<uint8_t> packet, const LinkHeader &link, const gso_ports &ports);

	const Dissection &dissection() const { return found_; }
	uint32_t depth() const { return extents_.depth; }
	const Level &level(uint32_t i) const { return found_.levels[i]; }
	const Level &inner() const { return level(depth() - 1); }
	// Without what follows the outermost IP packet.
	std::span<uint8_t> packet() const { return packet_.first(end(0)); }
	// What counts against the MTU.
	uint32_t size() const { return end(0) - found_.mtu_start; }
	// Whether the packet ends in the payload of a TCP, UDP or SCTP header.
	bool ends_in(uint8_t protocol) const;

	// Fills in lengths of zero, and makes the checksums right. Returns false if the packet may
	// have a checksum that is out of reach.
	bool finish();
	// Leaves in the innermost checksum what a sender leaves there for its NIC.
	void seed();
	// Makes right all that stands before a level, in the frame with this index that was
	// cut from it.
	void finish_around(uint32_t cut_level, std::span<uint8_t> frame, uint32_t index) const;

private:
	uint32_t end(uint32_t i) const { return extents_.ends[i]; }
	uint32_t inner_end() const { return end(depth() - 1); }
	std::span<uint8_t> icmp_message() const;
	bool reaches_all_checksums() const;
	bool has_quote() const;
	bool finish_quote();
	void finish_headers();

	std::span<uint8_t> packet_;
	const gso_ports &ports_;
	Dissection found_;
	Extents extents_;
};

} // namespace wirenic
