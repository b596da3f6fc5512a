// SPDX-License-Identifier: GPL-2.0
// The Toeplitz hash, and what gso_inspect() feeds it.
#include <arpa/inet.h>

#include "gso/rss.hpp"
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

// The key and the vectors are from Microsoft's "Verifying the RSS Hash Calculation".
const Bytes key{0x6d, 0x5a, 0x56, 0xda, 0x25, 0x5b, 0x0e, 0xc2, 0x41, 0x67, 0x25, 0x3d, 0x43, 0xa3,
		0x8f, 0xb0, 0xd0, 0xca, 0x2b, 0xcb, 0xae, 0x7b, 0x30, 0xb4, 0x77, 0xcb, 0x2d, 0xa3,
		0x80, 0x30, 0xf2, 0x0c, 0x6a, 0x42, 0xb7, 0x3b, 0xbe, 0xac, 0x01, 0xfa};

const struct {
	const char *source, *destination;
	uint16_t source_port, destination_port;
	uint32_t without_ports, with_ports;
} microsoft_vectors[] = {
	{"66.9.149.187", "161.142.100.80", 2794, 1766, 0x323e8fc2, 0x51ccc178},
	{"199.92.111.2", "65.69.140.83", 14230, 4739, 0xd718262a, 0xc626b0ea},
	{"24.19.198.95", "12.22.207.184", 12898, 38024, 0xd2d0a5de, 0x5c2b394a},
	{"38.27.205.30", "209.142.163.6", 48228, 2217, 0x82989176, 0xafc7327f},
	{"153.39.163.191", "202.188.127.2", 44251, 1303, 0x5d1809c5, 0x10e828a2},
	{"3ffe:2501:200:1fff::7", "3ffe:2501:200:3::1", 2794, 1766, 0x2cc18cd5, 0x40207d3d},
	{"3ffe:501:8::260:97ff:fe40:efab", "ff02::1", 14230, 4739, 0x0f0c461c, 0xdde51bbf},
	{"3ffe:1900:4545:3:200:f8ff:fe21:67cf", "fe80::200:f8ff:fe21:67cf", 44251, 38024,
	 0x4b61e985, 0x02d1feef},
};

Bytes parse_address(const char *text)
{
	Bytes address(16);

	if (inet_pton(AF_INET6, text, address.data()) != 1)
		address.resize(inet_pton(AF_INET, text, address.data()) == 1 ? 4 : 0);
	return address;
}

class Rss : public testing::Test {
protected:
	Rss() { gso_rss_init(&rss, key.data()); }

	// Of the outermost header.
	void expect_hash(const Packet &packet, gso_hash_type type) const
	{
		const Level outer = packet.levels[0];
		const gso_inspection seen = inspect(packet, &rss, 0);
		Bytes input = packet.bytes[outer.network] >> 4 == 4
				      ? slice(packet.bytes, outer.network + 12, 8)
				      : slice(packet.bytes, outer.network + 8, 32);

		if (type == GSO_HASH_L4)
			append(input, slice(packet.bytes, outer.transport, 4));
		EXPECT_EQ(seen.hash_type, type);
		EXPECT_EQ(seen.hash, toeplitz(key, input));
	}

	uint32_t hash(const Bytes &input) const
	{
		return gso::toeplitz(rss, 0, input.data(), input.size());
	}

	gso_rss rss;
};

TEST_F(Rss, GivesThePublishedVectors)
{
	for (const auto &vector : microsoft_vectors) {
		Bytes input = parse_address(vector.source);

		append(input, parse_address(vector.destination));
		EXPECT_EQ(hash(input), vector.without_ports);
		put16(input, vector.source_port);
		put16(input, vector.destination_port);
		EXPECT_EQ(hash(input), vector.with_ports);
		EXPECT_EQ(toeplitz(key, input), vector.with_ports);
	}
}

TEST_F(Rss, TakesAnyKey)
{
	for (uint32_t len = 0; len <= GSO_RSS_INPUT_LEN; len++) {
		const Bytes other = noise(GSO_RSS_KEY_LEN, len), input = noise(len, len + 100);

		gso_rss_init(&rss, other.data());
		EXPECT_EQ(hash(input), toeplitz(other, input));
	}
}

TEST_F(Rss, AFlowHashesAlikeWhateverItsOffloads)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &spec : plain_specs(protocol)) {
			expect_hash(finished(carrying(spec, 10)), GSO_HASH_L4);
			expect_hash(offloaded(carrying(spec, 10)), GSO_HASH_L4);
			expect_hash(offloaded(carrying(spec, 3000, 1000)), GSO_HASH_L4);
		}
	}
}

TEST_F(Rss, TunnelsHashByTheirOuterHeaders)
{
	for (const Spec &spec : tunnel_specs(IPPROTO_TCP)) {
		const Encap encap = spec.tunnels[0].encap;
		const bool udp = encap == Encap::vxlan || encap == Encap::geneve;

		expect_hash(offloaded(carrying(spec, 3000, 1000)), udp ? GSO_HASH_L4 : GSO_HASH_L3);
		expect_hash(finished(carrying(spec, 10)), udp ? GSO_HASH_L4 : GSO_HASH_L3);
	}
}

TEST_F(Rss, AStaleInnerOffsetDoesNotHideThePorts)
{
	Packet packet = offloaded({.tunnels = {{.encap = Encap::vxlan}}});

	packet.request.inner_network = 14;
	expect_hash(packet, GSO_HASH_L4);
}

TEST_F(Rss, FragmentsHashByAddressAlone)
{
	for (const Spec &spec : plain_specs(IPPROTO_UDP)) {
		Packet packet = finished(carrying(spec, 3000));

		packet.request.flags = GSO_F_IGNORE_DF;
		packet.request.wire_mtu = 1280;
		expect_hash(packet, GSO_HASH_L3);
		for (const Bytes &fragment : fragments(packet.bytes, 1280, 7)) {
			packet.bytes = fragment;
			packet.request.len = fragment.size();
			expect_hash(packet, GSO_HASH_L3);
		}
	}
}

TEST_F(Rss, NoHashWithoutIpOrAKey)
{
	Packet packet = finished({});

	EXPECT_EQ(inspect(packet).hash_type, GSO_HASH_NONE);
	set16(packet.bytes, 12, 0x0806);
	EXPECT_EQ(inspect(packet, &rss).hash_type, GSO_HASH_NONE);
}

} // namespace
