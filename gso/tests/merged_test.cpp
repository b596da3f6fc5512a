// SPDX-License-Identifier: GPL-2.0
// Cutting again what GRO merged.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

const gso_ports known{.vxlan = {VXLAN_PORT}, .geneve = {GENEVE_PORT}};

Packet described(Packet packet, const gso_ports &ports = known)
{
	gso_describe_merged(&packet.request, packet.bytes.data(), packet.payload, &ports);
	return packet;
}

Spec in_tunnel(Encap encap)
{
	return carrying({.tunnels = {{.encap = encap, .csum = true}}}, 300, 100);
}

TEST(Merged, AGreChecksumIsFoundInTheHeader)
{
	const Spec spec = in_tunnel(Encap::gretap);
	Packet packet = offloaded(spec);

	packet.request.flags &= ~GSO_F_OUTER_CSUM;
	EXPECT_TRUE(cuts_into(described(packet), GSO_SEGMENT, segments(spec, 100)));
}

TEST(Merged, WithoutASeedChecksumsAreMadeAfresh)
{
	for (Spec spec : {carrying({}, 300, 100), carrying({.ip = {.version = 6}}, 300, 100),
			  in_tunnel(Encap::vxlan), in_tunnel(Encap::geneve)}) {
		for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
			spec.protocol = protocol;

			Packet packet = offloaded(spec);
			gso_request &request = packet.request;

			set16(packet.bytes, request.csum_start + request.csum_offset, 0x1234);
			request.flags |= GSO_F_NO_SEED;
			request.csum_start = request.csum_offset = 0;
			EXPECT_TRUE(cuts_into(described(packet), GSO_SEGMENT, segments(spec, 100)));
		}
	}
}

TEST(Merged, ATunnelsSeedIsNotTrusted)
{
	const Spec spec = in_tunnel(Encap::vxlan);
	Packet packet = offloaded(spec);

	set16(packet.bytes, packet.levels[0].transport + 6, 0x1234);
	EXPECT_TRUE(cuts_into(described(packet), GSO_SEGMENT, segments(spec, 100)));
}

TEST(Merged, ATunnelThatMayHaveOptionsIsNotCut)
{
	Packet packet = offloaded(in_tunnel(Encap::vxlan));

	EXPECT_TRUE(has_status(described(packet), GSO_OK));
	EXPECT_TRUE(has_status(described(packet, {}), GSO_UNSUPPORTED));

	constexpr uint8_t remote_checksum = 0x20;
	packet.bytes[packet.levels[0].transport + 8 + 1] |= remote_checksum;
	EXPECT_TRUE(has_status(described(packet), GSO_UNSUPPORTED));
}

TEST(Merged, NorIsATunnelInATunnel)
{
	const Spec spec{.tunnels = {{.encap = Encap::geneve}, {.encap = Encap::vxlan}}};

	EXPECT_TRUE(has_status(described(offloaded(carrying(spec, 300, 100))), GSO_UNSUPPORTED));
}

} // namespace
