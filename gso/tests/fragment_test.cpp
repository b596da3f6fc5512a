// SPDX-License-Identifier: GPL-2.0
// What becomes of a packet that is larger than the wire.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

constexpr uint32_t ID = 0x11223344;

Packet on_wire(Packet packet, uint32_t wire_mtu, uint32_t flags = GSO_F_IGNORE_DF)
{
	packet.request.wire_mtu = wire_mtu;
	packet.request.flags |= flags;
	packet.request.fragment_id = ID;
	return packet;
}

Packet holding(const Bytes &frame)
{
	Packet packet = truncated(finished({}), frame.size());

	packet.bytes = frame;
	return packet;
}

uint32_t headers_of(const Packet &packet)
{
	return packet.payload - packet.levels[0].network;
}

Spec datagram(Ip ip, uint32_t len)
{
	return carrying({.ip = std::move(ip), .protocol = IPPROTO_UDP}, len);
}

TEST(Fragment, EveryKindOfDatagram)
{
	for (const Spec &shape : all_specs(IPPROTO_UDP)) {
		const Spec spec = carrying(shape, 4001);
		const Frames frames = fragments(finished(spec).bytes, 1283, ID);

		ASSERT_TRUE(cuts_into(on_wire(offloaded(spec), 1283), GSO_FRAGMENT, frames));
		ASSERT_TRUE(cuts_into(on_wire(finished(spec), 1283), GSO_FRAGMENT, frames));
	}
}

TEST(Fragment, SignedTcpIsNeverSegmentedAgain)
{
	for (const uint8_t kind : {19, 29}) {
		Bytes options = {1, 1, kind, 18};

		options.resize(20);

		const Spec spec = carrying({.tcp = {.options = options}}, 3000);
		const Frames frames = fragments(finished(spec).bytes, 1500, ID);

		EXPECT_TRUE(has_status(on_wire(offloaded(spec), 1500, 0), GSO_TOO_BIG));
		EXPECT_TRUE(cuts_into(on_wire(offloaded(spec), 1500), GSO_FRAGMENT, frames));
		EXPECT_TRUE(has_status(on_wire(offloaded(carrying(spec, 6000, 3000)), 1500),
				       GSO_TOO_BIG));
	}
}

TEST(Fragment, EveryWireFromTheSmallest)
{
	for (const int version : {4, 6}) {
		const Spec spec = datagram({.version = version}, 300);

		for (uint32_t mtu = 68; mtu < 328; mtu++)
			ASSERT_TRUE(same_frames(Cutter(on_wire(offloaded(spec), mtu)).rest(),
						fragments(finished(spec).bytes, mtu, ID)));
	}
}

TEST(Fragment, StartsOneBytePastTheWire)
{
	for (const Spec &shape : plain_specs(IPPROTO_UDP)) {
		const Packet packet = finished(carrying(shape, 1400));
		const uint32_t len = headers_of(packet) + 1400;

		ASSERT_TRUE(cuts_into(on_wire(packet, len), GSO_COPY, {packet.bytes}));
		ASSERT_TRUE(cuts_into(on_wire(packet, len - 1), GSO_FRAGMENT,
				      fragments(packet.bytes, len - 1, ID)));
	}
}

TEST(Fragment, ALongerLastOneIsCountedOnlyIfItFits)
{
	Cutter cutter(on_wire(finished(datagram({}, 3 * 1000 + 1007 - 8)), 1027));

	EXPECT_EQ(gso_cut_count(&cutter.cut, 1033), 0U);
	EXPECT_EQ(gso_cut_count(&cutter.cut, 1040), 3U);
	EXPECT_EQ(gso_cut_count(&cutter.cut, 1041), 4U);
	EXPECT_EQ(cutter.rest().back().size(), 1041U);
	EXPECT_EQ(gso_cut_count(&cutter.cut, 1041), 0U);
}

TEST(Fragment, TheLargestDatagram)
{
	for (const Spec &spec : {datagram({}, 65507), datagram({.version = 6}, 65527)})
		EXPECT_TRUE(cuts_into(on_wire(offloaded(spec), 1500), GSO_FRAGMENT,
				      fragments(finished(spec).bytes, 1500, ID)));
}

TEST(Fragment, OnlyTheFirstKeepsOptionsThatAreNotCopied)
{
	const Bytes options{7, 7, 4, 1, 2, 3, 4, 0x94, 4, 0, 0, 0};
	const Frames frames =
		Cutter(on_wire(finished(datagram({.options = options}, 200)), 128)).rest();

	ASSERT_EQ(frames.size(), 3U);
	EXPECT_EQ(slice(frames[0], 34, 12), options);
	EXPECT_EQ(slice(frames[2], 34, 12), (Bytes{1, 1, 1, 1, 1, 1, 1, 0x94, 4, 0, 0, 0}));
}

