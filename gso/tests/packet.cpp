// SPDX-License-Identifier: GPL-2.0
#include "gso/tests/packet.hpp"

#include <algorithm>

#include <linux/if_ether.h>

namespace naive {
namespace {

constexpr uint8_t LOOSE_SOURCE_ROUTE = 0x83;

uint16_t ether_type(const Ip &ip)
{
	return ip.version == 4 ? ETH_P_IP : ETH_P_IPV6;
}

bool over_udp(const Tunnel &tunnel)
{
	return tunnel.encap == Encap::vxlan || tunnel.encap == Encap::geneve;
}

uint8_t protocol_of(const Tunnel &tunnel, const Ip &inner)
{
	if (tunnel.encap == Encap::ip)
		return inner.version == 4 ? IPPROTO_IPIP : IPPROTO_IPV6;
	return over_udp(tunnel) ? IPPROTO_UDP : IPPROTO_GRE;
}

// From the ranges reserved for documentation.
Bytes address(const Ip &ip, size_t depth, uint8_t host)
{
	const uint8_t last = depth * 16 + host;

	if (ip.version == 4)
		return {192, 0, 2, last};
	return {0x20, 0x01, 0x0d, 0xb8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, last};
}

Bytes final_destination(const Ip &ip, size_t depth)
{
	if (!ip.options.empty() && ip.options[0] == LOOSE_SOURCE_ROUTE)
		return slice(ip.options, ip.options[1] - 4, 4);
	for (const Extension &extension : ip.extensions)
		if (extension.type == IPPROTO_ROUTING)
			return address(ip, depth, 3);
	return address(ip, depth, 2);
}

uint16_t pseudo_sum(const Ip &ip, size_t depth, uint8_t protocol, size_t len)
{
	return fold(sum(address(ip, depth, 1)) + sum(final_destination(ip, depth)) + protocol +
		    len);
}

void put_ethernet(Bytes &out, const std::vector<uint16_t> &tags, const Ip &ip)
{
	append(out, Bytes{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1});
	for (const uint16_t tag : tags)
		put32(out, uint32_t{tag} << 16 | 0x2064);
	put16(out, ether_type(ip));
}

void put_ipv4(Bytes &out, const Ip &ip, size_t depth, uint8_t protocol)
{
	put16(out, (0x45 + ip.options.size() / 4) << 8 | ip.tos);
	put32(out, ip.id);
	put16(out, ip.df ? 0x4000 : 0);
	append(out, Bytes{ip.ttl, protocol, 0, 0});
	append(out, address(ip, depth, 1));
	append(out, address(ip, depth, 2));
	append(out, ip.options);
}

void put_ipv6(Bytes &out, const Ip &ip, size_t depth, uint8_t protocol)
{
	size_t next_header = out.size() + 6;

	put32(out, 0x60012345 | ip.tos << 20);
	put32(out, ip.ttl);
	append(out, address(ip, depth, 1));
	append(out, address(ip, depth, 2));
	for (const Extension &extension : ip.extensions) {
		out[next_header] = extension.type;
		next_header = out.size();
		if (extension.type == IPPROTO_ROUTING) {
			append(out, Bytes{0, 2, 2, 1, 0, 0, 0, 0});
			append(out, address(ip, depth, 3));
		} else {
			put16(out, extension.len / 8 - 1);
			out.resize(next_header + extension.len);
		}
	}
	out[next_header] = protocol;
}

void put_ip(Packet &packet, const Ip &ip, uint8_t protocol)
{
	const uint32_t network = packet.bytes.size();

	(ip.version == 4 ? put_ipv4 : put_ipv6)(packet.bytes, ip, packet.levels.size(), protocol);
	packet.levels.push_back({network, static_cast<uint32_t>(packet.bytes.size())});
}

void put_tunnel(Bytes &out, const Tunnel &tunnel, const Ip &inner)
{
	if (tunnel.encap == Encap::ip)
		return;
	if (over_udp(tunnel)) {
		const bool vxlan = tunnel.encap == Encap::vxlan;

		put32(out, 50000U << 16 | (vxlan ? VXLAN_PORT : GENEVE_PORT));
		put32(out, 0);
		put32(out, vxlan ? 0x08000000 : tunnel.extra / 4 << 24 | ETH_P_TEB);
		put32(out, 42 << 8);
	} else {
		put16(out, (tunnel.csum ? 0x8000 : 0) | (tunnel.extra ? 0x2000 : 0));
		put16(out, tunnel.encap == Encap::gretap ? ETH_P_TEB : ether_type(inner));
		if (tunnel.csum)
			put32(out, 0);
	}
	append(out, noise(tunnel.extra));
	if (tunnel.encap != Encap::gre)
		put_ethernet(out, tunnel.inner_tags, inner);
}

void put_transport(Bytes &out, const Spec &spec)
{
	put16(out, spec.source_port);
	put16(out, 5201);
	if (spec.protocol == IPPROTO_TCP) {
		put32(out, spec.tcp.seq);
		put32(out, spec.tcp.ack);
		put16(out, (5 + spec.tcp.options.size() / 4) << 12 | spec.tcp.flags);
		put16(out, spec.tcp.window);
		put32(out, spec.tcp.urgent);
		append(out, spec.tcp.options);
		return;
	}
	if (spec.protocol == IPPROTO_SCTP)
		put32(out, 0xa1b2c3d4);
	put32(out, 0);
}

void set_ip_length(Bytes &out, const Ip &ip, const Level &level)
{
	const size_t len = out.size() - level.network - (ip.version == 4 ? 0 : 40);

	set16(out, level.network + (ip.version == 4 ? 2 : 4), len > 0xffff ? 0 : len);
	if (ip.version == 4)
		set16(out, level.network + 10,
		      ~sum(View(out).first(level.transport), level.network));
}

uint32_t csum_offset(const Spec &spec)
{
	if (spec.protocol == IPPROTO_ICMP || spec.protocol == IPPROTO_ICMPV6)
		return 2;
	return spec.protocol == IPPROTO_TCP ? 16 : spec.protocol == IPPROTO_SCTP ? 8 : 6;
}

void seal_transport(Packet &packet, const Spec &spec, bool finish)
{
	Bytes &out = packet.bytes;
	const size_t start = packet.levels.back().transport, field = start + csum_offset(spec);

	if (spec.protocol == IPPROTO_SCTP) {
		if (finish)
			finish_crc(out, start, field);
		return;
	}
	// Only ICMP for IPv4 has no pseudo-header.
	set16(out, field, spec.protocol == IPPROTO_ICMP ? 0 : seed_of(spec, packet));
	if (spec.protocol == IPPROTO_UDP)
		set16(out, start + 4, out.size() - start);
	if (finish && spec.protocol == IPPROTO_UDP)
		finish_checksum(out, start, start + 6);
	else if (finish)
		set16(out, field, ~sum(out, start));
}

void seal_tunnel(Packet &packet, const Tunnel &tunnel, size_t depth, bool finish)
{
	Bytes &out = packet.bytes;
	const size_t start = packet.levels[depth].transport, len = out.size() - start;

	if (over_udp(tunnel))
		set16(out, start + 4, len);
	if (tunnel.csum && over_udp(tunnel)) {
		set16(out, start + 6, pseudo_sum(tunnel.ip, depth, IPPROTO_UDP, len));
		if (finish)
			finish_checksum(out, start, start + 6);
	} else if (tunnel.csum && finish) {
		set16(out, start + 4, ~sum(out, start));
	}
	set_ip_length(out, tunnel.ip, packet.levels[depth]);
}

Packet build(const Spec &spec, bool finish)
{
	const size_t depth = spec.tunnels.size();
	const auto ip_at = [&](size_t i) { return i < depth ? spec.tunnels[i].ip : spec.ip; };
	Packet packet{};

	put_ethernet(packet.bytes, spec.tags, ip_at(0));
	for (size_t i = 0; i < depth; i++) {
		put_ip(packet, ip_at(i), protocol_of(spec.tunnels[i], ip_at(i + 1)));
		put_tunnel(packet.bytes, spec.tunnels[i], ip_at(i + 1));
	}
	put_ip(packet, spec.ip, spec.protocol);
	put_transport(packet.bytes, spec);
	packet.payload = packet.bytes.size();
	append(packet.bytes, spec.payload);

	seal_transport(packet, spec, finish);
	set_ip_length(packet.bytes, spec.ip, packet.levels.back());
	for (size_t i = depth; i--;)
		seal_tunnel(packet, spec.tunnels[i], i, finish);

	packet.request.len = packet.bytes.size();
	packet.request.mtu = packet.request.wire_mtu = 0xffff;
	return packet;
}

gso_type type_of(const Spec &spec)
{
	if (!spec.mss)
		return GSO_TYPE_NONE;
	if (spec.protocol == IPPROTO_TCP)
		return spec.ip.version == 4 ? GSO_TYPE_TCP4 : GSO_TYPE_TCP6;
	return spec.protocol == IPPROTO_UDP ? GSO_TYPE_UDP : GSO_TYPE_SCTP;
}

} // namespace

uint16_t seed_of(const Spec &spec, const Packet &packet)
{
	return pseudo_sum(spec.ip, spec.tunnels.size(), spec.protocol,
			  packet.bytes.size() - packet.levels.back().transport);
}

Packet finished(const Spec &spec)
{
	return build(spec, true);
}

Packet offloaded(const Spec &spec)
{
	Packet packet = build(spec, false);
	gso_request &request = packet.request;

	request.type = type_of(spec);
	request.mss = spec.mss;
	request.csum_start = packet.levels.back().transport;
	request.csum_offset = csum_offset(spec);
	request.flags = GSO_F_CSUM;
	if (spec.protocol == IPPROTO_SCTP)
		request.flags |= GSO_F_CRC32C;
	if (spec.fixed_id)
		request.flags |= GSO_F_FIXED_ID;
	if (spec.fixed_outer_id)
		request.flags |= GSO_F_FIXED_OUTER_ID;
	if (spec.accurate_ecn)
		request.flags |= GSO_F_ACCECN;
	if (spec.tunnels.empty())
		return packet;

	request.flags |= GSO_F_TUNNEL;
	request.inner_network = packet.levels.back().network;
	if (!spec.mss) {
		// Without GSO, the stack has already made the outer checksums final.
		std::copy_n(finished(spec).bytes.begin(), request.csum_start, packet.bytes.begin());
	} else if (std::ranges::any_of(spec.tunnels, &Tunnel::csum)) {
		request.flags |= GSO_F_OUTER_CSUM;
	}
	return packet;
}

Bytes timestamps(uint32_t value, uint32_t echo)
{
	Bytes option{1, 1, 8, 10};

	put32(option, value);
	put32(option, echo);
	return option;
}

} // namespace naive
