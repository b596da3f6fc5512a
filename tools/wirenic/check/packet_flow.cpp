// SPDX-License-Identifier: GPL-2.0
#include "packet_flow.hpp"

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include <algorithm>
#include <cstring>

#include "skb_state.hpp"

namespace wirenic {
namespace {

using Packet = std::span<const uint8_t>;

struct Transport {
	uint8_t number;
	const char *name;
	bool has_ports = false;
};

constexpr Transport transports[] = {
	{IPPROTO_TCP, "TCP", true},   {IPPROTO_UDP, "UDP", true},
	{IPPROTO_SCTP, "SCTP", true}, {IPPROTO_UDPLITE, "UDP-Lite", true},
	{IPPROTO_ICMP, "ICMP"},	      {IPPROTO_ICMPV6, "ICMPv6"},
	{IPPROTO_IPIP, "IPv4 in IP"}, {IPPROTO_IPV6, "IPv6 in IP"},
	{IPPROTO_GRE, "GRE"},	      {IPPROTO_ESP, "ESP"},
	{IPPROTO_AH, "AH"},
};

Packet past(Packet packet, size_t len)
{
	return packet.subspan(std::min(len, packet.size()));
}

template <typename Header>
std::optional<Header> header_at(Packet packet)
{
	Header header{};

	if (packet.size() < sizeof(header))
		return std::nullopt;
	std::memcpy(&header, packet.data(), sizeof(header));
	return header;
}

std::string address_text(int family, const void *address)
{
	char text[INET6_ADDRSTRLEN];

	return inet_ntop(family, address, text, sizeof(text));
}

PacketFlow ip_flow(int family, const void *source, const void *destination, uint8_t protocol,
		   Packet payload)
{
	const auto *known = std::ranges::find(transports, protocol, &Transport::number);
	auto ports = header_at<std::array<uint16_t, 2>>(payload);
	PacketFlow flow{"IP protocol " + std::to_string(protocol), address_text(family, source),
			address_text(family, destination)};

	if (known == std::end(transports))
		return flow;
	flow.protocol = known->name;
	if (known->has_ports && ports)
		flow.ports.emplace(ntohs(ports->front()), ntohs(ports->back()));
	return flow;
}

PacketFlow ipv4_flow(const iphdr &ip, Packet packet)
{
	bool is_later_fragment = ntohs(ip.frag_off) & IP_OFFMASK;

	return ip_flow(AF_INET, &ip.saddr, &ip.daddr, ip.protocol,
		       is_later_fragment ? Packet() : past(packet, size_t{ip.ihl} * 4));
}

PacketFlow ipv6_flow(const ip6_hdr &ip, Packet packet)
{
	Packet rest = past(packet, sizeof(ip));
	uint8_t next = ip.ip6_nxt;

	// Every extension header starts as a fragment header does, and is at least as long.
	while (auto header = header_at<ip6_frag>(rest)) {
		if (next == IPPROTO_FRAGMENT)
			rest = header->ip6f_offlg & IP6F_OFF_MASK ? Packet() : past(rest, 8);
		else if (next == IPPROTO_HOPOPTS || next == IPPROTO_ROUTING ||
			 next == IPPROTO_DSTOPTS)
			rest = past(rest, (size_t{rest[1]} + 1) * 8);
		else
			break;
		next = header->ip6f_nxt;
	}
	return ip_flow(AF_INET6, &ip.ip6_src, &ip.ip6_dst, next, rest);
}

std::string endpoint_text(const std::string &address, uint16_t port)
{
	bool is_ipv6 = address.find(':') != address.npos;

	return (is_ipv6 ? "[" + address + "]:" : address + ":") + std::to_string(port);
}

} // namespace

std::string PacketFlow::text() const
{
	if (source.empty())
		return protocol;
	if (!ports)
		return protocol + " " + source + " > " + destination;
	return protocol + " " + endpoint_text(source, ports->first) + " > " +
	       endpoint_text(destination, ports->second);
}

PacketFlow flow_of(uint16_t ethertype, Packet packet)
{
	// Faulty code may have left skb->protocol at the other version.
	if (ethertype == ETHERTYPE_IP || ethertype == ETHERTYPE_IPV6) {
		if (auto ip = header_at<iphdr>(packet); ip && ip->version == 4)
			return ipv4_flow(*ip, packet);
		if (auto ip = header_at<ip6_hdr>(packet); ip && ip->ip6_vfc >> 4 == 6)
			return ipv6_flow(*ip, packet);
	}
	return {"EtherType " + hex_word(ethertype)};
}

} // namespace wirenic
