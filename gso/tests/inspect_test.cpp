// SPDX-License-Identifier: GPL-2.0
// Each refusal, each limit at and past its value, and each breach of the contract.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

const Tunnel vxlan{.encap = Encap::vxlan, .csum = true};

Packet large(const Spec &spec = {})
{
	return offloaded(carrying(spec, 3000, 1000));
}

uint32_t violations(const Packet &packet)
{
	return inspect(packet).violations;
}

TEST(Status, ShorterThanAnEthernetHeader)
{
	for (uint32_t len = 0; len < 14; len++)
		EXPECT_TRUE(has_status(truncated(finished({}), len), GSO_MALFORMED)) << len;
}

TEST(Status, HeadersCutShortAnywhere)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &spec : all_specs(protocol)) {
			const Packet whole = offloaded(carrying(spec, 0, 1000));

			for (uint32_t len = 0; len < whole.payload; len++) {
				const Packet packet = truncated(whole, len);
				const gso_status status = Cutter(packet).status;

				ASSERT_NE(status, GSO_OK) << len;
				ASSERT_EQ(inspect(packet).status, status) << len;
			}
		}
	}
}

TEST(Status, ASourceThatEndsInTheHeaders)
{
	Packet packet = large();

	packet.bytes.resize(40);
	EXPECT_EQ(Cutter(packet).status, GSO_MALFORMED);
}

TEST(Status, HeadersThatMakeNoSense)
{
	const std::pair<uint32_t, uint8_t> changes[] = {
		{14, 0x44}, // an IPv4 header of 16 bytes
		{14, 0x65}, // the wrong version
		{34 + 12, 0x40}, // a TCP header of 16 bytes
	};

	for (const auto &[at, value] : changes) {
		Packet packet = large();

		packet.bytes[at] = value;
		EXPECT_TRUE(has_status(packet, GSO_MALFORMED)) << at;
	}

	Packet ipv6 = large({.ip = {.version = 6}});

	ipv6.bytes[14] = 0x40;
	EXPECT_TRUE(has_status(ipv6, GSO_MALFORMED));
}

TEST(Status, AChecksumOutsideThePacket)
{
	const std::pair<uint32_t, uint32_t> places[] = {
		{153, 0}, {34, 119}, {154, 0}, {0xffff, 0xffff}, {0xffffffff, 35}, {34, 0xffffffff},
	};
	Packet packet = offloaded(carrying({}, 100));

	for (const auto &[start, offset] : places) {
		packet.request.csum_start = start;
		packet.request.csum_offset = offset;
		EXPECT_TRUE(has_status(packet, GSO_BAD_CSUM_OFFSET)) << start << "+" << offset;
		EXPECT_EQ(violations(packet), 1U << GSO_VIOLATION_CSUM_OFFSET);
	}
}

TEST(Status, ACrcNeedsFourBytes)
{
	const Packet packet = offloaded({.protocol = IPPROTO_SCTP});

	EXPECT_TRUE(has_status(packet, GSO_OK));
	EXPECT_TRUE(has_status(truncated(packet, packet.payload - 1), GSO_BAD_CSUM_OFFSET));
}

TEST(Status, AGsoChecksumThatIsNotTheTransports)
{
	Packet start = large(), offset = large();

	start.request.csum_start += 4;
	offset.request.csum_offset = 6;
	for (const Packet &packet : {start, offset}) {
		EXPECT_TRUE(has_status(packet, GSO_BAD_CSUM_OFFSET));
		EXPECT_EQ(violations(packet), 1U << GSO_VIOLATION_CSUM_OFFSET);
	}
}

TEST(Status, ATypeThatContradictsTheHeaders)
{
	const std::pair<Spec, gso_type> lies[] = {
		{{}, GSO_TYPE_TCP6},
		{{}, GSO_TYPE_UDP},
		{{}, GSO_TYPE_UFO},
		{{}, GSO_TYPE_SCTP},
		{{.ip = {.version = 6}}, GSO_TYPE_TCP4},
		{{.protocol = IPPROTO_UDP}, GSO_TYPE_TCP4},
		{{.tunnels = {vxlan}, .ip = {.version = 6}}, GSO_TYPE_TCP4},
	};

	for (const auto &[spec, type] : lies) {
		Packet packet = large(spec);

		packet.request.type = type;
		EXPECT_TRUE(has_status(packet, GSO_BAD_TYPE)) << type;
		EXPECT_EQ(violations(packet), 1U << GSO_VIOLATION_TYPE);
	}
}

TEST(Status, AFragmentIsNotSegmented)
{
	Packet packet = large();

	set16(packet.bytes, 14 + 6, 0x2000);
	EXPECT_TRUE(has_status(packet, GSO_BAD_TYPE));
}

