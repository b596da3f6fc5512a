// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>
#include <netinet/ip.h>
#include <unistd.h>

#include <algorithm>

#include "capture_file.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic::test {
namespace {

using naive::Frames;
using naive::Spec;

Spec with_payload(Spec spec, size_t len)
{
	spec.payload = naive::noise(len);
	return spec;
}

// Like a packet from the stack, it has seeds for checksums.
naive::Bytes captured(Spec spec)
{
	spec.mss = 100;
	return naive::offloaded(spec).bytes;
}

Frames wire_frames(const Spec &spec, uint32_t mtu = 1500)
{
	naive::Packet packet = naive::finished(with_payload(spec, 0));

	return naive::segments(spec, mtu + packet.levels[0].network - packet.payload);
}

// Not those with an IPv4 source route, which hides the pseudo-header's address.
std::vector<Spec> known_specs(uint8_t protocol)
{
	std::vector<Spec> specs = naive::all_specs(protocol);

	std::erase_if(specs, [](const Spec &spec) {
		return std::ranges::count(spec.ip.options, IPOPT_LSRR) > 0;
	});
	return specs;
}

Converted convert_one(const naive::Bytes &packet, const SegmentOptions &options = {})
{
	return convert(capture_file({{packet}}), options);
}

void expect_unchanged(const Record &record, Fate fate)
{
	Converted result = convert(capture_file({record}));

	EXPECT_EQ(result.records, std::vector{record});
	EXPECT_EQ(result.totals.of(fate), 1U);
}

TEST(Segment, ReadsEveryFormatAndLinkType)
{
	for (const Format &format : all_formats()) {
		for (int version : {4, 6}) {
			Spec spec = with_payload({.ip = {.version = version}}, 4000);
			uint64_t time = 1'700'000'000'123'456'000 + (format.nanoseconds ? 789 : 0);
			std::vector<Record> expected;

			for (const naive::Bytes &frame : wire_frames(spec))
				expected.push_back({relinked(frame, format.link_type), 0, time});

			Converted result = convert(capture_file(
				{{relinked(captured(spec), format.link_type), 0, time}}, format));
			ASSERT_EQ(result.error, "");
			EXPECT_EQ(result.link_type, format.link_type);
			EXPECT_EQ(result.records, expected);
			EXPECT_EQ(result.totals.frames, 3U);
		}
	}
}

TEST(Segment, GivesCookedAndRawPacketsAnEthernetHeaderOnRequest)
{
	Spec spec = with_payload({.ip = {.version = 6}}, 10);
	naive::Bytes frame = naive::finished(spec).bytes;
	SegmentOptions options;

	options.ethernet = true;
	for (uint32_t link_type : {raw, cooked, cooked2}) {
		size_t known_from = link_type == raw ? 12 : 6;
		Converted result = convert(capture_file({{relinked(captured(spec), link_type)},
							 {relinked(frame, link_type)}},
							{link_type}),
					   options);

		EXPECT_EQ(result.link_type, ethernet);
		ASSERT_EQ(result.records.size(), 2U);
		for (const Record &record : result.records)
			EXPECT_EQ(naive::slice(record.bytes, known_from),
				  naive::slice(frame, known_from));
	}
}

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
		Spec udp = {.protocol = IPPROTO_UDP,
			    .payload = naive::slice(about, 14, quoted_len)};
		naive::Bytes frame = naive::finished(udp).bytes;

		// The two headers are equally long.
		frame[14 + 9] = IPPROTO_ICMP;
		naive::set16(frame, 14 + 10, 0);
		naive::set16(frame, 14 + 10, ~naive::sum(naive::slice(frame, 14, 20)));
		naive::set32(frame, 34, 0x03030000);
		naive::set32(frame, 38, 0);
		naive::finish_checksum(frame, 34, 36);
		return frame;
	};
	Spec spec = with_payload({.protocol = IPPROTO_UDP}, 33);

	EXPECT_EQ(convert_one(unreachable(naive::offloaded(spec).bytes)).frames(),
		  Frames{unreachable(naive::finished(spec).bytes)});
	expect_unchanged({unreachable(naive::offloaded(spec).bytes, 28)}, Fate::Finished);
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
	naive::Bytes packet = captured(with_payload({}, 4000));
	naive::Bytes arp = naive::slice(packet, 0, 42), short_tcp = packet;

	naive::set16(arp, 12, 0x0806);
	short_tcp[14 + 20 + 12] = 0x10;
	expect_unchanged({naive::slice(packet, 0, 96), static_cast<uint32_t>(packet.size() - 96)},
			 Fate::Truncated);
	expect_unchanged({arp}, Fate::Unknown);
	expect_unchanged({short_tcp}, Fate::Unknown);
	expect_unchanged({naive::slice(packet, 0, 3000)}, Fate::Unknown);
	expect_unchanged({naive::slice(packet, 0, 5)}, Fate::Unknown);
	expect_unchanged({}, Fate::Unknown);
	expect_unchanged({captured({.ip = {.options = {IPOPT_LSRR, 7, 4, 192, 0, 2, 9, 0}}})},
			 Fate::Unknown);
	expect_unchanged({captured(with_payload({.tcp = {.flags = naive::SYN}}, 4000))},
			 Fate::Oversized);
}

