// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>
#include <string>

#include "bytes.hpp"

namespace wirenic {

// Those that the engine does not know.
namespace ether_type {
constexpr uint16_t arp = 0x0806, ppp = 0x880b, mpls = 0x8847, mpls_multicast = 0x8848,
		   pppoe = 0x8864;
constexpr uint16_t old_stag = 0x9100, other_old_stag = 0x9200, erspan = 0x88be, erspan3 = 0x22eb;
// Set aside for experiments. It stands for a protocol that has no type of its own.
constexpr uint16_t unnamed = 0x88b5;
} // namespace ether_type

// Sixteen bits, outside IP and UDP, that count the bytes from some place to the packet's end.
struct LengthField {
	uint32_t at;
	uint32_t counts_from;
	ByteOrder order = network_order;

	uint16_t value(Bytes packet) const { return order.get<uint16_t>(&packet[at]); }
	uint32_t end(Bytes packet) const { return counts_from + value(packet); }

	void set_end(std::span<uint8_t> packet, uint32_t end) const
	{
		order.set<uint16_t>(&packet[at], end - counts_from);
	}
};

struct LinkHeader {
	uint32_t len = 0;
	// Of what follows, as Ethernet would name it.
	uint16_t type = ether_type::unnamed;
	// Its last bytes, if they must stay for that type to be true.
	uint32_t kept = 0;
	Bytes source = {};
	std::optional<LengthField> length = {};
};

// What a capture file puts before each packet.
class LinkType {
public:
	static constexpr uint16_t ethernet = 1;

	LinkType() = default;
	// By its LINKTYPE_ number, in a file of that byte order.
	LinkType(uint16_t number, ByteOrder order, bool has_fcs);

	uint16_t number() const { return number_; }
	// That its headers need the file to have.
	ByteOrder order() const { return order_; }
	// Whether packets end in Ethernet's frame check sequence.
	bool has_fcs() const { return has_fcs_; }
	bool is_known() const;
	// Says which are known, if this one is not.
	std::string refusal() const;

	// Nothing if the type is unknown, or the packet holds no whole header.
	std::optional<LinkHeader> header_of(Bytes packet) const;

	bool operator==(const LinkType &) const = default;

private:
	uint16_t number_ = ethernet;
	ByteOrder order_;
	bool has_fcs_ = false;
};

// With or without its address and control bytes.
std::optional<LinkHeader> ppp_header(Bytes packet);
// Puts an Ethernet header in another's place. Addresses that the capture lacks are made up.
void to_ethernet(Bytes packet, const LinkHeader &header, Buffer &result);

} // namespace wirenic
