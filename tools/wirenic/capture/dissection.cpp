// SPDX-License-Identifier: GPL-2.0
#include "dissection.hpp"

#include <algorithm>
#include <utility>

namespace wirenic {

using namespace gso;

namespace {

constexpr u8 proto_mpls = 137, proto_ethernet = 143;
constexpr u16 gtp_port = 2152, mpls_port = 6635;

// Of what carries packets in UDP, whether or not the dissector can enter it.
constexpr u16 tunnel_ports[] = {
	1701, // L2TP
	gtp_port,
	2268, // AMT
	3544, // Teredo
	4341, // LISP's data
	4342, // LISP's control messages
	4500, // ESP
	4754, // GRE
	4790, // VXLAN-GPE
	5072, // AYIYA
	5247, // CAPWAP
	6080, // GUE
	6511, // DCCP
	mpls_port,
	9899, // SCTP
	37008, // TZSP
};

bool is_tag(u16 type)
{
	return type == eth::ctag || type == eth::stag || type == ether_type::old_stag ||
	       type == ether_type::other_old_stag;
}

bool is_listed(const u16 (&ports)[GSO_TUNNEL_PORTS], u16 port)
{
	return port && std::ranges::count(ports, port);
}

// Mobile IPv6 puts the address of this option in the pseudo-header, in place of the source.
bool has_home_address(Bytes packet, const Layer &ip)
{
	constexpr u8 pad1 = 0, home_address = 0xc9;
	u8 type = packet[ip.network + ipv6::next];

	for (u32 at = ip.network + ipv6::len; is_option_header(type);) {
		const u32 end = at + (packet[at + 1] + 1) * 8;

		for (u32 option = at + 2; type == proto::dest_options && option + 1 < end;
		     option += packet[option] == pad1 ? 1 : 2 + packet[option + 1])
			if (packet[option] == home_address)
				return true;
		type = packet[at];
		at = end;
	}
	return false;
}

// Each step leaves `at` on the next header and `type` saying what that is, or returns false.
// Every step moves `at` forward.
struct Dissector {
	Bytes packet;
	const gso_ports &ports;
	Dissection &result;
	u32 at;
	u16 type;
	Level next = {};

	bool has(u32 len) const { return at + len <= packet.size(); }
	u16 word(u32 offset) const { return get16(&packet[at + offset]); }

	bool skip(u32 len, u16 next_type)
	{
		at += len;
		type = next_type;
		return true;
	}

	bool step()
	{
		if (is_tag(type))
			return has(eth::tag_len) && skip(eth::tag_len, word(2));
		switch (type) {
		case eth::bridged:
			return has(eth::len) && skip(eth::len, word(eth::type));
		case ether_type::mpls:
		case ether_type::mpls_multicast:
			return mpls();
		case ether_type::pppoe:
			return pppoe();
		case eth::ipv4:
		case eth::ipv6:
			return ip();
		case ether_type::arp:
			// It has no checksum.
			result.stopped_short = false;
			return false;
		default:
			return false;
		}
	}

	bool by_ip_version(u32 len)
	{
		u8 version = has(len + 1) ? packet[at + len] >> 4 : 0;

		return (version == 4 || version == 6) &&
		       skip(len, version == 4 ? eth::ipv4 : eth::ipv6);
	}

	bool mpls()
	{
		constexpr u32 label_len = 4, control_word_len = 4, bottom_of_stack = 0x100;

		if (!has(label_len + 1))
			return false;
		if (!(word(2) & bottom_of_stack))
			return skip(label_len, type);
		next.is_guessed = true;
		// A pseudowire's control word starts with four zero bits.
		if (packet[at + label_len] >> 4 == 0)
			return skip(label_len + control_word_len, eth::bridged);
		return by_ip_version(label_len);
	}

	bool ppp()
	{
		auto header = has(1) ? ppp_header(packet.subspan(at)) : std::nullopt;

		return header && skip(header->len, header->type);
	}

	bool pppoe()
	{
		constexpr u32 session_data = 0x1100, length = 4, len = 6;

		if (!has(len) || word(0) != session_data)
			return false;
		next.lengths.push_back({at + length, at + len});
		at += len;
		return ppp();
	}

	// The engine wants an Ethernet header before it.
	bool read_ip_header()
	{
		u8 copy[GSO_LIMIT_HEADER];
		u32 len = has(1) ? min(packet.size() - at, sizeof(copy) - eth::len) : 0;

		if (!len)
			return false;
		put16(copy + eth::type, type);
		std::copy_n(&packet[at], len, copy + eth::len);

		const Headers headers(copy, eth::len + len);
		auto placed = [&](u32 offset) -> u16 {
			return offset ? offset - eth::len + at : 0;
		};
		if (!headers.depth)
			return false;
		next.ip = headers.outer();
		next.payload = placed(headers.payload);
		for (u16 *offset : {&next.ip.network, &next.ip.transport, &next.ip.destination,
				    &next.ip.unfragmentable, &next.ip.next_field})
			*offset = placed(*offset);
		if (type == eth::ipv6 && has_home_address(packet, next.ip))
			next.ip.destination = 0;
		return true;
	}

	bool ip()
	{
		if (result.levels.size() == Dissection::max_levels || !read_ip_header())
			return false;

		Level &level = result.levels.emplace_back(std::exchange(next, {}));
		at = level.ip.transport;
		// This holds until the next level is found.
		result.stopped_short = level.ip.fragment || may_be_tunnel(level.ip.protocol);
		if (level.ip.fragment || !tunnel(level.ip.protocol))
			return false;
		level.payload = 0;
		return true;
	}

