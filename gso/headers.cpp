// SPDX-License-Identifier: GPL-2.0
// Walks a packet's headers, from Ethernet through any tunnels to the innermost transport header.
#include "headers.hpp"

namespace gso {
namespace {

bool is_listed_port(const u16 (&ports)[GSO_TUNNEL_PORTS], u16 port)
{
	for (const u16 entry : ports)
		if (entry && entry == port)
			return true;
	return false;
}

[[gnu::noinline]] bool is_source_routed(const u8 *header, u32 len)
{
	bool routed = false;

	for_each_option(header, len, [&](u32 at, u32) {
		routed |= header[at] == ipv4::loose_route || header[at] == ipv4::strict_route;
	});
	return routed;
}

// Returns the offset of the address that belongs in the pseudo-header, or 0 if that is unknown.
// While a routing header has segments left, the final destination is in that header: first in the
// list for segment routing (type 4), and last for types 0 and 2.
u32 final_destination(const u8 *frame, u32 at, u32 len, u32 current)
{
	constexpr u32 addresses = 8;
	const u8 type = frame[at + 2], segments_left = frame[at + 3];

	if (!segments_left)
		return current;
	if (len < addresses + ipv6::address_len)
		return 0;
	if (type == 4)
		return at + addresses;
	return type == 0 || type == 2 ? at + len - ipv6::address_len : 0;
}

// Each step leaves `at` on the next header, and `type` holding that header's EtherType. Every loop
// moves `at` forward, so `avail` bounds them all.
struct Walker {
	const u8 *frame;
	u32 avail;
	u32 at = 0;
	u16 type = 0;
	u32 tunnel_payload = 0;

	bool has(u32 len) const { return at + len <= avail; }

	Walk parse_ethernet()
	{
		if (!has(eth::len))
			return Walk::truncated;
		type = get16(frame + at + eth::type);
		at += eth::len;
		while (type == eth::ctag || type == eth::stag) {
			if (!has(eth::tag_len))
				return Walk::truncated;
			type = get16(frame + at + 2);
			at += eth::tag_len;
		}
		return Walk::ok;
	}

	// The IP header at @network must directly follow the last label. If something lies between,
	// such as a pseudowire's headers, the packet counts as not IP.
	Walk parse_mpls(u32 network)
	{
		if (type != mpls::unicast && type != mpls::multicast)
			return Walk::ok;
		for (bool last = false; !last; at += mpls::label_len) {
			if (!has(mpls::label_len + 1))
				return Walk::truncated;
			last = frame[at + mpls::flags] & mpls::last_label;
		}
		if (at != network)
			return Walk::not_ip;
		type = frame[at] >> 4 == 4 ? eth::ipv4 : eth::ipv6;
		return Walk::ok;
	}

	Walk parse_ipv4(Layer &layer)
	{
		if (!has(ipv4::len))
			return Walk::truncated;
		const u8 *header = frame + at;
		const u8 first = header[0];
		const u32 len = (first & 0xf) * 4;
		if (first >> 4 != 4 || len < ipv4::len)
			return Walk::malformed;
		if (!has(len))
			return Walk::truncated;

		layer.version = 4;
		layer.protocol = header[ipv4::protocol];
		layer.destination = at + ipv4::destination;
		layer.fragment = is_ipv4_fragment(header);
		if (len > ipv4::len && is_source_routed(header, len))
			layer.destination = 0;
		at += len;
		return Walk::ok;
	}

	Walk parse_ipv6(Layer &layer)
	{
		if (!has(ipv6::len))
			return Walk::truncated;
		if (frame[at] >> 4 != 6)
			return Walk::malformed;

		layer.version = 6;
		layer.protocol = frame[at + ipv6::next];
		layer.destination = at + ipv6::destination;
		layer.next_field = at + ipv6::next;
		at += ipv6::len;
		layer.unfragmentable = at;
		return parse_ipv6_extensions(layer);
	}

	Walk parse_ipv6_extensions(Layer &layer)
	{
		bool routed = false;
		u32 next_field = layer.next_field;

		while (is_option_header(layer.protocol)) {
			if (!has(2))
				return Walk::truncated;
			const u32 len = (frame[at + 1] + 1) * 8;
			if (!has(len))
				return Walk::truncated;

			if (layer.protocol == proto::routing) {
				layer.destination =
					final_destination(frame, at, len, layer.destination);
				routed = true;
			}
			// Destination options that follow a routing header are for the final
			// destination only, so they belong to the fragmentable part.
			if (layer.unfragmentable == at &&
			    !(routed && layer.protocol == proto::dest_options)) {
				layer.next_field = at;
				layer.unfragmentable = at + len;
			}
			next_field = at;
			layer.protocol = frame[at];
			at += len;
		}

		if (layer.protocol == proto::fragment) {
			if (!has(ipv6_fragment::len))
				return Walk::truncated;
			layer.fragment = true;
			layer.next_field = next_field;
			layer.unfragmentable = at;
			layer.protocol = frame[at];
			at += ipv6_fragment::len;
		}
		return Walk::ok;
	}

	// Goes to the inner IP header that the sender named. The headers in between are only copied
	// into each frame, so the engine need not know the kind of tunnel.
	Walk jump_to_inner(u32 inner_network, u32 min_header_len)
	{
		if (!has(min_header_len))
			return Walk::truncated;
		if (inner_network < at + min_header_len || inner_network & 1)
			return Walk::bad_inner;
		if (inner_network >= avail)
			return Walk::truncated;
		at = inner_network;
		const u8 version = frame[at] >> 4;
		type = version == 4 ? eth::ipv4 : eth::ipv6;
		return version == 4 || version == 6 ? Walk::ok : Walk::bad_inner;
	}