TEST(Status, AStaleInnerOffset)
{
	for (const Spec &spec : tunnel_specs(IPPROTO_TCP)) {
		for (const int error : {-4, 4, 14, 5000}) {
			Packet packet = large(spec);

			packet.request.inner_network += error;
			// IP in IP can be walked without the offset.
			ASSERT_TRUE(has_status(packet, spec.tunnels[0].encap == Encap::ip
							       ? GSO_OK
							       : GSO_BAD_INNER))
				<< error;
			ASSERT_EQ(violations(packet), 1U << GSO_VIOLATION_INNER_OFFSET);
		}
	}
}

TEST(Status, AnMssOfZero)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		Packet packet = large({.protocol = protocol});

		packet.request.mss = 0;
		EXPECT_TRUE(has_status(packet, GSO_BAD_MSS));
	}
}

TEST(Status, WhatTheEngineLeavesToTheStack)
{
	Packet mpls = large(), unsummed = large(), remote = large(), other = large();

	set16(mpls.bytes, 12, 0x8847);
	unsummed.request.flags = 0;
	other.request.type = GSO_TYPE_OTHER;
	remote.request.flags |= GSO_F_REMCSUM;
	for (const Packet &packet : {mpls, unsummed, remote, other,
				     large({.tunnels = {vxlan}, .protocol = IPPROTO_SCTP})}) {
		EXPECT_TRUE(has_status(packet, GSO_UNSUPPORTED));
		EXPECT_EQ(violations(packet), 0U);
	}
}

TEST(Status, AGreChecksumWithNoFieldForIt)
{
	Packet packet = large({.tunnels = {{.encap = Encap::gre}}});

	packet.request.flags |= GSO_F_OUTER_CSUM;
	EXPECT_TRUE(has_status(packet, GSO_BAD_TYPE));
}

TEST(Limit, FramesFromOnePacket)
{
	for (const uint32_t mss : {1, 100}) {
		const Packet most = offloaded(carrying({}, GSO_LIMIT_FRAMES * mss, mss));

		EXPECT_EQ(Cutter(most).rest().size(), GSO_LIMIT_FRAMES);
		EXPECT_TRUE(has_status(offloaded(carrying({}, GSO_LIMIT_FRAMES * mss + 1, mss)),
				       GSO_TOO_MANY_FRAMES));
	}
}

TEST(Limit, FragmentsFromOnePacket)
{
	const auto datagram = [](uint32_t len) {
		const Ip ip{.options = Bytes(40, 1), .df = false};
		Packet packet = finished(carrying({.ip = ip, .protocol = IPPROTO_UDP}, len - 8));

		packet.request.wire_mtu = 68;
		return packet;
	};

	EXPECT_EQ(Cutter(datagram(GSO_LIMIT_FRAMES * 8)).rest().size(), GSO_LIMIT_FRAMES);
	EXPECT_TRUE(has_status(datagram(GSO_LIMIT_FRAMES * 8 + 1), GSO_TOO_MANY_FRAMES));
}

TEST(Limit, BytesInOnePacket)
{
	const Spec most = carrying({}, GSO_LIMIT_PACKET - 54, 8948);

	EXPECT_TRUE(same_frames(Cutter(offloaded(most)).rest(), segments(most, most.mss)));
	EXPECT_TRUE(
		has_status(offloaded(carrying({}, GSO_LIMIT_PACKET - 53, 8948)), GSO_MALFORMED));
}

// Headers come in fours after the first 14 bytes, so 510 and 514 are the nearest.
TEST(Limit, BytesOfHeaders)
{
	Spec spec = carrying({.ip = {.version = 6, .extensions = {{IPPROTO_DSTOPTS, 432}}},
			      .tcp = {.options = Bytes(4, 1)}},
			     3000, 1000);
	Packet packet = offloaded(spec);

	ASSERT_EQ(packet.payload, GSO_LIMIT_HEADER - 2U);
	EXPECT_TRUE(cuts_into(packet, GSO_SEGMENT, segments(spec, 1000)));
	packet.request.vlan_proto = CTAG;
	EXPECT_TRUE(cuts_into(packet, GSO_SEGMENT, tagged(segments(spec, 1000), CTAG, 0)));
	spec.tcp.options.resize(8, 1);
	EXPECT_TRUE(has_status(offloaded(spec), GSO_UNSUPPORTED));
}

TEST(Limit, EndlessTagsAndExtensions)
{
	const std::vector<Extension> extensions(200, {IPPROTO_DSTOPTS});

	for (const Spec &spec : {Spec{.tags = std::vector<uint16_t>(200, CTAG)},
				 Spec{.ip = {.version = 6, .extensions = extensions}}}) {
		const Spec small = carrying(spec, 100);

		EXPECT_TRUE(has_status(large(spec), GSO_UNSUPPORTED));
		// A checksum needs no walk through the headers.
		EXPECT_TRUE(cuts_into(offloaded(small), GSO_COPY, {finished(small).bytes}));
	}
}

