// SPDX-License-Identifier: GPL-2.0
// The formats of files, and damage to them.
#include <gtest/gtest.h>
#include <unistd.h>
#include <zlib.h>

#include "capture_file.hpp"
#include "capture_packets.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic::test {
namespace {

using naive::Spec;

constexpr uint16_t comment_option = 1, flags_option = 2, hash_option = 3, resolution_option = 9,
		   fcs_option = 13, offset_option = 14;

const Spec &large()
{
	static const Spec spec = with_payload({}, 4000);

	return spec;
}

Captured small()
{
	return {naive::finished(with_payload({}, 101)).bytes};
}

TEST(SegmentFile, ReadsEveryFormatAndLinkType)
{
	for (const Format &format : all_formats()) {
		for (int version : {4, 6}) {
			Spec spec = with_payload({.ip = {.version = version}}, 4000);
			uint64_t time = 1'700'000'000'123'456'000 + (format.nanoseconds ? 789 : 0);
			std::vector<Captured> expected;

			for (const naive::Bytes &frame : wire_frames(spec))
				expected.push_back({relinked(frame, format), 0, time});

			Converted result = convert(capture_file(
				{{relinked(captured(spec), format), 0, time}}, format));
			ASSERT_EQ(result.error, "");
			EXPECT_EQ(result.link_type, format.link_type);
			EXPECT_EQ(result.records, expected);
			EXPECT_EQ(result.totals.frames, 3U);
		}
	}
}

TEST(SegmentFile, GivesOtherPacketsAnEthernetHeaderOnRequest)
{
	Spec spec = with_payload({.ip = {.version = 6}}, 10);
	naive::Bytes frame = naive::finished(spec).bytes;
	SegmentOptions options;

	options.ethernet = true;
	for (uint32_t link_type : {raw, cooked, cooked2, loopback, ppp, cisco, nflog}) {
		size_t known_from = link_type == cooked || link_type == cooked2 ? 6 : 12;
		Converted result = convert(capture_file({{relinked(captured(spec), {link_type})},
							 {relinked(frame, {link_type})}},
							{link_type}),
					   options);

		EXPECT_EQ(result.link_type, ethernet);
		ASSERT_EQ(result.records.size(), 2U);
		for (const Captured &record : result.records)
			EXPECT_EQ(naive::slice(record.bytes, known_from),
				  naive::slice(frame, known_from));
	}
}

TEST(SegmentFile, KeepsAHugeOriginalLengthFromWrapping)
{
	const naive::Bytes packet = relinked(naive::finished(with_payload({}, 100)).bytes, {raw});
	const auto lost = static_cast<uint32_t>(UINT32_MAX - 4 - packet.size());
	SegmentOptions options;

	options.ethernet = true;
	const Converted result =
		convert(capture_file({{packet, lost}}, {.link_type = raw}), options);
	ASSERT_EQ(result.records.size(), 1U);
	EXPECT_EQ(result.records[0].bytes.size(), packet.size() + 14);
	EXPECT_EQ(result.records[0].bytes_lost, UINT32_MAX - packet.size() - 14);
}

TEST(SegmentFile, NamesTheDamagedPacketAndKeepsThoseBefore)
{
	Captured record{naive::finished(with_payload({}, 100)).bytes};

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

TEST(SegmentFile, OpensNoOutputForAFileThatItCannotRead)
{
	const std::pair<naive::Bytes, const char *> cases[] = {
		{naive::noise(1), "not a pcap or pcapng file"},
		{naive::noise(500), "not a pcap or pcapng file"},
		{capture_file({}, {wireless}), "802.11"},
		{capture_file({}, {wireless, true}), "802.11"},
		{capture_file({{naive::noise(50)}}, {wireless, true}), "802.11"},
		{{}, "it is empty"},
		{{0xfd, '7', 'z', 'X', 'Z', 0, 0, 4}, "packed with xz"},
	};

	for (const auto &[file, message] : cases) {
		Converted result = convert(file);

		EXPECT_NE(result.error.find(message), std::string::npos) << result.error;
		EXPECT_TRUE(result.file.empty());
	}
}

TEST(SegmentFile, JudgesAFileWithoutPacketsByItsInterfaces)
{
	Blocks blocks;

	blocks.section().interface(wireless);
	EXPECT_HAS(convert_piped(blocks.file).error, "802.11");
	EXPECT_HAS(convert(blocks.file, {}, "out.pcapng").error, "802.11");

	blocks.interface(raw).interface(ethernet);
	EXPECT_EQ(convert(blocks.file).link_type, raw);
	EXPECT_EQ(convert_piped(blocks.file).file, blocks.file);
}

// With the large packet as it was captured, or as its frames.
naive::Bytes mixed_file(bool cut)
{
	const naive::Bytes words = {'a', 'b', 'c'};
	Blocks blocks;

	for (bool big_endian : {false, true}) {
		blocks.section(big_endian, {{comment_option, words}})
			.interface(wireless, {}, 100)
			.other(secrets_block, naive::noise(40))
			.interface(ethernet, {{2, words}, {resolution_option, {0x8a}}}, 65535)
			.packet(0, {naive::noise(33), 900}, {{comment_option, words}})
			.other(names_block, naive::noise(12));

		// Outgoing, and with its checksum not ready.
		const BlockOption flags = {flags_option, blocks.numbers(4, {cut ? 2U : 0x202U})};
		Blocks::Options options = {{comment_option, words}, flags};
		if (!cut) {
			options.push_back({hash_option, naive::noise(5)});
			blocks.packet(1, {captured(large())}, options).other(0x40000bad, words);
		} else {
			for (const naive::Bytes &frame : wire_frames(large()))
				blocks.packet(1, {frame}, std::exchange(options, {flags}));
		}
		blocks.interface(raw)
			.packet(2, {relinked(small().bytes, {raw})})
			.other(0xbad, words);
	}
	return blocks.file;
}

TEST(SegmentFile, KeepsAllThatPcapngHolds)
{
	for (const char *name : {"out.pcapng", "OUT.PCAPNG", "out.pcap"}) {
		const Converted result = convert(mixed_file(false), {}, name);

		EXPECT_EQ(result.error, "");
		EXPECT_EQ(result.file, mixed_file(true));
		EXPECT_EQ(result.totals.misfit,
			  name == std::string("out.pcap") ? "several link types" : "");
		EXPECT_EQ(result.totals.annotations_dropped, 2U);
	}
	EXPECT_EQ(convert_piped(mixed_file(false)).file, mixed_file(true));
}

TEST(SegmentFile, KeepsSimpleAndObsoletePacketBlocks)
{
	const Captured snapped = {naive::noise(5001), 9};
	Blocks in, out;

	for (Blocks *blocks : {&in, &out})
		blocks->section(true)
			.interface(ethernet, {}, 5001)
			.interface(ethernet)
			.simple_packet(snapped);
	in.simple_packet({captured(large())}).packet(1, {captured(large())}, {}, obsolete_block);
	for (const naive::Bytes &frame : wire_frames(large()))
		out.simple_packet({frame});
	for (const naive::Bytes &frame : wire_frames(large()))
		out.packet(1, {frame}, {}, obsolete_block);
	EXPECT_EQ(convert(in.file, {}, "out.pcapng").file, out.file);
	EXPECT_EQ(convert(in.file).records.at(0), (Captured{snapped.bytes, 9, 0}));
}

// Only the snap length says where a simple block's packet ends, and a new link type lifts it.
TEST(SegmentFile, KeepsASnappedSimplePacketWhenItsLinkTypeChanges)
{
	constexpr uint32_t old_raw = 12;
	const Captured snapped = {naive::noise(8), 100, 0};
	SegmentOptions options;

	for (uint32_t link_type : {old_raw, uint32_t{cooked}}) {
		Blocks in, out;

		options.ethernet = link_type == cooked;
		in.section().interface(link_type, {}, 8).simple_packet(snapped);
		out.section().interface(options.ethernet ? ethernet : raw).packet(0, snapped);
		for (Blocks *blocks : {&in, &out})
			blocks->section().interface(ethernet, {}, 8).simple_packet(snapped);
		EXPECT_EQ(convert(in.file, options, "out.pcapng").file, out.file) << link_type;
	}
}

TEST(SegmentFile, WritesNoBlockThatItWouldRefuseToRead)
{
	constexpr size_t longest_block = 16 << 20, around_options = 36, option_len = 1 << 15;
	const Captured packet = {relinked(naive::finished(with_payload({}, 100)).bytes, {raw})};
	Blocks::Options comments(longest_block / option_len,
				 {comment_option, naive::Bytes(option_len - 4)});
	SegmentOptions options;

	comments.back().value.resize(option_len - 4 - around_options - packet.bytes.size());
	const naive::Bytes file =
		Blocks().section().interface(raw).packet(0, packet, comments).file;
	EXPECT_EQ(convert(file, options, "out.pcapng").error, "");

	options.ethernet = true;
	const Converted result = convert(file, options, "out.pcapng");
	EXPECT_HAS(result.error, "packet 1: its block would grow past 16 MB");
	EXPECT_EQ(result.file, Blocks().section().interface(ethernet).file);
}

TEST(SegmentFile, WritesPcapngFromPcap)
{
	const Format format = {ethernet, true, std::endian::native == std::endian::big, true};

	EXPECT_EQ(convert(capture_file({small()}), {}, "out.pcapng").file,
		  capture_file({small()}, format));
}

TEST(SegmentFile, WritesPcapWhereItFitsAndSaysWhatItLeftOut)
{
	Blocks blocks;
	auto at = [](uint64_t time) { return Captured{small().bytes, 0, time}; };

	blocks.section().interface(wireless).interface(ethernet, {}, 200);
	blocks.packet(1, at(1'500'001), {{comment_option, {'a'}}}).other(names_block, {0});
	blocks.section(true)
		.interface(ethernet,
			   {{resolution_option, {0x8a}}, {offset_option, blocks.numbers(8, {100})}})
		.interface(ethernet, {{resolution_option, {12}}})
		.interface(ethernet, {{resolution_option, {0xa8}}});
	blocks.packet(0, at(1536)).packet(1, at(2'123'456'789'999)).packet(2, at(7ULL << 38));

	const Converted result = convert(blocks.file);
	EXPECT_EQ(result.records, (std::vector{at(1'500'001'000), at(101'500'000'000),
					       at(2'123'456'789), at(1'750'000'000)}));
	EXPECT_HAS(result.totals.text(), "left out: 2 annotations");

	blocks.packet(0, at(1ULL << 43));
	EXPECT_HAS(convert(blocks.file).totals.misfit, "after 2105");
}

TEST(SegmentFile, SaysWhatToDoWhenAPipeChangesItsLinkType)
{
	Blocks blocks;
	SegmentOptions options;

	blocks.section().interface(ethernet).packet(0, small());
	blocks.interface(raw).packet(1, {relinked(small().bytes, {raw})});
	EXPECT_EQ(convert(blocks.file).file, blocks.file);
	EXPECT_HAS(convert_piped(blocks.file).error,
		   "packet 2: pcap cannot hold several link types (give --pcapng)");
	options.pcapng = true;
	EXPECT_EQ(convert_piped(blocks.file, options).file, blocks.file);

	options = {};
	options.ethernet = true;
	EXPECT_EQ(convert_piped(blocks.file, options).frames(), naive::Frames(2, small().bytes));
}

TEST(SegmentFile, ReadsTheRarerLinkHeaders)
{
	const std::pair<uint32_t, naive::Bytes> cases[] = {
		{loopback, {0x0f, 0, 8, 0}},
		{loopback, {0, 0, 0, 8}},
		{loopback, {0, 8, 0, 0}},
		{108, {0, 0, 0, 2}},
		{12, {}},
		{228, {}},
		{50, {0xff, 3, 0, 0x21}},
		{50, {0x0f, 0, 8, 0}},
		{51, {0x11, 0, 0, 1, 0, 143, 0, 0x21}},
		{166, {1, 3, 0, 0x21}},
		{204, {1, 0xff, 3, 0, 0x21}},
	};

	for (const auto &[link_type, header] : cases) {
		naive::Bytes packet = header, frame = header;

		naive::append(packet, naive::slice(captured(with_payload({}, 101)), 14));
		naive::append(frame, naive::slice(small().bytes, 14));
		EXPECT_EQ(convert(capture_file({{packet}}, {link_type})).frames(),
			  naive::Frames{frame})
			<< link_type;
	}
}

TEST(SegmentFile, ReadsTheModifiedPcapOfOldRouters)
{
	naive::Bytes file = capture_file({small()}, {.big_endian = true});

	naive::set32(file, 0, 0xa1b2cd34);
	file.insert(file.begin() + 40, 8, 1);
	EXPECT_EQ(convert(file).records, std::vector{small()});
}

TEST(SegmentFile, GivesEachFrameAnFcsIfTheCaptureHasThem)
{
	constexpr uint32_t ethernet_with_fcs = 0x24000001;
	auto with_fcs = [](naive::Bytes frame) {
		naive::put32(frame, __builtin_bswap32(crc32(0, frame.data(), frame.size())));
		return frame;
	};
	const Captured packet = {with_fcs(captured(large()))};
	naive::Frames expected;

	for (const naive::Bytes &frame : wire_frames(large()))
		expected.push_back(with_fcs(frame));
	for (const naive::Bytes &file : {capture_file({packet}, {ethernet_with_fcs}),
					 Blocks().section()
						 .interface(ethernet, {{fcs_option, {4}}})
						 .packet(0, {packet.bytes, 0, 1})
						 .file}) {
		const Converted result = convert(file);

		EXPECT_EQ(result.frames(), expected);
		EXPECT_EQ(result.link_type, ethernet_with_fcs);
		EXPECT_EQ(convert(result.file).totals.of(Fate::Finished), 3U);
	}

	expected[0].back() ^= 1;
	const Converted damaged = convert(capture_file({{expected[0]}}, {ethernet_with_fcs}));
	EXPECT_EQ(damaged.frames(), naive::Frames{expected[0]});
	EXPECT_EQ(damaged.totals.of(Fate::NotChecked), 1U);
}

TEST(SegmentFile, NamesTheDamageInABlock)
{
	const naive::Bytes start = Blocks().section(true).interface(ethernet).file;
	const naive::Bytes whole =
		Blocks().section(true).interface(ethernet).packet(0, small()).file;
	const std::tuple<size_t, uint32_t, const char *> cases[] = {
		{8, 0x12345678, "no byte order"},
		{12, 0x00020000, "version 2"},
		{start.size() + 4, 0, "claims 0 bytes"},
		{start.size() + 4, 0xfffffffc, "claims 4294967292 bytes"},
		{start.size() + 4, 41, "claims 41 bytes"},
		{start.size() + 4, 40, "two lengths differ"},
		{start.size() + 8, 1, "interface 1"},
		{start.size() + 20, 0xfffffff0, "too short"},
	};

	for (auto [at, value, message] : cases) {
		naive::Bytes file = whole;

		naive::set32(file, at, value);
		const Converted result = convert(file);
		EXPECT_HAS(result.error, message);
		EXPECT_TRUE(result.file.empty());
	}
	EXPECT_HAS(convert(Blocks().section().interface(ethernet, {{resolution_option, {20}}}).file)
			   .error,
		   "ticks");
}

TEST(SegmentFile, LeavesAnOldOutputAloneUntilItsFirstPacket)
{
	const Scratch scratch;
	const naive::Bytes precious = naive::noise(10);

	for (bool pcapng : {false, true}) {
		const naive::Bytes file = capture_file({small()}, {.pcapng = pcapng});
		const std::string input =
			scratch.write("in", naive::slice(file, 0, file.size() - 1));

		for (const char *name : {"out", "out.pcapng", "out.gz"}) {
			EXPECT_THROW(segment_file(input, scratch.write(name, precious), {}), Error);
			EXPECT_EQ(scratch.read(name), precious);
		}
		EXPECT_EQ(convert(capture_file({}, {raw, pcapng})).link_type, raw);
	}
}

TEST(SegmentFile, NeverOverwritesItsInput)
{
	const Scratch scratch;
	const std::string input = scratch.write("in", capture_file({{captured(large())}}));
	const std::string other = scratch.path / "other";

	EXPECT_THROW(segment_file(input, input, {}), UsageError);
	for (auto make_link : {link, symlink}) {
		ASSERT_EQ(make_link(input.c_str(), other.c_str()), 0);
		EXPECT_THROW(segment_file(input, other, {}), UsageError);
		unlink(other.c_str());
	}
	EXPECT_EQ(segment_file(input, other, {}).frames, 3U);
}

TEST(SegmentFile, ShowsProgressAndWipesIt)
{
	const Scratch scratch;
	File terminal = open_file(scratch.path / "terminal", "w");
	SegmentOptions options;

	options.terminal = terminal.get();
	options.quiet_time = {};
	convert(capture_file({small()}), options);
	terminal.reset();

	const naive::Bytes bytes = scratch.read("terminal");
	const std::string shown(bytes.begin(), bytes.end());
	EXPECT_TRUE(shown.starts_with("\rsegmenting: 0 packets, 0 MB, 100%\r")) << shown;
	EXPECT_TRUE(shown.ends_with("    \r")) << shown;
}

} // namespace
} // namespace wirenic::test