TEST(Fragment, OptionsWithImpossibleLengthsDoNoHarm)
{
	for (const Bytes &options :
	     {Bytes{7, 0, 0, 0}, Bytes{7, 1, 0, 0}, Bytes{7, 200, 0, 0}, Bytes{1, 1, 1, 7}}) {
		const Packet packet = on_wire(finished(datagram({.options = options}, 200)), 128);
		Bytes data;

		for (const Bytes &frame : Cutter(packet).rest()) {
			EXPECT_EQ(sum(slice(frame, 14, 24)), 0xffff);
			append(data, slice(frame, 38));
		}
		EXPECT_EQ(data, slice(packet.bytes, 38));
	}
}

TEST(Fragment, AFragmentIsCutAgain)
{
	for (const Spec &shape : plain_specs(IPPROTO_UDP)) {
		const uint32_t flags = shape.ip.version == 6 ? GSO_F_LOCAL : 0;

		for (const Bytes &frame :
		     fragments(finished(carrying(shape, 11000)).bytes, 4000, 9))
			ASSERT_TRUE(cuts_into(on_wire(holding(frame), 1280, flags), GSO_FRAGMENT,
					      fragments(frame, 1280, 0)));
	}
}

TEST(Fragment, AnOffsetNeverWraps)
{
	Packet packet = on_wire(finished(datagram({.df = false}, 2000)), 576);

	set16(packet.bytes, 14 + 6, 0x1fff);
	EXPECT_NE(Cutter(packet).status, GSO_OK);
}

TEST(Fragment, OnlyWhatMayBeFragmented)
{
	const Packet willing = finished(datagram({.df = false}, 2000));
	const Packet ipv6 = finished(datagram({.version = 6}, 4000));
	Packet arp = willing;

	set16(arp.bytes, 12, 0x0806);
	EXPECT_TRUE(cuts_into(on_wire(willing, 1500, 0), GSO_FRAGMENT,
			      fragments(willing.bytes, 1500, 0)));
	EXPECT_TRUE(has_status(on_wire(finished(datagram({}, 2000)), 1500, 0), GSO_TOO_BIG));
	EXPECT_TRUE(has_status(on_wire(ipv6, 1500, 0), GSO_TOO_BIG));
	EXPECT_TRUE(has_status(on_wire(holding(fragments(ipv6.bytes, 3000, 9)[0]), 1500, 0),
			       GSO_TOO_BIG));
	EXPECT_TRUE(has_status(on_wire(arp, 1500), GSO_TOO_BIG));
}

TEST(Fragment, NeedsRoomForEightBytes)
{
	const Packet ipv4 = finished(datagram({.options = Bytes(40, 1)}, 100));
	const Packet ipv6 =
		finished(datagram({.version = 6, .extensions = {{IPPROTO_HOPOPTS, 24}}}, 100));

	EXPECT_TRUE(cuts_into(on_wire(ipv4, 68), GSO_FRAGMENT, fragments(ipv4.bytes, 68, ID)));
	EXPECT_TRUE(has_status(on_wire(ipv4, 67), GSO_TOO_BIG));
	EXPECT_TRUE(cuts_into(on_wire(ipv6, 80), GSO_FRAGMENT, fragments(ipv6.bytes, 80, ID)));
	EXPECT_TRUE(has_status(on_wire(ipv6, 79), GSO_TOO_BIG));
}

TEST(Fragment, NoChecksumOverHeadersThatChange)
{
	Packet packet = on_wire(offloaded(datagram({}, 3000)), 1500);

	packet.request.csum_start = 14;
	EXPECT_TRUE(has_status(packet, GSO_BAD_CSUM_OFFSET));
}

TEST(Fragment, SctpIsSummedWhole)
{
	const Spec spec = carrying({.protocol = IPPROTO_SCTP}, 3000);

	EXPECT_TRUE(cuts_into(on_wire(offloaded(spec), 1500), GSO_FRAGMENT,
			      fragments(finished(spec).bytes, 1500, ID)));
}

TEST(Fragment, InsertsAVlanTag)
{
	for (const int version : {4, 6}) {
		const Spec spec = datagram({.version = version}, 3000);
		Packet packet = on_wire(offloaded(spec), 1500);

		packet.request.vlan_proto = STAG;
		packet.request.vlan_tci = 5;
		EXPECT_TRUE(cuts_into(packet, GSO_FRAGMENT,
				      tagged(fragments(finished(spec).bytes, 1500, ID), STAG, 5)));
	}
}

