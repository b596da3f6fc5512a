// SPDX-License-Identifier: GPL-2.0
// Checksum offload and segmentation, against frames built afresh.
#include <algorithm>
#include <random>

#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

AssertionResult segments_right(const Spec &spec)
{
	return cuts_into(offloaded(spec), GSO_SEGMENT, segments(spec, spec.mss));
}

// Sets the payload's first word so that the first frame's checksum comes to zero.
Spec summing_to_zero(Spec spec)
{
	set16(spec.payload, 0, 0);

	const Spec first = spec.mss ? split(spec, spec.mss)[0] : spec;
	const gso_request request = offloaded(first).request;

	set16(spec.payload, 0,
	      get16(finished(first).bytes, request.csum_start + request.csum_offset));
	return spec;
}

// Puts @count labels between the Ethernet header and IP.
Bytes labelled(Bytes frame, uint32_t count)
{
	Bytes labels(size_t{4} * count, 0x40);

	labels[labels.size() - 2] |= 1;
	frame.insert(frame.begin() + 14, labels.begin(), labels.end());
	set16(frame, 12, 0x8847);
	return frame;
}

Packet labelled(Packet packet, uint32_t count)
{
	packet.bytes = labelled(packet.bytes, count);
	packet.request.len += 4 * count;
	packet.request.csum_start += 4 * count;
	packet.request.inner_network = 14 + 4 * count;
	packet.request.flags |= GSO_F_MPLS;
	return packet;
}

TEST(Segment, RepeatsMplsLabels)
{
	for (const int version : {4, 6}) {
		for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
			const Spec spec =
				carrying({.ip = {version}, .protocol = protocol}, 2500, 1000);

			for (const uint32_t count : {1, 3}) {
				Frames frames = segments(spec, spec.mss);

				for (Bytes &frame : frames)
					frame = labelled(frame, count);
				EXPECT_TRUE(cuts_into(labelled(offloaded(spec), count), GSO_SEGMENT,
						      frames));
			}
		}
	}
}

TEST(Segment, LeavesEthernetBehindLabelsToTheStack)
{
	Packet packet = labelled(offloaded(carrying({}, 2500, 1000)), 1);

	packet.request.inner_network += 14;
	EXPECT_TRUE(has_status(packet, GSO_UNSUPPORTED));
}

TEST(Copy, LeavesAFinishedFrameAlone)
{
	for (const Spec &spec : all_specs(IPPROTO_TCP)) {
		const Packet packet = finished(carrying(spec, 1001));

		ASSERT_TRUE(cuts_into(packet, GSO_COPY, {packet.bytes}));
	}
}

TEST(Copy, CarriesAnyBytesAfterAnEthernetHeader)
{
	for (const uint16_t type : {0x0806, 0x0800, 0x86dd, 0x8100, 0x002e}) {
		for (const uint32_t len : {14, 15, 17, 18, 33, 59, 60, 513, 1514}) {
			Packet packet = truncated(finished({}), len);

			packet.bytes = noise(len, len);
			set16(packet.bytes, 12, type);
			ASSERT_TRUE(cuts_into(packet, GSO_COPY, {packet.bytes}));
		}
	}
}

TEST(Copy, FinishesTheChecksum)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (const Spec &shape :
		     protocol == IPPROTO_SCTP ? plain_specs(protocol) : all_specs(protocol)) {
			for (const uint32_t len : {0, 1, 1400}) {
				const Spec spec = carrying(shape, len);

				ASSERT_TRUE(cuts_into(offloaded(spec), GSO_COPY,
						      {finished(spec).bytes}));
			}
		}
	}
}

TEST(Copy, FinishesAChecksumAnywhere)
{
	for (const uint32_t start : {14, 15, 34, 511, 512, 513, 1400}) {
		for (const uint32_t offset : {0U, 1U, 6U, 1500 - start - 2}) {
			Packet packet = truncated(finished({}), 1500);

			packet.bytes = noise(1500);
			packet.request.flags = GSO_F_CSUM;
			packet.request.csum_start = start;
			packet.request.csum_offset = offset;
			ASSERT_TRUE(cuts_into(packet, GSO_COPY, {summed(packet)}))
				<< start << "+" << offset;
		}
	}
}

// As skb_checksum_help() does, for TCP too.
TEST(Copy, WritesAZeroChecksumAsOnes)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		const Packet packet =
			offloaded(summing_to_zero(carrying({.protocol = protocol}, 99)));
		Bytes frame = packet.bytes;

		set16(frame, packet.request.csum_start + packet.request.csum_offset, 0xffff);
		EXPECT_TRUE(cuts_into(packet, GSO_COPY, {frame}));
	}
}