	bool is_tunnel_port(u16 port) const
	{
		return is_listed(ports.vxlan, port) || is_listed(ports.geneve, port) ||
		       std::ranges::count(tunnel_ports, port);
	}

	// An answer may go to any port, so the source counts too.
	bool may_be_tunnel(u8 protocol) const
	{
		if (protocol == proto::udp)
			return !has(udp::len) || is_tunnel_port(word(0)) ||
			       is_tunnel_port(word(udp::destination));
		return protocol == proto::ipv4 || protocol == proto::ipv6 ||
		       protocol == proto::gre || protocol == proto_mpls ||
		       protocol == proto_ethernet;
	}

	bool tunnel(u8 protocol)
	{
		switch (protocol) {
		case proto::ipv4:
			return skip(0, eth::ipv4);
		case proto::ipv6:
			return skip(0, eth::ipv6);
		case proto_mpls:
			return skip(0, ether_type::mpls);
		case proto_ethernet:
			return skip(0, eth::bridged);
		case proto::gre:
			return gre();
		case proto::udp:
			return udp_tunnel();
		default:
			return false;
		}
	}

	bool gre()
	{
		constexpr u16 has_ack = 0x80, version_1 = 1;

		if (!has(gre::len))
			return false;

		const u16 flags = word(0), carried = word(gre::type);
		const u16 fields = flags & (gre::has_check | gre::has_key | gre::has_seq | has_ack);
		const bool pptp = carried == ether_type::ppp && flags == (fields | version_1) &&
				  (flags & (gre::has_check | gre::has_key)) == gre::has_key;
		const u32 len = gre::len + std::popcount(fields) * gre::field_len;
		if (!pptp && flags != (fields & ~has_ack))
			return false;
		// PPTP has a length in the first half of the key.
		if (pptp)
			next.lengths.push_back({at + gre::len, at + len});
		skip(len, carried);

		switch (carried) {
		case ether_type::ppp:
			return ppp();
		case ether_type::erspan:
			// Type I has neither a sequence number nor a header.
			return skip(flags & gre::has_seq ? 8 : 0, eth::bridged);
		case ether_type::erspan3:
			return erspan3();
		default:
			return true;
		}
	}

	bool erspan3()
	{
		constexpr u32 flags = 10, fixed_len = 12, subheader_len = 8;
		constexpr u16 has_subheader = 1, frame_type = 0x7c00, ip_frame = 0x0800;

		if (!has(fixed_len))
			return false;

		u32 len = fixed_len + (word(flags) & has_subheader ? subheader_len : 0);
		if ((word(flags) & frame_type) == ip_frame)
			return by_ip_version(len);
		return !(word(flags) & frame_type) && skip(len, eth::bridged);
	}

	bool udp_tunnel()
	{
		constexpr u32 tunnel_len = 8, vxlan_remcsum = 0x20;

		if (!has(udp::len + tunnel_len))
			return false;

		const u16 port = word(udp::destination);
		const u8 *header = &packet[at + udp::len];
		// With remote checksum offload the inner checksum is unfinished on purpose.
		if (is_listed(ports.vxlan, port) && !(header[1] & vxlan_remcsum))
			return skip(udp::len + tunnel_len, eth::bridged);
		if (is_listed(ports.geneve, port))
			return skip(udp::len + tunnel_len + (header[0] & 0x3f) * 4,
				    get16(header + 2));
		if (port == mpls_port)
			return skip(udp::len, ether_type::mpls);
		return port == gtp_port && gtp();
	}

	bool gtp()
	{
		constexpr u32 length = 2, fixed_len = 8, optional_len = 4;
		constexpr u8 version_1 = 3, has_optional = 7, has_extension = 4, user_data = 0xff;
		const u16 udp_length = word(udp::length);

		at += udp::len;
		// The lengths of BIG TCP are zero, or have wrapped.
		if (packet[at] >> 4 != version_1 || packet[at + 1] != user_data ||
		    (udp_length && word(length) &&
		     static_cast<u16>(word(length) + fixed_len + udp::len) != udp_length))
			return false;

		u32 len = fixed_len + (packet[at] & has_optional ? optional_len : 0);
		// An extension starts with its length, and ends with the type of the next.
		while (packet[at] & has_extension && has(len + 1) && packet[at + len - 1]) {
			if (!packet[at + len])
				return false;
			len += packet[at + len] * 4;
		}
		next.lengths.push_back({at + length, at + fixed_len});
		// A 5G session may carry Ethernet, or anything.
		next.is_guessed = true;
		return by_ip_version(len);
	}
};

} // namespace

Dissection::Dissection(Bytes packet, const LinkHeader &link, const gso_ports &ports)
	: mtu_start(link.len)
{
	Dissector dissector{packet.first(min(packet.size(), max_header_bytes)), ports, *this,
			    link.len, link.type};

	if (link.length)
		dissector.next.lengths.push_back(*link.length);
	// As in the engine, two tags ride above the MTU.
	for (int tags = 0; tags < 2 && is_tag(dissector.type) && dissector.step(); tags++)
		mtu_start = dissector.at;
	while (dissector.step())
		;
}

} // namespace wirenic