TEST(Limit, NestedIpHeaders)
{
	Spec spec = carrying({}, 3000, 1000);

	spec.tunnels.assign(GSO_LIMIT_LAYERS - 1, {.encap = Encap::ip});
	EXPECT_TRUE(cuts_into(offloaded(spec), GSO_SEGMENT, segments(spec, 1000)));
	spec.tunnels.push_back({.encap = Encap::ip});
	EXPECT_TRUE(has_status(offloaded(spec), GSO_UNSUPPORTED));
}

TEST(Limit, AnSctpFrameFitsThePacketAndTheWire)
{
	Packet packet = offloaded(carrying({.protocol = IPPROTO_SCTP}, 2000, 0xffff));

	packet.request.wire_mtu = 1500;

	Cutter cutter(packet);

	ASSERT_EQ(cutter.status, GSO_OK);
	EXPECT_FALSE(gso_cut_resize(&cutter.cut, 0));
	EXPECT_FALSE(gso_cut_resize(&cutter.cut, 1469));
	ASSERT_TRUE(gso_cut_resize(&cutter.cut, 1468));
	EXPECT_EQ(cutter.next().size(), 1514U);
	EXPECT_FALSE(gso_cut_resize(&cutter.cut, 533));
	EXPECT_TRUE(gso_cut_resize(&cutter.cut, 532));
}

TEST(Violation, NoneInWhatTheStackSends)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &spec : all_specs(protocol)) {
			ASSERT_EQ(violations(large(spec)), 0U);
			ASSERT_EQ(violations(offloaded(carrying(spec, 100))), 0U);
			ASSERT_EQ(violations(finished(carrying(spec, 100))), 0U);
		}
	}
	for (const Spec &spec : plain_specs(IPPROTO_SCTP))
		EXPECT_EQ(violations(offloaded(carrying(spec, 100))), 0U);
	for (const int version : {4, 6})
		EXPECT_EQ(
			violations(offloaded(carrying({.ip = {.version = version}}, 99999, 1000))),
			0U);
}

TEST(Violation, AWrongSeedIsReportedAndStillSent)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &spec :
		     {Spec{.protocol = protocol}, Spec{.ip = {.version = 6}, .protocol = protocol},
		      Spec{.tunnels = {vxlan}, .protocol = protocol}}) {
			for (Packet packet : {large(spec), offloaded(carrying(spec, 100))}) {
				packet.bytes[packet.request.csum_start +
					     packet.request.csum_offset]++;
				EXPECT_EQ(violations(packet), 1U << GSO_VIOLATION_SEED);
				EXPECT_TRUE(has_status(packet, GSO_OK));
			}
		}
	}
}

TEST(Violation, SegmentsOverTheMtu)
{
	for (const Spec &spec : all_specs(IPPROTO_TCP)) {
		Packet packet = large(spec);

		packet.request.mtu = packet.payload - packet.levels[0].network + 1000;
		ASSERT_EQ(violations(packet), 0U);
		packet.request.mtu--;
		ASSERT_EQ(violations(packet), 1U << GSO_VIOLATION_OVER_MTU);
	}
}

TEST(Inspection, TellsWhatAnIpChecksumEngineCouldDo)
{
	const struct {
		Spec spec;
		uint8_t ip_version;
		bool simple_csum, sctp;
	} cases[] = {
		{{}, 4, true, false},
		{{.tags = {CTAG}, .protocol = IPPROTO_UDP}, 4, true, false},
		{{.ip = {.options = Bytes(8, 1)}}, 4, true, false},
		{{.ip = {.version = 6}}, 6, true, false},
		{{.ip = {.version = 6, .extensions = {{IPPROTO_DSTOPTS}}}}, 6, false, false},
		{{.tunnels = {vxlan}, .ip = {.version = 6}}, 4, false, false},
		{{.protocol = IPPROTO_SCTP}, 4, false, true},
	};

	for (const auto &each : cases) {
		const gso_inspection seen =
			inspect(offloaded(carrying(each.spec, 100)), nullptr, 0);

		SCOPED_TRACE(&each - cases);
		EXPECT_EQ(seen.ip_version, each.ip_version);
		EXPECT_EQ(seen.simple_csum, each.simple_csum);
		EXPECT_EQ(seen.sctp, each.sctp);
	}
}

TEST(Inspection, NeedsNoMoreThanTheHeaders)
{
	for (const Spec &spec : all_specs(IPPROTO_TCP)) {
		const Packet packet = large(spec);
		gso_inspection seen;

		ASSERT_TRUE(gso_inspect(&packet.request,
					slice(packet.bytes, 0, packet.payload).data(),
					packet.payload, nullptr, &seen));
		ASSERT_EQ(seen.status, GSO_OK);
	}
}

} // namespace