TEST(Segment, EveryKindOfHeaderAndTunnel)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP})
		for (const Spec &spec : all_specs(protocol))
			for (const uint32_t mss : {333, 1200})
				ASSERT_TRUE(segments_right(carrying(spec, 3601, mss)));
}

TEST(Segment, LengthsAroundAMultipleOfTheMss)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP})
		for (const uint32_t mss : {1, 2, 63, 64, 65, 536, 1448, 8948})
			for (const uint32_t len : {mss + 1, 3 * mss - 1, 3 * mss, 3 * mss + 1})
				ASSERT_TRUE(
					segments_right(carrying({.protocol = protocol}, len, mss)));
}

TEST(Segment, APacketOfOneSegmentIsFinished)
{
	for (const Spec &shape : all_specs(IPPROTO_TCP)) {
		for (const uint32_t len : {0, 1, 1000}) {
			const Spec spec = carrying(shape, len, 1000);

			ASSERT_TRUE(same_frames(Cutter(offloaded(spec)).rest(),
						{finished(spec).bytes}));
		}
	}
}

TEST(Segment, FromTwoPiecesCutAnywhere)
{
	const Spec spec = carrying({.tunnels = {{.encap = Encap::vxlan, .csum = true}}}, 700, 301);
	const Packet packet = offloaded(spec);
	const Frames expected = segments(spec, spec.mss);

	for (uint32_t first = 1; first < packet.bytes.size(); first++)
		ASSERT_TRUE(same_frames(Cutter(packet, {first, 9999}).rest(), expected)) << first;
	EXPECT_TRUE(same_frames(Cutter(packet, {1}).rest(), expected));
}

TEST(Segment, EveryCombinationOfTcpFlags)
{
	for (uint32_t flags = 0; flags < 256; flags++) {
		const Spec spec{.tcp = {.flags = static_cast<uint8_t>(flags), .urgent = 77}};

		ASSERT_TRUE(segments_right(carrying(spec, 250, 100))) << flags;
	}
}

TEST(Segment, AFixedIdConcernsTheInnermostHeaderAlone)
{
	for (Spec spec : all_specs(IPPROTO_TCP)) {
		spec.fixed_id = spec.ip.version == 4;
		ASSERT_TRUE(segments_right(carrying(spec, 400, 100)));
	}
}

TEST(Segment, AFixedOuterIdConcernsTheOutermostHeaderAlone)
{
	for (Spec spec : tunnel_specs(IPPROTO_TCP)) {
		spec.fixed_outer_id = true;
		for (const bool inner_too : {false, true}) {
			spec.fixed_id = inner_too;
			ASSERT_TRUE(segments_right(carrying(spec, 400, 100)));
		}
	}
}

TEST(Segment, AccurateEcnKeepsCwrOnEverySegment)
{
	const Spec spec{.tcp = {.flags = ACK | CWR | PSH}, .accurate_ecn = true};

	EXPECT_EQ(segments(carrying(spec, 400), 100)[3][34 + 13], ACK | CWR | PSH);
	EXPECT_TRUE(segments_right(carrying(spec, 400, 100)));
}

// The headers of the tunnel in the middle have lengths that the engine cannot change.
TEST(Segment, ATunnelledPacketSizedForOneSegmentIsCutNoFiner)
{
	Packet packet = offloaded(carrying({.tunnels = {{.encap = Encap::vxlan}}}, 3000, 1000));

	packet.request.wire_mtu = 800;
	EXPECT_EQ(inspect(packet).status, GSO_OK);
	set16(packet.bytes, packet.levels[1].network + 2, 40 + 1000);
	EXPECT_EQ(inspect(packet).status, GSO_TOO_BIG);
}

TEST(Segment, AZeroChecksumStaysZeroForTcpAndIsOnesForUdp)
{
	const Spec tcp = summing_to_zero(carrying({}, 300, 100));
	const Spec udp = summing_to_zero(carrying({.protocol = IPPROTO_UDP}, 300, 100));

	EXPECT_EQ(get16(segments(tcp, 100)[0], 34 + 16), 0);
	EXPECT_EQ(get16(segments(udp, 100)[0], 34 + 6), 0xffff);
	EXPECT_TRUE(segments_right(tcp));
	EXPECT_TRUE(segments_right(udp));
}

