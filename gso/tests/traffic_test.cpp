// SPDX-License-Identifier: GPL-2.0
// What a sweep's coverage takes a frame for.
#include "gso/tests/expect.hpp"
#include "gso/traffic.h"

using namespace harness;

namespace {

std::string kinds_of(const Bytes &frame, const gso_ports &ports = {})
{
	const gso_traffic traffic = gso_traffic_of(frame.data(), frame.size(), &ports);

	return std::string(traffic.housekeeping ? "h" : "") + (traffic.tunnel ? "t" : "") +
	       (traffic.vlan ? "v" : "") + (traffic.fragment ? "f" : "");
}

// The spec's innermost packet, with another protocol and first byte.
Bytes with_protocol(Spec spec, int version, uint8_t protocol, uint8_t first_byte)
{
	spec.ip = {.version = version};
	spec.protocol = IPPROTO_UDP;

	Packet packet = finished(spec);
	const Level &inner = packet.levels.back();

	packet.bytes[inner.network + (version == 4 ? 9 : 6)] = protocol;
	packet.bytes[inner.transport] = first_byte;
	return packet.bytes;
}

TEST(Traffic, TagsTunnelsAndFragments)
{
	for (const Spec &spec : plain_specs(IPPROTO_UDP)) {
		const std::string tag = spec.tags.empty() ? "" : "v";

		EXPECT_EQ(kinds_of(finished(spec).bytes), tag);
		for (const Bytes &fragment :
		     fragments(finished(carrying(spec, 3000)).bytes, 1500, 0))
			EXPECT_EQ(kinds_of(fragment), tag + "f");
	}
	for (const Spec &spec : tunnel_specs(IPPROTO_TCP))
		EXPECT_EQ(kinds_of(finished(spec).bytes), spec.tags.empty() ? "t" : "tv");
}

TEST(Traffic, AnUnusualPortIsATunnelOnlyIfItIsListed)
{
	Packet packet = finished({.tunnels = {{Encap::vxlan}}});

	set16(packet.bytes, packet.levels.front().transport + 2, 5000);
	EXPECT_EQ(kinds_of(packet.bytes), "");
	EXPECT_EQ(kinds_of(packet.bytes, {.vxlan = {5000}, .geneve = {}}), "t");
}

TEST(Traffic, WhatAStackSendsUnaskedIsHousekeeping)
{
	constexpr uint8_t echo_request = 128, packet_too_big = 2;
	Bytes bpdu{0x01, 0x80, 0xc2, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, 38, 0x42, 0x42, 3};

	EXPECT_EQ(kinds_of(bpdu), "h");
	bpdu[5] = 3;
	EXPECT_EQ(kinds_of(bpdu), "");
	for (const Spec &spec : {Spec{}, Spec{.tunnels = {{Encap::vxlan}}}}) {
		const std::string tunnel = spec.tunnels.empty() ? "" : "t";
		Packet arp = finished(spec);

		set16(arp.bytes, arp.levels.back().network - 2, 0x0806);
		EXPECT_EQ(kinds_of(arp.bytes), "h" + tunnel);
		EXPECT_EQ(kinds_of(with_protocol(spec, 4, IPPROTO_IGMP, 0x22)), "h" + tunnel);
		for (const uint8_t type : {130, 131, 132, 133, 134, 135, 136, 137, 143})
			EXPECT_EQ(kinds_of(with_protocol(spec, 6, IPPROTO_ICMPV6, type)),
				  "h" + tunnel);
		for (const uint8_t type : {echo_request, packet_too_big})
			EXPECT_EQ(kinds_of(with_protocol(spec, 6, IPPROTO_ICMPV6, type)), tunnel);
		EXPECT_EQ(kinds_of(with_protocol(spec, 6, IPPROTO_UDP, 135)), tunnel);
	}
}

} // namespace