	Walk skip_tunnel(u32 len, u16 inner_type)
	{
		at += len;
		tunnel_payload = at;
		type = inner_type;
		return type == eth::bridged ? parse_ethernet() : Walk::ok;
	}

	Walk parse_gre()
	{
		constexpr u16 optional = gre::has_check | gre::has_key | gre::has_seq;

		if (!has(gre::len))
			return Walk::truncated;
		const u16 flags = get16(frame + at);
		if (flags & ~optional)
			return Walk::not_ip;
		const u32 fields = !!(flags & gre::has_check) + !!(flags & gre::has_key) +
				   !!(flags & gre::has_seq);
		return skip_tunnel(gre::len + fields * gre::field_len,
				   get16(frame + at + gre::type));
	}

	// Enters the tunnel whose header is at `at`. If there is none, it leaves `type` 0.
	Walk enter_tunnel(u8 protocol, const Tunnels &tunnels)
	{
		constexpr u32 vxlan_len = 8, geneve_len = 8, vxlan_remcsum = 0x20;

		type = 0;
		if (!tunnels.ports && (!tunnels.inner_network || at == tunnels.innermost_transport))
			return Walk::ok;
		if (protocol == proto::ipv4 || protocol == proto::ipv6)
			return skip_tunnel(0, protocol == proto::ipv4 ? eth::ipv4 : eth::ipv6);
		if (protocol != proto::gre && protocol != proto::udp)
			return Walk::ok;
		if (!tunnels.ports)
			return jump_to_inner(tunnels.inner_network,
					     protocol == proto::gre ? gre::len : udp::len);
		if (protocol == proto::gre)
			return parse_gre();

		if (!has(udp::len + vxlan_len))
			return Walk::ok;
		const u16 port = get16(frame + at + udp::destination);
		const u8 *header = frame + at + udp::len;
		// With remote checksum offload the inner checksum is unfinished on purpose.
		if (is_listed_port(tunnels.ports->vxlan, port) && !(header[1] & vxlan_remcsum))
			return skip_tunnel(udp::len + vxlan_len, eth::bridged);
		if (is_listed_port(tunnels.ports->geneve, port))
			return skip_tunnel(udp::len + geneve_len + (header[0] & 0x3f) * 4,
					   get16(header + 2));
		return Walk::ok;
	}

	Walk parse_layers(Headers &headers, const Tunnels &tunnels)
	{
		while (type == eth::ipv4 || type == eth::ipv6) {
			if (headers.depth == GSO_LIMIT_LAYERS)
				return Walk::too_deep;

			Layer &layer = headers.layers[headers.depth];
			layer = {};
			layer.network = at;
			Walk result = type == eth::ipv4 ? parse_ipv4(layer) : parse_ipv6(layer);
			if (result != Walk::ok)
				return result;
			layer.transport = at;
			headers.depth++;
			if (layer.fragment)
				return Walk::ok;

			result = enter_tunnel(layer.protocol, tunnels);
			if (result != Walk::ok)
				return result;
			if (at == layer.transport && !type)
				return headers.parse_transport(frame, avail, layer);
		}
		return Walk::not_ip;
	}
};

} // namespace

Headers::Headers(const u8 *frame, u32 avail, const Tunnels &tunnels)
{
	const bool enters_tunnels = tunnels.ports || tunnels.inner_network;

	if (has_fixed_offsets<4>(frame, avail) &&
	    (!enters_tunnels || frame[eth::len + ipv4::protocol] == proto::tcp))
		set_fixed_offsets<4>(frame, avail);
	else if (has_fixed_offsets<6>(frame, avail) &&
		 (!enters_tunnels || frame[eth::len + ipv6::next] == proto::tcp))
		set_fixed_offsets<6>(frame, avail);
	else
		walk(frame, avail, tunnels);
}

void Headers::walk(const u8 *frame, u32 avail, const Tunnels &tunnels)
{
	Walker walker{frame, min(avail, GSO_LIMIT_HEADER)};

	depth = payload = 0;
	result = walker.parse_ethernet();
	link_len = walker.at;
	if (tunnels.after_labels && result == Walk::ok)
		result = walker.parse_mpls(tunnels.after_labels);
	if (result == Walk::ok)
		result = walker.parse_layers(*this, tunnels);
	tunnel_payload = walker.tunnel_payload;
}

// This has a copy of each step, so that walk() is still their only caller and has them inline.
[[gnu::flatten]] Headers Headers::from_ip(const u8 *packet, u32 avail, const Tunnels &tunnels)
{
	GSO_UNINITIALIZED Headers headers;
	Walker walker{packet, min(avail, GSO_LIMIT_HEADER)};

	walker.type = avail && packet[0] >> 4 == 6 ? eth::ipv6 : eth::ipv4;
	headers.link_len = headers.depth = headers.payload = 0;
	headers.result = walker.parse_layers(headers, tunnels);
	headers.tunnel_payload = walker.tunnel_payload;
	return headers;
}

void Layer::set_end(u8 *frame, u32 end) const
{
	u8 *header = frame + network;

	if (version == 4) {
		put16(header + ipv4::length, end - network);
		seal_ipv4(header, transport - network);
	} else {
		put16(header + ipv6::length, end - network - ipv6::len);
	}
}

} // namespace gso