TEST(Ufo, TheMssCountsTheUdpHeader)
{
	for (const int version : {4, 6}) {
		for (const uint32_t mss : {8, 1232, 1448}) {
			const Spec spec = datagram({.version = version, .df = false}, 4001);
			const uint32_t mtu = mss + (version == 4 ? 20 : 48);
			Packet packet = on_wire(offloaded(spec), 1500, 0);

			packet.request.type = GSO_TYPE_UFO;
			packet.request.mss = mss;
			ASSERT_TRUE(cuts_into(packet, GSO_FRAGMENT,
					      fragments(finished(spec).bytes, mtu, ID)));
		}
	}
}

// The kernel's segmenter does not round, and makes fragments that cannot be reassembled.
TEST(Ufo, TheMssIsRoundedDownAndKeptWithinTheWire)
{
	const Spec spec = datagram({.df = false}, 4001);
	Packet packet = on_wire(offloaded(spec), 1500, 0);

	packet.request.type = GSO_TYPE_UFO;
	packet.request.mss = 1007;
	EXPECT_TRUE(cuts_into(packet, GSO_FRAGMENT, fragments(finished(spec).bytes, 1020, ID)));
	packet.request.mss = 3000;
	EXPECT_TRUE(cuts_into(packet, GSO_FRAGMENT, fragments(finished(spec).bytes, 1500, ID)));
	packet.request.mss = 7;
	EXPECT_TRUE(has_status(packet, GSO_BAD_MSS));
}

TEST(Wire, TcpIsSegmentedToFit)
{
	for (const Spec &shape : all_specs(IPPROTO_TCP)) {
		const Spec spec = carrying(shape, 4000, 3000);
		const Packet packet = on_wire(offloaded(spec), 1280);

		ASSERT_TRUE(
			cuts_into(packet, GSO_SEGMENT, segments(spec, 1280 - headers_of(packet))));
	}
}

TEST(Wire, SoIsTcpWithoutGso)
{
	for (const Spec &shape : plain_specs(IPPROTO_TCP)) {
		const Spec spec = carrying(shape, 4001);
		const Frames frames = segments(spec, 1280 - headers_of(finished(spec)));

		ASSERT_TRUE(cuts_into(on_wire(offloaded(spec), 1280, 0), GSO_SEGMENT, frames));
		ASSERT_TRUE(cuts_into(on_wire(finished(spec), 1280, 0), GSO_SEGMENT, frames));
	}
}

TEST(Wire, CuttingTcpDoesNotMendAWrongChecksum)
{
	const Spec spec = carrying({}, 4000);
	Packet packet = on_wire(finished(spec), 1500, 0);

	packet.bytes.back() ^= 1;

	const Frames frames = Cutter(packet).rest();

	ASSERT_EQ(frames.size(), 3U);
	EXPECT_NE(sum(frames[2], 34, seed_of(spec, finished(split(spec, 1460)[2]))), 0xffff);
}

TEST(Wire, TcpNeedsRoomForOneByte)
{
	const Spec spec =
		carrying({.ip = {.version = 6}, .tcp = {.options = timestamps(1, 2)}}, 9, 5);

	EXPECT_TRUE(cuts_into(on_wire(offloaded(spec), 73), GSO_SEGMENT, segments(spec, 1)));
	EXPECT_TRUE(has_status(on_wire(offloaded(spec), 72), GSO_TOO_BIG));
}

TEST(Wire, TcpIsNotCutIfThatWouldChangeItsMeaning)
{
	Packet elsewhere = offloaded(carrying({}, 2000)), padded = finished(carrying({}, 2000));
	Packet short_header = padded;

	for (const uint8_t flags : {SYN, RST})
		EXPECT_TRUE(has_status(
			on_wire(finished(carrying({.tcp = {.flags = flags}}, 2000)), 1500),
			GSO_TOO_BIG));
	elsewhere.request.csum_start += 100;
	EXPECT_TRUE(has_status(on_wire(elsewhere, 1500), GSO_BAD_CSUM_OFFSET));
	EXPECT_TRUE(has_status(on_wire(truncated(padded, padded.request.len + 2), 1500),
			       GSO_MALFORMED));
	short_header.bytes[34 + 12] = 0x40;
	EXPECT_TRUE(has_status(on_wire(short_header, 1500), GSO_MALFORMED));
}

TEST(Wire, DatagramsKeepTheirSize)
{
	const Spec spec = carrying({.protocol = IPPROTO_UDP}, 4000, 1472);

	EXPECT_TRUE(cuts_into(on_wire(offloaded(spec), 1500), GSO_SEGMENT, segments(spec, 1472)));
	EXPECT_TRUE(has_status(on_wire(offloaded(spec), 1499), GSO_TOO_BIG));
}

} // namespace
