// SPDX-License-Identifier: GPL-2.0
#include "link_type.hpp"

#include <algorithm>

#include "gso/protocol.hpp"

namespace wirenic {

using namespace gso;

namespace {

using MaybeHeader = std::optional<LinkHeader>;

constexpr uint16_t linktype_raw = 101, linktype_nflog = 239;

MaybeHeader typed_header(Bytes packet, u32 len, u32 type_at)
{
	if (packet.size() < len)
		return std::nullopt;
	return LinkHeader{len, get16(&packet[type_at])};
}

MaybeHeader ethernet_header(Bytes packet)
{
	return typed_header(packet, eth::len, eth::type);
}

MaybeHeader cisco_header(Bytes packet)
{
	return typed_header(packet, 4, 2);
}

MaybeHeader cooked_header(Bytes packet)
{
	constexpr u32 address_len = 4, address = 6, type = 14, len = 16;
	MaybeHeader header = typed_header(packet, len, type);

	if (header && get16(&packet[address_len]) == eth::address_len)
		header->source = packet.subspan(address, eth::address_len);
	return header;
}

MaybeHeader cooked2_header(Bytes packet)
{
	constexpr u32 type = 0, address_len = 11, address = 12, len = 20;
	MaybeHeader header = typed_header(packet, len, type);

	if (header && packet[address_len] == eth::address_len)
		header->source = packet.subspan(address, eth::address_len);
	return header;
}

MaybeHeader raw_header(Bytes packet)
{
	return LinkHeader{0, !packet.empty() && packet[0] >> 4 == 6 ? eth::ipv6 : eth::ipv4};
}

u16 type_of_family(u32 family)
{
	switch (family) {
	case 2:
		return eth::ipv4;
	case 10: // Linux
	case 23: // Windows
	case 24: // NetBSD and OpenBSD
	case 28: // FreeBSD
	case 30: // macOS
		return eth::ipv6;
	default:
		return ether_type::unnamed;
	}
}

// An address family, or from some systems an Ethernet type. Its byte order need not be the file's.
MaybeHeader loopback_header(Bytes packet)
{
	if (packet.size() < sizeof(u32))
		return std::nullopt;

	for (u16 type : {eth::ipv4, eth::ipv6})
		for (u16 half : {get16(&packet[0]), get16(&packet[2])})
			if (half == type || half == __builtin_bswap16(type))
				return LinkHeader{sizeof(u32), type};

	u32 family = load<u32>(packet.data());
	return LinkHeader{sizeof(u32), type_of_family(min(family, __builtin_bswap32(family)))};
}

MaybeHeader serial_header(Bytes packet)
{
	constexpr u8 cisco_unicast = 0x0f, cisco_broadcast = 0x8f;

	if (!packet.empty() && (packet[0] == cisco_unicast || packet[0] == cisco_broadcast))
		return cisco_header(packet);
	return ppp_header(packet);
}

template <u32 skipped>
MaybeHeader ppp_header_after(Bytes packet)
{
	MaybeHeader header = ppp_header(packet.subspan(min(skipped, packet.size())));

	if (header)
		header->len += skipped;
	return header;
}

MaybeHeader pppoe_header(Bytes /*packet*/)
{
	return LinkHeader{0, ether_type::pppoe};
}

// Netlink attributes, the last of which holds the packet.
template <bool big_endian>
MaybeHeader nflog_header(Bytes packet)
{
	constexpr u32 first_attribute = 4, attribute_len = 4, payload = 9;
	constexpr ByteOrder order{big_endian};

	for (u32 at = first_attribute; at + attribute_len <= packet.size();) {
		u32 len = order.get<u16>(&packet[at]);

		if (order.get<u16>(&packet[at + 2]) == payload)
			return LinkHeader{.len = at + attribute_len,
					  .type = type_of_family(packet[0]),
					  .length = LengthField{at, at, order}};
		if (len < attribute_len)
			break;
		at += (len + 3) & ~3U;
	}
	return LinkHeader{static_cast<u32>(packet.size())};
}

using HeaderParser = MaybeHeader (*)(Bytes);

HeaderParser parser_for(u16 number, ByteOrder order)
{
	switch (number) {
	case LinkType::ethernet:
		return ethernet_header;
	case 113: // LINUX_SLL
		return cooked_header;
	case 276: // LINUX_SLL2
		return cooked2_header;
	case linktype_raw:
	case 228: // IPV4
	case 229: // IPV6
		return raw_header;
	case 0: // NULL
	case 108: // LOOP
		return loopback_header;
	case 9: // PPP
		return ppp_header;
	case 50: // PPP_HDLC
		return serial_header;
	case 51: // PPP_ETHER
		return pppoe_header;
	case 104: // C_HDLC
		return cisco_header;
	case 166: // PPP_PPPD, whose address byte holds the direction
		return ppp_header_after<2>;
	case 204: // PPP_WITH_DIR
		return ppp_header_after<1>;
	case linktype_nflog:
		return order.big ? nflog_header<true> : nflog_header<false>;
	default:
		return nullptr;
	}
}

} // namespace

LinkType::LinkType(uint16_t number, ByteOrder order, bool has_fcs)
	: number_(number), order_(number == linktype_nflog ? order : ByteOrder{}),
	  has_fcs_(has_fcs && number == ethernet)
{
	// Old programs wrote their system's own number for raw IP.
	if (number == 12 || number == 14)
		number_ = linktype_raw;
}

bool LinkType::is_known() const
{
	return parser_for(number_, order_);
}

std::string LinkType::refusal() const
{
	constexpr std::pair<u16, const char *> common[] = {
		{105, "802.11"},    {127, "802.11 with radiotap"},
		{187, "Bluetooth"}, {201, "Bluetooth"},
		{220, "USB"},	    {227, "CAN"},
		{249, "USB"},	    {253, "netlink"},
	};
	std::string name = std::to_string(number_);

	for (auto [number, words] : common)
		if (number == number_)
			name += std::string(" (") + words + ")";
	return "its link type is " + name + ", and only Ethernet, Linux cooked, raw IP, " +
	       "BSD loopback, PPP, Cisco HDLC and NFLOG can be segmented";
}

std::optional<LinkHeader> LinkType::header_of(Bytes packet) const
{
	HeaderParser parser = parser_for(number_, order_);

	return parser ? parser(packet) : std::nullopt;
}

std::optional<LinkHeader> ppp_header(Bytes packet)
{
	constexpr u16 address_and_control = 0xff03;
	constexpr std::pair<u16, u16> types[] = {{0x21, eth::ipv4},
						 {0x57, eth::ipv6},
						 {0x281, ether_type::mpls},
						 {0x283, ether_type::mpls_multicast}};
	u32 at = packet.size() >= 2 && get16(packet.data()) == address_and_control ? 2 : 0;
	// A protocol's last byte is odd, and a zero before it may be left out.
	u32 len = at < packet.size() && packet[at] & 1 ? 1 : 2;

	if (packet.size() < at + len)
		return std::nullopt;
	for (auto [protocol, type] : types)
		if (protocol == (len == 1 ? packet[at] : get16(&packet[at])))
			return LinkHeader{at + len, type};
	return LinkHeader{.len = at + len, .type = ether_type::ppp, .kept = len};
}

void to_ethernet(Bytes packet, const LinkHeader &header, Buffer &result)
{
	result = {2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1};
	std::ranges::copy(header.source, &result[eth::address_len]);
	network_order.put(result, header.type);
	append(result, packet.subspan(header.len - header.kept));
}

} // namespace wirenic