// Whatever sum an incremental update meets, it must give what summing afresh gives.
TEST(Segment, HeaderChecksumsPassThroughZero)
{
	for (const Encap encap : {Encap::vxlan, Encap::gre}) {
		Spec spec = carrying({.tunnels = {{.encap = encap, .csum = true}}}, 9, 1);

		spec.ip.id = spec.tunnels[0].ip.id = 0;

		const Packet first = finished(split(spec, 1)[0]);

		spec.tunnels[0].ip.id = get16(first.bytes, first.levels[0].network + 10) - 4;
		spec.ip.id = get16(first.bytes, first.levels[1].network + 10) - 4;
		EXPECT_TRUE(segments_right(spec));
	}
}

TEST(Segment, AZeroOuterUdpChecksumIsOnes)
{
	Spec spec = carrying({.tunnels = {{.encap = Encap::vxlan, .csum = true}}}, 300, 100);
	Packet packet = offloaded(spec);
	Frames frames = segments(spec, spec.mss);
	// The inner destination address is under the outer checksum and no other.
	const uint32_t field = 34 + 6, spare = 34 + 16;
	const uint16_t word = fold(get16(frames[0], spare) + get16(frames[0], field));

	set16(packet.bytes, spare, word);
	for (Bytes &frame : frames) {
		set16(frame, spare, word);
		set16(frame, field, 0xffff);
	}
	EXPECT_TRUE(cuts_into(packet, GSO_SEGMENT, frames));
}

TEST(Segment, ATunnelInsideIpInIp)
{
	for (Spec spec : tunnel_specs(IPPROTO_TCP)) {
		spec.tunnels.insert(spec.tunnels.begin(), {.encap = Encap::ip, .ip = {.id = 5}});
		ASSERT_TRUE(segments_right(carrying(spec, 2500, 1000)));
	}
}

TEST(Segment, BigTcp)
{
	for (const int version : {4, 6})
		for (const uint32_t len : {65536, 512 << 10})
			EXPECT_TRUE(
				segments_right(carrying({.ip = {.version = version}}, len, 1428)));
}

TEST(Segment, BigTcpLosesItsJumboHeader)
{
	const Spec spec = carrying({.ip = {.version = 6}}, 200000, 8928);
	Spec jumbo = spec;

	jumbo.ip.extensions = {{IPPROTO_HOPOPTS}};

	Packet packet = offloaded(jumbo);

	set16(packet.bytes, 54 + 2, 0xc204);
	set32(packet.bytes, 54 + 4, packet.bytes.size() - 54);
	EXPECT_TRUE(cuts_into(packet, GSO_SEGMENT, segments(spec, spec.mss)));
}

TEST(Segment, RemoteChecksumOffloadLeavesTheInnerSeed)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		const Tunnel tunnel{.encap = Encap::vxlan, .csum = true};
		const Spec spec = carrying({.tunnels = {tunnel}, .protocol = protocol}, 2501, 1000);
		Packet packet = offloaded(spec);
		Frames frames;

		for (const Spec &part : split(spec, spec.mss)) {
			// A GSO packet of one segment has a seed in both checksums.
			Bytes frame = offloaded(part).bytes;

			set16(frame, 34 + 6, ~sum(frame, 34));
			frames.push_back(frame);
		}
		packet.request.flags |= GSO_F_REMCSUM;
		EXPECT_TRUE(cuts_into(packet, GSO_SEGMENT, frames));
	}
}

TEST(Segment, PartialPacketsArriveWithTheirFirstFramesOuterHeaders)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &shape : tunnel_specs(protocol)) {
			const Spec spec = carrying(shape, 3000, 1000);
			const Frames frames = segments(spec, spec.mss);
			Packet packet = offloaded(spec);

			std::copy_n(frames[0].begin(), packet.request.csum_start,
				    packet.bytes.begin());
			packet.request.flags |= GSO_F_PARTIAL;
			ASSERT_TRUE(cuts_into(packet, GSO_SEGMENT, frames));
		}
	}
}

TEST(Segment, SctpTakesEachSizeFromTheCaller)
{
	for (const gso_isa isa : supported_isas()) {
		for (const Spec &shape : plain_specs(IPPROTO_SCTP)) {
			Spec part = carrying(shape, 2048, 0xffff);
			const Bytes chunks = part.payload;
			Cutter cutter(offloaded(part), {61, 5}, isa);
			uint32_t at = 0;

			ASSERT_EQ(cutter.status, GSO_OK);
			for (const uint32_t len : {1000, 16, 1028, 4}) {
				part.payload = slice(chunks, at, len);
				ASSERT_TRUE(gso_cut_resize(&cutter.cut, len));
				ASSERT_TRUE(same_frames({cutter.next()}, {finished(part).bytes}));
				part.ip.id++;
				at += len;
			}
			EXPECT_EQ(cutter.cut.frame_len, 0U);
			EXPECT_TRUE(cutter.sums_right);
		}
	}
}