TEST(Segment, KeepsAHugeOriginalLengthFromWrapping)
{
	const naive::Bytes packet = relinked(naive::finished(with_payload({}, 100)).bytes, raw);
	const auto lost = static_cast<uint32_t>(UINT32_MAX - 4 - packet.size());
	SegmentOptions options;

	options.ethernet = true;
	const Converted result =
		convert(capture_file({{packet, lost}}, {.link_type = raw}), options);
	ASSERT_EQ(result.records.size(), 1U);
	EXPECT_EQ(result.records[0].bytes.size(), packet.size() + 14);
	EXPECT_EQ(result.records[0].bytes_lost, UINT32_MAX - packet.size() - 14);
}

TEST(Segment, NamesTheDamagedPacketAndKeepsThoseBefore)
{
	Record record{naive::finished(with_payload({}, 100)).bytes};

	for (bool pcapng : {false, true}) {
		naive::Bytes file = capture_file({record, record, record}, {.pcapng = pcapng});
		size_t third = capture_file({record, record}, {.pcapng = pcapng}).size();
		naive::Bytes absurd_length = file;

		naive::set32(absurd_length, third + (pcapng ? 4 : 8), 0x7c7c7c7c);
		for (const naive::Bytes &damaged :
		     {naive::slice(file, 0, file.size() - 9), naive::slice(file, 0, third + 5),
		      absurd_length}) {
			Converted result = convert(damaged);

			EXPECT_TRUE(result.error.starts_with("packet 3: ")) << result.error;
			EXPECT_EQ(result.records, (std::vector{record, record}));
		}
	}
}

TEST(Segment, OpensNoOutputForAFileThatItCannotRead)
{
	constexpr uint32_t wireless = 105;
	const std::pair<naive::Bytes, const char *> cases[] = {
		{naive::noise(1), "not a pcap or pcapng file"},
		{naive::noise(500), "not a pcap or pcapng file"},
		{capture_file({}, {wireless}), "802.11"},
	};

	for (const auto &[file, message] : cases) {
		Converted result = convert(file);

		EXPECT_NE(result.error.find(message), std::string::npos) << result.error;
		EXPECT_TRUE(result.file.empty());
	}
}

class SegmentFile : public testing::Test {
protected:
	void SetUp() override
	{
		File file = open_file(input, "w");

		ASSERT_EQ(std::fwrite(contents.data(), contents.size(), 1, file.get()), 1U);
	}

	void TearDown() override
	{
		unlink(input.c_str());
		unlink(other.c_str());
	}

	const naive::Bytes contents = capture_file({{captured(with_payload({}, 4000))}});
	const std::string input = testing::TempDir() + "/wirenic-" + std::to_string(getpid());
	const std::string other = input + "-other";
};

TEST_F(SegmentFile, NeverOverwritesItsInput)
{
	EXPECT_THROW(segment_file(input, input, {}), UsageError);
	for (auto make_link : {link, symlink}) {
		ASSERT_EQ(make_link(input.c_str(), other.c_str()), 0);
		EXPECT_THROW(segment_file(input, other, {}), UsageError);
		unlink(other.c_str());
	}
	EXPECT_EQ(segment_file(input, other, {}).frames, 3U);
}

TEST_F(SegmentFile, ReportsAFullDisk)
{
	EXPECT_THROW(segment_file(input, "/dev/full", {}), Error);
}

} // namespace
} // namespace wirenic::test
