// SPDX-License-Identifier: GPL-2.0
// What becomes of each packet.
#include "capture_checks.hpp"

namespace wirenic::test {
namespace {

using naive::Frames;
using naive::Spec;

TEST(Segment, CutsTcpUnderEveryHeaderAndTunnel)
{
	SegmentOptions options;

	options.mtu = 1000;
	for (const Spec &bare : known_specs(IPPROTO_TCP)) {
		Spec spec = with_payload(bare, 3001);

		EXPECT_EQ(convert_one(captured(spec), options).frames(), wire_frames(spec, 1000));
	}
}

TEST(Segment, FinishesTheChecksumsOfSmallPacketsAndLeavesRightOnes)
{
	for (uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (const Spec &bare : known_specs(protocol)) {
			Spec spec = with_payload(bare, 101);
			naive::Bytes frame = naive::finished(spec).bytes;
			Converted result = convert_one(naive::offloaded(spec).bytes);

			EXPECT_EQ(result.frames(), Frames{frame});
			EXPECT_EQ(result.totals.of(Fate::Repaired), 1U);
			expect_unchanged({frame}, Fate::Finished);
		}
	}
}

TEST(Segment, KeepsPaddingOutOfTheChecksum)
{
	Spec spec = with_payload({.protocol = IPPROTO_UDP}, 3);
	naive::Bytes packet = naive::offloaded(spec).bytes, frame = naive::finished(spec).bytes;

	packet.resize(60, 0xa5);
	frame.resize(60, 0xa5);
	EXPECT_EQ(convert_one(packet).frames(), Frames{frame});
}

TEST(Segment, FinishesThePacketThatAnIcmpErrorQuotes)
{
	auto unreachable = [](const naive::Bytes &about, size_t quoted_len = SIZE_MAX) {
		return icmp_error(0x0303, 0, about, quoted_len);
	};
	Spec spec = with_payload({.protocol = IPPROTO_UDP}, 33);

	EXPECT_EQ(convert_one(unreachable(naive::offloaded(spec).bytes)).frames(),
		  Frames{unreachable(naive::finished(spec).bytes)});
	expect_unchanged({unreachable(naive::offloaded(spec).bytes, 28)}, Fate::NotChecked);

	naive::Bytes unsealed = naive::offloaded(spec).bytes;
	naive::set16(unsealed, 24, 0);
	EXPECT_EQ(convert_one(unreachable(unsealed, 28)).frames(),
		  Frames{unreachable(naive::offloaded(spec).bytes, 28)});
}

TEST(Segment, TakesAZeroLengthForTheWholePacket)
{
	for (int version : {4, 6}) {
		for (size_t len : {1000, 9000, 200'000}) {
			Spec spec = with_payload({.ip = {.version = version}}, len);
			naive::Bytes packet = naive::offloaded(with_payload(spec, 0)).bytes;

			naive::append(packet, spec.payload);
			naive::set16(packet, version == 4 ? 16 : 18, 0);
			EXPECT_EQ(convert_one(packet).frames(), wire_frames(spec));
		}
	}
}

TEST(Segment, FragmentsOversizedUdpUnlessToldItsSize)
{
	SegmentOptions options;

	options.udp_size = 1200;
	for (int version : {4, 6}) {
		Spec spec =
			with_payload({.ip = {.version = version}, .protocol = IPPROTO_UDP}, 4000);

		EXPECT_EQ(convert_one(captured(spec)).frames(),
			  naive::fragments(naive::finished(spec).bytes, 1500, 1));
		EXPECT_EQ(convert_one(captured(spec), options).frames(),
			  naive::segments(spec, 1200));
	}
}

TEST(Segment, CutsSctpBetweenChunks)
{
	Spec spec = with_payload({.protocol = IPPROTO_SCTP}, 3000);

	for (size_t chunk = 0; chunk < spec.payload.size(); chunk += 600)
		naive::set16(spec.payload, chunk + 2, 599);
	EXPECT_EQ(convert_one(naive::offloaded(spec).bytes).frames(), naive::segments(spec, 1200));

	naive::set16(spec.payload, 2, 3000);
	expect_unchanged({naive::offloaded(spec).bytes}, Fate::Oversized);
}

TEST(Segment, PassesOnAndCountsWhatItCannotUse)
{
	naive::Bytes packet = captured(with_payload({}, 1400));
	naive::Bytes arp = naive::slice(packet, 0, 42), short_tcp = packet;

	naive::set16(arp, 12, 0x0806);
	short_tcp[14 + 20 + 12] = 0x10;
	expect_unchanged({naive::slice(packet, 0, 96), static_cast<uint32_t>(packet.size() - 96)},
			 Fate::Truncated);
	expect_unchanged({arp}, Fate::Unknown);
	expect_unchanged({short_tcp}, Fate::Unknown);
	expect_unchanged({naive::slice(packet, 0, 1000)}, Fate::Unknown);
	expect_unchanged({naive::slice(packet, 0, 5)}, Fate::Unknown);
	expect_unchanged({}, Fate::Unknown);
	expect_unchanged({captured({.ip = {.options = {IPOPT_LSRR, 7, 4, 192, 0, 2, 9, 0}}})},
			 Fate::Unknown);
	expect_unchanged({captured(with_payload({.tcp = {.flags = naive::SYN}}, 4000))},
			 Fate::Oversized);
}

TEST(Segment, CutsAndRepairsTcpInEveryWrapping)
{
	for (const auto &[name, overhead, wrap] : all_wrappings()) {
		for (int version : {4, 6}) {
			for (size_t len : {101, 6000}) {
				const Spec spec = with_payload({.ip = {.version = version}}, len);
				const Converted result = convert_one(wrap(captured(spec), 0));
				Frames expected;

				for (const naive::Bytes &frame : wire_frames(spec, 1500 - overhead))
					expected.push_back(wrap(frame, expected.size()));
				EXPECT_EQ(result.frames(), expected) << name;
				EXPECT_EQ(result.totals.of(len > 1500 ? Fate::Segmented
								      : Fate::Repaired),
					  1U)
					<< name;
				expect_unchanged({expected[0]}, Fate::Finished);
			}
		}
	}
}

TEST(Segment, FragmentsUnderPppoeAndMpls)
{
	const Spec spec = with_payload({.protocol = IPPROTO_UDP}, 4000);

	for (const auto &[name, overhead, wrap] : all_wrappings()) {
		Frames expected;

		if (name != "MPLS" && name != "PPPoE in a VLAN")
			continue;
		for (const naive::Bytes &frame :
		     naive::fragments(naive::finished(spec).bytes, 1500 - overhead, 1))
			expected.push_back(wrap(frame, 0));
		EXPECT_EQ(convert_one(wrap(captured(spec), 0)).frames(), expected) << name;
	}
}

TEST(Segment, TakesNoEthernetAddressUnderMplsForAnIpHeader)
{
	naive::Bytes frame = {2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0x88, 0x47, 0, 2, 1, 64};

	// As an IP header, the destination would even give the right length.
	naive::append(frame, naive::Bytes{0x48, 0, 0, 106, 0, 1, 0, 0, 0, 1, 2, 3, 0x08, 0x06});
	naive::append(frame, naive::noise(92));
	expect_unchanged({frame}, Fate::Unknown);
}

TEST(Segment, LeavesNoBadChecksumInWhatItCallsRepaired)
{
	for (int version : {4, 6}) {
		const naive::Bytes echo = icmp_error(version == 4 ? 0x0800 : 0x8000, 1,
						     captured({.ip = {.version = version}}));
		naive::Bytes packet = echo;

		if (version == 4)
			naive::set16(packet, 16, 0);
		naive::set16(packet, version == 4 ? 36 : 56, 0x1234);
		const Converted result = convert_one(packet);
		EXPECT_EQ(result.frames(), Frames{echo});
		EXPECT_EQ(result.totals.of(Fate::Repaired), 1U);
	}

	constexpr uint8_t ospf = 89;
	const naive::Bytes datagram =
		naive::finished(with_payload({.protocol = IPPROTO_UDP}, 2000)).bytes;
	for (const naive::Bytes &frame :
	     {ip_packet({}, ospf, naive::noise(40)), naive::fragments(datagram, 1500, 1)[0],
	      ip_packet({}, IPPROTO_IPIP, naive::slice(datagram, 14, 100))}) {
		naive::Bytes packet = frame;

		naive::set16(packet, 24, 0);
		const Converted result = convert_one(packet);
		EXPECT_EQ(result.frames(), Frames{frame});
		EXPECT_NE(result.totals.text().find(" 0 repaired, 1 partly repaired"),
			  std::string::npos);
	}
}

TEST(Segment, CountsEveryFrameThatIsStillOverTheMtu)
{
	const naive::Bytes packet = captured(with_payload({}, 4000));
	naive::Bytes other = packet, trailed = naive::finished(with_payload({}, 1460)).bytes;
	naive::Bytes md5 = {1, 1, 19, 18};

	naive::set16(other, 12, 0x8906);
	trailed.push_back(0);
	md5.resize(20);

	const std::pair<Captured, Excess> cases[] = {
		{{naive::slice(packet, 0, 96), 1515 - 96}, Excess::Truncated},
		{{naive::slice(other, 0, 1515)}, Excess::Unknown},
		{{naive::slice(packet, 0, 3000)}, Excess::Unknown},
		{{captured(with_payload({.tcp = {.options = md5}}, 4000))}, Excess::Uncuttable},
		{{trailed}, Excess::Trailer},
	};
	for (const auto &[record, excess] : cases) {
		expect_unchanged(record, Fate::Oversized);
		EXPECT_EQ(convert(capture_file({record})).totals.excesses[excess], 1U);
	}
	expect_unchanged({naive::slice(other, 0, 1514)}, Fate::Unknown);
}

} // namespace
} // namespace wirenic::test