TEST(Segment, InsertsAVlanTag)
{
	for (const Spec &shape : all_specs(IPPROTO_TCP)) {
		for (const uint32_t mss : {0, 333}) {
			const Spec spec = carrying(shape, 1000, mss);
			Packet packet = offloaded(spec);

			packet.request.vlan_proto = spec.tags.empty() ? CTAG : STAG;
			packet.request.vlan_tci = 0xa123;
			ASSERT_TRUE(cuts_into(packet, mss ? GSO_SEGMENT : GSO_COPY,
					      tagged(segments(spec, mss ? mss : 1000),
						     packet.request.vlan_proto, 0xa123)));
		}
	}
}

TEST(Segment, SkippingAFrameLeavesTheOthersAsTheyWere)
{
	const Spec spec = carrying({.tcp = {.flags = ACK | CWR | PSH}}, 450, 100);
	const Frames frames = segments(spec, spec.mss);

	for (uint32_t skipped = 0; skipped < 1U << frames.size(); skipped++) {
		Cutter cutter(offloaded(spec), {33});

		for (size_t i = 0; i < frames.size(); i++) {
			if (skipped >> i & 1)
				gso_cut_skip(&cutter.cut);
			else
				ASSERT_TRUE(same_frames({cutter.next()}, {frames[i]}));
		}
		EXPECT_EQ(cutter.cut.frame_len, 0U);
	}
}

TEST(Segment, ASourceThatEndsEarlyIsPaddedWithZeros)
{
	Spec spec = carrying({}, 3000, 1000);
	Packet packet = offloaded(spec);

	packet.bytes.resize(packet.payload + 1501);
	std::fill(spec.payload.begin() + 1501, spec.payload.end(), 0);

	Cutter cutter(packet, {100});

	EXPECT_TRUE(same_frames(cutter.rest(), segments(spec, spec.mss)));
	EXPECT_TRUE(cutter.cut.failed);
}

TEST(Segment, SeededRandomPackets)
{
	const std::vector<Spec> specs[] = {all_specs(IPPROTO_TCP), all_specs(IPPROTO_UDP)};
	const std::vector<gso_isa> isas = supported_isas();
	std::mt19937 random(1);
	const auto below = [&](size_t limit) { return static_cast<uint32_t>(random() % limit); };

	for (int round = 0; round < 2000; round++) {
		Spec spec = specs[round % 2][below(specs[0].size())];

		spec.mss = 1 + below(2000);
		spec.payload = noise(1 + below(spec.mss * 8), random());
		spec.ip.id = random();
		spec.tcp.seq = random();
		spec.tcp.flags = random();

		Cutter cutter(offloaded(spec), {1 + below(200), 1 + below(9), 1 + below(5000)},
			      isas[below(isas.size())]);

		ASSERT_TRUE(same_frames(cutter.rest(), segments(spec, spec.mss))) << round;
		ASSERT_TRUE(cutter.sums_right) << round;
	}
}

TEST(Defer, LeavesASeedThatTheNextDeviceCanFinish)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &shape : all_specs(protocol)) {
			for (const uint32_t mss : {0, 333}) {
				const Spec spec = carrying(shape, 1000, mss);
				Packet packet = offloaded(spec);

				packet.request.flags |= GSO_F_DEFER_CSUM;
				packet.request.vlan_proto = CTAG;

				Cutter cutter(packet, {77});
				Frames frames = cutter.rest();

				if (spec.tunnels.empty()) {
					ASSERT_EQ(cutter.cut.deferred_start,
						  packet.request.csum_start + 4);
				}
				for (Bytes &frame : frames)
					if (cutter.cut.deferred_start)
						finish_deferred(frame, cutter.cut);
				ASSERT_TRUE(same_frames(
					frames, tagged(segments(spec, mss ? mss : 1000), CTAG, 0)));
			}
		}
	}
}

TEST(Defer, NeverACrcOrAChecksumOverFragments)
{
	const Spec sctp = carrying({.protocol = IPPROTO_SCTP}, 100);
	const Spec udp = carrying({.ip = {.df = false}, .protocol = IPPROTO_UDP}, 3000);
	Packet packet = offloaded(sctp);

	packet.request.flags |= GSO_F_DEFER_CSUM;
	EXPECT_TRUE(cuts_into(packet, GSO_COPY, {finished(sctp).bytes}));

	packet = offloaded(udp);
	packet.request.flags |= GSO_F_DEFER_CSUM;
	packet.request.wire_mtu = 1500;
	EXPECT_TRUE(cuts_into(packet, GSO_FRAGMENT, fragments(finished(udp).bytes, 1500, 0)));
}

} // namespace
