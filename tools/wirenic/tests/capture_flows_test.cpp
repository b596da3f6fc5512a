// SPDX-License-Identifier: GPL-2.0
// The size at which TCP is cut.
#include <gtest/gtest.h>

#include "capture_file.hpp"
#include "capture_packets.hpp"
#include "tools/wirenic/capture/recent.hpp"

namespace wirenic::test {
namespace {

using naive::Frames;
using naive::Spec;

Converted convert_all(const Frames &packets, const SegmentOptions &options = {})
{
	std::vector<Captured> records;

	for (const naive::Bytes &packet : packets)
		records.push_back({packet});
	return convert(capture_file(records), options);
}

// Sends the packet after the others, which must pass unchanged.
void expect_cut(Frames before, const Spec &spec, uint32_t size, Basis basis,
		const SegmentOptions &options = {})
{
	Frames expected = before;

	for (const naive::Bytes &frame : naive::segments(spec, size))
		expected.push_back(frame);
	before.push_back(captured(spec));

	const Converted result = convert_all(before, options);
	EXPECT_EQ(result.frames(), expected) << "not cut at " << size;
	EXPECT_EQ(result.totals.flows[basis], 1U) << result.totals.text();
}

Spec stream(int version = 4, size_t len = 5001)
{
	return with_payload({.ip = {.version = version}}, len);
}

TEST(SegmentSize, IsTheReceiversMssLessTheOptions)
{
	for (int version : {4, 6}) {
		Spec spec = stream(version);
		const Frames handshake = {syn(spec, 1400), syn_ack(spec, 1200)};

		expect_cut(handshake, spec, 1200, Basis::Handshake);
		spec.tcp.options = naive::timestamps(1, 2);
		expect_cut(handshake, spec, 1188, Basis::Handshake);
		naive::append(spec.tcp.options, naive::Bytes{1, 1, 5, 10, 0, 0, 0, 1, 0, 0, 0, 2});
		expect_cut(handshake, spec, 1176, Basis::Handshake);
		spec.ip.options = naive::Bytes(8, 1);
		spec.ip.extensions = {{IPPROTO_DSTOPTS}};
		expect_cut(handshake, spec, 1168, Basis::Handshake);
	}
}

TEST(SegmentSize, IsEachDirectionsOwn)
{
	const Spec spec = stream();
	const Converted result = convert_all(
		{syn(spec, 1300), syn_ack(spec, 900), reversed(captured(spec)), captured(spec)});

	EXPECT_EQ(result.records.at(2).bytes.size(), 54U + 1300);
	EXPECT_EQ(result.records.at(6).bytes.size(), 54U + 900);
	EXPECT_EQ(result.totals.flows[Basis::Handshake], 2U);
}

using Sizes = std::vector<size_t>;

// The sender's MSS is 700, and the receiver's 1460. The first two frames are their handshake.
Sizes sizes_past_headers(const Sizes &payloads)
{
	std::vector packets{syn(stream(), 700), syn_ack(stream(), 1460)};
	Sizes sizes;

	for (size_t payload : payloads)
		packets.push_back(captured(stream(4, payload)));
	for (const naive::Bytes &frame : convert_all(packets).frames())
		sizes.push_back(frame.size() - 54);
	return sizes;
}

TEST(SegmentSize, IsTheSendersOwnMssOnceItsPacketsShowThat)
{
	EXPECT_EQ(sizes_past_headers({1400, 1000, 2920}),
		  (Sizes{4, 4, 700, 700, 700, 300, 1460, 1460}));
}

TEST(SegmentSize, OnePacketThatFitsTheOtherMssByChanceChangesNothing)
{
	EXPECT_EQ(sizes_past_headers({1400, 1400, 1460}),
		  (Sizes{4, 4, 700, 700, 700, 700, 700, 700, 60}));
}

TEST(SegmentSize, FollowsAFlowIntoATunnel)
{
	const Spec spec = stream();

	for (const auto &[name, overhead, wrap] : all_wrappings())
		EXPECT_EQ(convert_all({wrap(syn_ack(spec, 1000), 0), wrap(captured(spec), 0)})
				  .records.at(1)
				  .bytes,
			  wrap(naive::segments(spec, 1000)[0], 0))
			<< name;
}

TEST(SegmentSize, FallsBackToTheMtuAndSaysSo)
{
	Spec spec = stream(), other = spec;

	other.source_port++;
	expect_cut({syn(other, 500), syn_ack(other, 500)}, spec, 1460, Basis::MtuAlone);
	expect_cut({syn(spec, 8960), syn_ack(spec, 8960)}, spec, 1460, Basis::MtuBelowMss);

	const std::string text =
		convert_all({captured(spec), captured(spec), captured(other)}).totals.text();
	EXPECT_NE(text.find("2 at the MTU for want of a handshake"), std::string::npos) << text;
}

TEST(SegmentSize, TakesOddHandshakesAsASenderWould)
{
	Spec spec = stream(), again = spec;

	again.tcp.seq++;
	expect_cut({syn_ack(spec, 0)}, spec, 536, Basis::Handshake);
	expect_cut({syn_ack(stream(6), 0)}, stream(6), 1220, Basis::Handshake);
	expect_cut({syn_ack(spec, 1)}, spec, 48, Basis::Handshake);
	// Before and after a router that clamps it.
	expect_cut({syn_ack(spec, 1400), syn_ack(spec, 1300), syn_ack(spec, 1400)}, spec, 1300,
		   Basis::Handshake);
	// The ports are used again.
	expect_cut({syn_ack(spec, 500), syn_ack(again, 1300)}, spec, 1300, Basis::Handshake);
	expect_cut({syn(spec, 1460), syn_ack(spec, 500), syn(again, 1460)}, spec, 1460,
		   Basis::MtuAlone);
}

TEST(SegmentSize, IsReadFromASynThatIsCutShort)
{
	Spec spec = stream();
	naive::Bytes packet = syn_ack(spec, 1000);

	packet[46] = 0xa0;
	EXPECT_EQ(
		convert(capture_file({{packet, 16}, {captured(spec)}})).records.at(1).bytes.size(),
		1054U);
}

TEST(SegmentSize, CutsWithinTheMtuButNotWhatAWireCarried)
{
	Spec spec = stream(4, 600);

	spec.tcp.options = naive::timestamps(1, 2);
	expect_cut({syn_ack(spec, 600)}, spec, 588, Basis::Handshake);
	// Its sender did not count the options.
	EXPECT_EQ(convert_all({syn_ack(spec, 600), naive::finished(spec).bytes})
			  .totals.of(Fate::Finished),
		  2U);
	EXPECT_EQ(convert_all({syn_ack(spec, 599), naive::finished(spec).bytes}).totals.frames, 3U);
}

TEST(SegmentSize, FollowsTooBig)
{
	for (int version : {4, 6}) {
		const Spec spec = stream(version);
		const naive::Bytes about = captured(spec), hello = syn_ack(spec, 1440);
		const uint32_t headers = version == 4 ? 40 : 60;

		expect_cut(
			{hello, too_big(1400, about), too_big(1300, about), too_big(1350, about)},
			spec, 1300 - headers, Basis::Icmp);
		expect_cut({syn_ack(spec, 1000), too_big(1300, about)}, spec, 1000,
			   Basis::Handshake);
		expect_cut({hello, too_big(0, about), too_big(1300, reversed(about))}, spec, 1440,
			   Basis::Handshake);
	}
	expect_cut({too_big(100, captured(stream()))}, stream(), 552 - 40, Basis::Icmp);
	expect_cut({too_big(1279, captured(stream(6)))}, stream(6), 1440, Basis::MtuAlone);

	Spec tunneled = stream();
	tunneled.tunnels = {{naive::Encap::vxlan}};
	expect_cut({too_big(1300, captured(tunneled))}, tunneled, 1300 - 50 - 40, Basis::Icmp);
}

TEST(SegmentSize, ForgetsTooBigAfterTenMinutes)
{
	const naive::Bytes packet = captured(stream(4, 1460));

	for (uint64_t seconds : {600, 601})
		EXPECT_EQ(convert(capture_file({{too_big(1300, packet), 0, 0},
						{packet, 0, seconds * billion}}))
				  .totals.frames,
			  seconds == 600 ? 3U : 2U);
}

TEST(SegmentSize, IsOverruledByTheOption)
{
	Spec spec = stream();
	SegmentOptions options;

	options.mss = 1200;
	spec.tcp.options = naive::timestamps(1, 2);
	expect_cut({}, spec, 1188, Basis::Option, options);
	expect_cut({syn_ack(spec, 500)}, spec, 1188, Basis::Option, options);
	expect_cut({too_big(1000, captured(spec))}, spec, 948, Basis::Icmp, options);
}

TEST(SegmentSize, ForgetsTheLongestIdleWhenTheTableIsFull)
{
	RecentTable<1, int> table(100);

	for (uint32_t key = 0; key < 1000; key++) {
		table[{key}] = key + 1;
		ASSERT_NE(table.find({0}), nullptr);
	}
	EXPECT_EQ(table.forgotten(), 900U);
	EXPECT_EQ(table.find({900}), nullptr);
	EXPECT_EQ(table[{901}], 902);
}

} // namespace
} // namespace wirenic::test
