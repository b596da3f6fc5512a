// SPDX-License-Identifier: GPL-2.0
// Coalescing, frame by frame and by the fast path.
#include <functional>
#include <random>

#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

using Counts = std::vector<uint32_t>;

constexpr gso_merge_mode modes[] = {GSO_MERGE_EXACT, GSO_MERGE_LRO};

const Spec flows[] = {
	{},
	{.ip = {.version = 6}},
	{.tcp = {.flags = ACK | PSH, .options = timestamps(7, 9)}},
	{.ip = {.version = 6, .tos = 2}, .tcp = {.options = timestamps(7, 9)}},
	{.tags = {CTAG}, .ip = {.df = false}, .tcp = {.flags = ACK | ECE}},
	{.ip = {.version = 6, .extensions = {{IPPROTO_HOPOPTS}, {IPPROTO_DSTOPTS}}}},
};

Frames frames_of(const std::vector<Spec> &specs)
{
	Frames frames;

	for (const Spec &spec : specs)
		frames.push_back(finished(spec).bytes);
	return frames;
}

Counts counts(const Frames &frames, gso_merge_mode mode, uint32_t rules = 0)
{
	Counts result;

	for (const Merged &packet : coalesce(frames, mode, rules))
		result.push_back(packet.frames);
	return result;
}

// Three frames of a flow, of which @change alters the last.
Frames with_last(const std::function<void(Spec &)> &change, const Spec &flow = flows[2])
{
	std::vector<Spec> specs = split(carrying(flow, 300), 100);

	change(specs.back());
	return frames_of(specs);
}

TEST(Merge, RebuildsThePacketThatWasSegmented)
{
	for (const gso_merge_mode mode : modes) {
		for (const Spec &flow : flows) {
			for (const uint32_t mss : {1, 333, 1448}) {
				const Spec spec = carrying(flow, 9 * mss + 1, mss);
				const Packet packet = offloaded(spec);
				const Merged whole{packet.bytes, 10, mss, packet.request.csum_start,
						   spec.ip.version == 6};
				std::vector<Merged> merged = coalesce(segments(spec, mss), mode);

				ASSERT_EQ(merged.size(), 1U);
				ASSERT_TRUE(same_frames({merged[0].bytes}, {whole.bytes}));
				ASSERT_TRUE(merged[0] == whole);
			}
		}
	}
}

TEST(Merge, RemembersAFixedIdAndCwr)
{
	const Spec spec = carrying({.tcp = {.flags = ACK | CWR}, .fixed_id = true}, 500, 100);
	const std::vector<Merged> merged = coalesce(segments(spec, 100), GSO_MERGE_EXACT);

	ASSERT_EQ(merged.size(), 1U);
	EXPECT_TRUE(merged[0].fixed_id);
	EXPECT_TRUE(merged[0].cwr);
	EXPECT_TRUE(same_frames({merged[0].bytes}, {offloaded(spec).bytes}));
}

TEST(Merge, EachRuleForCwr)
{
	std::vector<Spec> specs = split(carrying({}, 500), 100);

	specs[1].tcp.flags = specs[2].tcp.flags = ACK | CWR;
	for (const gso_merge_mode mode : modes) {
		EXPECT_EQ(counts(frames_of(specs), mode), (Counts{1, 1, 3}));
		EXPECT_EQ(counts(frames_of(specs), mode, GSO_RULE_CWR_ALONE), (Counts{1, 1, 1, 2}));
		EXPECT_EQ(counts(frames_of(specs), mode, GSO_RULE_CWR_RUNS), (Counts{1, 2, 2}));
	}
}

TEST(Merge, AFixedIdWithoutDfOnlyByRule)
{
	const Frames frames = segments(carrying({.ip = {.df = false}, .fixed_id = true}, 200), 100);

	EXPECT_EQ(counts(frames, GSO_MERGE_EXACT), (Counts{1, 1}));
	EXPECT_EQ(counts(frames, GSO_MERGE_EXACT, GSO_RULE_FIXED_ID_WITHOUT_DF), Counts{2});
}

TEST(Merge, NeverAcrossTheseChanges)
{
	const std::function<void(Spec &)> changes[] = {
		[](Spec &spec) { spec.tcp.seq++; },
		[](Spec &spec) { spec.tcp.seq -= 100; },
		[](Spec &spec) { spec.source_port++; },
		[](Spec &spec) { spec.ip.ttl--; },
		[](Spec &spec) { spec.ip.tos = 3; },
		[](Spec &spec) { spec.ip.version ^= 4 ^ 6; },
		[](Spec &spec) { spec.tags = {CTAG}; },
		[](Spec &spec) { spec.tcp.flags |= SYN; },
		[](Spec &spec) { spec.tcp.flags |= RST; },
		[](Spec &spec) { spec.tcp.flags |= URG; },
		[](Spec &spec) { spec.tcp.flags |= ECE; },
		[](Spec &spec) { spec.tcp.flags |= CWR; },
		[](Spec &spec) { spec.tcp.options = {}; },
		[](Spec &spec) { spec.tcp.options[2] = 5; },
		[](Spec &spec) { spec.tcp.options = timestamps(6, 9); },
		[](Spec &spec) { spec.tcp.ack--; },
		[](Spec &spec) { spec.payload = {}; },
		[](Spec &spec) { spec.protocol = IPPROTO_UDP; },
	};

	for (const gso_merge_mode mode : modes)
		for (const Spec &flow : {flows[2], flows[3]})
			for (const auto &change : changes)
				EXPECT_EQ(counts(with_last(change, flow), mode), (Counts{2, 1}))
					<< "change " << &change - changes << ", mode " << mode;
}

TEST(Merge, OnlyLroAcrossThese)
{
	const std::function<void(Spec &)> changes[] = {
		[](Spec &spec) { spec.payload = noise(101); },
		[](Spec &spec) { spec.ip.id += 5; },
		[](Spec &spec) { spec.ip.id--; },
		[](Spec &spec) { spec.tcp.ack++; },
		[](Spec &spec) { spec.tcp.window++; },
		[](Spec &spec) { spec.tcp.options = timestamps(8, 10); },
	};

	for (const auto &change : changes) {
		SCOPED_TRACE(&change - changes);
		EXPECT_EQ(counts(with_last(change), GSO_MERGE_EXACT), (Counts{2, 1}));
		EXPECT_EQ(counts(with_last(change), GSO_MERGE_LRO), Counts{3});
	}
}

TEST(Merge, LroKeepsTheNewestAckWindowAndTimestamp)
{
	const auto advance = [](Spec &spec) {
		spec.tcp.ack += 1000;
		spec.tcp.window = 77;
		spec.tcp.options = timestamps(8, 10);
	};
	Spec whole = carrying(flows[2], 300, 100);

	advance(whole);
	EXPECT_TRUE(same_frames({coalesce(with_last(advance), GSO_MERGE_LRO)[0].bytes},
				{offloaded(whole).bytes}));
}

TEST(Merge, AShortFrameOrAPushEndsThePacket)
{
	std::vector<Spec> specs = split(carrying({}, 400), 100);

	specs[1].tcp.flags |= PSH;
	for (const gso_merge_mode mode : modes)
		EXPECT_EQ(counts(frames_of(specs), mode), (Counts{2, 2}));

	specs = split(carrying({}, 400), 100);
	specs[1].payload.pop_back();
	specs[2].tcp.seq--;
	specs[3].tcp.seq--;
	EXPECT_EQ(counts(frames_of(specs), GSO_MERGE_EXACT), (Counts{2, 2}));
	EXPECT_EQ(counts(frames_of(specs), GSO_MERGE_LRO), Counts{4});
}

// No field escapes both the comparison and the checksums.
TEST(Merge, NeverAFrameWithAFlippedBit)
{
	for (const gso_merge_mode mode : modes) {
		for (const Spec &flow : flows) {
			const Frames good = segments(carrying(flow, 20), 10);

			for (size_t bit = 0; bit < good[0].size() * 8; bit++) {
				for (const int which : {0, 1}) {
					Frames frames = good;

					frames[which][bit / 8] ^= 1 << bit % 8;
					ASSERT_EQ(counts(frames, mode), (Counts{1, 1})) << bit / 8;
				}
			}
		}
	}
}

// It verifies as 0x0000 does, which is what segmenting would give back.
TEST(Merge, OnlyLroTakesAChecksumOfAllOnes)
{
	std::vector<Spec> specs = split(carrying({}, 200), 100);

	set16(specs[1].payload, 0, 0);
	set16(specs[1].payload, 0, get16(finished(specs[1]).bytes, 34 + 16));

	Frames frames = frames_of(specs);

	EXPECT_EQ(counts(frames, GSO_MERGE_EXACT), Counts{2});
	set16(frames[1], 34 + 16, 0xffff);
	EXPECT_EQ(counts(frames, GSO_MERGE_EXACT), (Counts{1, 1}));
	EXPECT_EQ(counts(frames, GSO_MERGE_LRO), Counts{2});
}

TEST(Merge, StrictLroOnlyAcrossAckAndWindow)
{
	const auto strictly = [](const std::function<void(Spec &)> &change) {
		return counts(with_last(change), GSO_MERGE_LRO, GSO_RULE_STRICT_LRO);
	};

	EXPECT_EQ(strictly([](Spec &spec) { spec.tcp.ack++; }), Counts{3});
	EXPECT_EQ(strictly([](Spec &spec) { spec.tcp.window++; }), Counts{3});
	EXPECT_EQ(strictly([](Spec &spec) { spec.payload = noise(101); }), (Counts{2, 1}));
	EXPECT_EQ(strictly([](Spec &spec) { spec.ip.id--; }), (Counts{2, 1}));
	EXPECT_EQ(strictly([](Spec &spec) { spec.tcp.options = timestamps(8, 9); }),
		  (Counts{2, 1}));
}

TEST(Merge, OnlyTcpInOneTunnelAtMostWithoutOptionsOrARoute)
{
	const Spec specs[] = {
		{.protocol = IPPROTO_UDP},
		{.tunnels = {{Encap::vxlan}}, .protocol = IPPROTO_UDP},
		{.tunnels = {{Encap::ip}, {Encap::ip}}},
		{.ip = {.options = {1, 1, 1, 1}}},
		{.tunnels = {{Encap::gre, {.options = {1, 1, 1, 1}}}}},
		{.ip = {.version = 6, .extensions = {{IPPROTO_ROUTING, 24}}}},
	};

	for (const Spec &spec : specs)
		EXPECT_EQ(counts(segments(carrying(spec, 200), 100), GSO_MERGE_EXACT),
			  (Counts{1, 1}))
			<< &spec - specs;
}

// Every kind, with either version on each side, and with a checksum and options or without.
std::vector<Spec> tunnelled_flows()
{
	std::vector<Spec> specs;

	for (const Encap encap :
	     {Encap::ip, Encap::gre, Encap::gretap, Encap::vxlan, Encap::geneve}) {
		for (int variant = 0; variant < 16; variant++) {
			Tunnel tunnel{encap, {.version = variant & 1 ? 6 : 4, .id = 7}};

			tunnel.csum = variant & 2 && encap != Encap::ip;
			if (variant & 4 && encap != Encap::ip && encap != Encap::vxlan)
				tunnel.extra = 4;
			if (variant & 4 && (encap == Encap::gretap || encap == Encap::vxlan))
				tunnel.inner_tags = {CTAG};
			if (variant & 4 && variant & 1)
				tunnel.ip.extensions = {{IPPROTO_DSTOPTS}};
			specs.push_back(
				{.tunnels = {tunnel}, .ip = {.version = variant & 8 ? 6 : 4}});
		}
	}
	return specs;
}

TEST(Merge, RebuildsATunnelsPacketWithEitherIdFixed)
{
	for (Spec spec : tunnelled_flows()) {
		for (int fixed = 0; fixed < 4; fixed++) {
			spec = carrying(spec, 1001, 100);
			spec.fixed_id = fixed & 1 && spec.ip.version == 4;
			spec.fixed_outer_id = fixed & 2 && spec.tunnels[0].ip.version == 4;

			const Frames frames = segments(spec, spec.mss);
			const auto merged =
				coalesce(frames, GSO_MERGE_EXACT, GSO_RULE_FIXED_OUTER_ID);
			uint32_t spared = 0;

			ASSERT_EQ(merged.size(), 1U);
			ASSERT_TRUE(same_frames({merged[0].bytes}, {offloaded(spec).bytes}));
			ASSERT_TRUE(same_frames(Cutter(merged[0].packet()).rest(), frames));
			ASSERT_TRUE(coalesce_runs({offloaded(spec)}, GSO_MERGE_EXACT, {}, spared,
						  GSO_RULE_FIXED_OUTER_ID) == merged);
			EXPECT_EQ(spared, 9U);
			EXPECT_EQ(counts(frames, GSO_MERGE_EXACT).size(),
				  spec.fixed_outer_id ? 11U : 1U);
		}
	}
}

TEST(Merge, LroTakesNoTunnelButIpInIp)
{
	for (const Spec &spec : tunnelled_flows())
		EXPECT_EQ(counts(segments(carrying(spec, 200), 100), GSO_MERGE_LRO).size(),
			  spec.tunnels[0].encap == Encap::ip ? 1U : 2U);
}

TEST(Merge, NeverAcrossAChangeOfTheTunnel)
{
	const std::function<void(Spec &)> changes[] = {
		[](Spec &spec) { spec.tunnels[0].ip.id++; },
		[](Spec &spec) { spec.tunnels[0].ip.id -= 2; },
		[](Spec &spec) { spec.tunnels[0].ip.tos = 3; },
		[](Spec &spec) { spec.tunnels[0].csum ^= true; },
		[](Spec &spec) { spec.ip.ttl--; },
	};

	for (const Encap encap : {Encap::gre, Encap::vxlan})
		for (const bool csum : {false, true})
			for (const auto &change : changes)
				EXPECT_EQ(
					counts(with_last(change, {.tunnels = {{encap, {}, csum}}}),
					       GSO_MERGE_EXACT, GSO_RULE_FIXED_OUTER_ID),
					(Counts{2, 1}))
					<< &change - changes;
}

TEST(Merge, NeverATunnelsFrameWithAFlippedBit)
{
	for (const Spec &flow : tunnelled_flows()) {
		const Frames good = segments(carrying(flow, 8), 4);

		for (size_t at = 0; at < good[0].size(); at++) {
			Frames frames = good;

			frames[at / 2 % 2][at] ^= 1 << at % 7;
			ASSERT_EQ(counts(frames, GSO_MERGE_EXACT), (Counts{1, 1})) << at;
		}
	}
}

TEST(Merge, UpToTheLastByteThatTheOutermostHeaderCanCount)
{
	for (const Spec &flow : {flows[0], flows[1], flows[4], tunnelled_flows().back()}) {
		const Packet empty = finished(flow);
		const uint32_t most = 65535 - (empty.payload - empty.levels[0].network);

		EXPECT_EQ(counts(segments(carrying(flow, most), 4000), GSO_MERGE_EXACT),
			  Counts{17});
		EXPECT_EQ(counts(segments(carrying(flow, most + 1), 4000), GSO_MERGE_EXACT),
			  (Counts{16, 1}));
	}
}

bool may_be_of(const Bytes &frame, const Bytes &packet, const gso_ports &ports = tunnel_ports)
{
	gso_merge_key frames_key{}, packets_key{};

	gso_merge_key_of(&frames_key, frame.data(), frame.size(), &ports);
	gso_merge_key_of(&packets_key, packet.data(), packet.size(), &tunnel_ports);
	return gso_merge_key_covers(&frames_key, &packets_key);
}

TEST(MergeKey, CoversAllThatMayBeOfTheFlow)
{
	std::vector<Spec> specs = tunnelled_flows();

	specs.insert(specs.end(), std::begin(flows), std::end(flows));
	for (const Spec &spec : specs) {
		const Packet packet = finished(carrying(spec, 2000));
		Spec changed = spec;

		changed.ip.ttl--;
		changed.ip.options = {1, 1, 1, 1};
		changed.ip.extensions = {{IPPROTO_DSTOPTS}};
		changed.tcp.flags = RST;
		EXPECT_TRUE(may_be_of(finished(changed).bytes, packet.bytes));
		EXPECT_TRUE(may_be_of(packet.bytes, packet.bytes, {}));
		for (const Bytes &fragment : fragments(packet.bytes, 1280, 1))
			EXPECT_TRUE(may_be_of(fragment, packet.bytes));
		for (size_t len = packet.levels[0].transport; len < packet.payload; len++)
			EXPECT_TRUE(may_be_of(slice(packet.bytes, 0, len), packet.bytes)) << len;

		changed.source_port++;
		EXPECT_FALSE(may_be_of(finished(changed).bytes, packet.bytes));
		changed = spec;
		changed.protocol = IPPROTO_UDP;
		EXPECT_FALSE(may_be_of(finished(changed).bytes, packet.bytes));
	}
}

TEST(MergeKey, TellsTenantsApart)
{
	for (const Tunnel &tunnel : {Tunnel{Encap::vxlan}, Tunnel{Encap::gre, {}, true, 4}}) {
		const Packet packet = finished({.tunnels = {tunnel}});
		Bytes other = packet.bytes;

		other[packet.levels[0].transport + (tunnel.encap == Encap::gre ? 11 : 14)]++;
		EXPECT_FALSE(may_be_of(other, packet.bytes));
	}
}

TEST(Merge, PaddingIsNotPayload)
{
	const Spec spec = carrying({}, 8, 3);
	Frames frames = segments(spec, spec.mss);
	Frames again;

	for (Bytes &frame : frames)
		append(frame, noise(60 - frame.size()));
	for (const Merged &merged : coalesce(frames, GSO_MERGE_EXACT))
		for (Bytes &frame : Cutter(merged.packet()).rest())
			again.push_back(slice(frame, 0, 14 + get16(frame, 16)));
	EXPECT_TRUE(same_frames(again, segments(spec, spec.mss)));
}

TEST(Merge, StopsBeforeTheIpLengthOverflows)
{
	for (const gso_merge_mode mode : modes) {
		for (const Spec &flow : flows) {
			const Frames frames = segments(carrying(flow, 200000), 1000);
			Frames again;

			EXPECT_EQ(counts(frames, mode), (Counts{65, 65, 65, 5}));
			for (const Merged &merged : coalesce(frames, mode))
				for (const Bytes &frame : Cutter(merged.packet()).rest())
					again.push_back(frame);
			EXPECT_TRUE(same_frames(again, frames));
		}
	}
}

TEST(Run, GivesWhatMergingEachFrameGives)
{
	const std::vector<Spec> others = all_specs(IPPROTO_TCP);
	const uint8_t flags[] = {ACK, ACK, ACK | PSH, ACK | CWR, ACK | FIN, ACK | URG};
	std::mt19937 random(2);
	uint32_t spared = 0, total = 0;

	for (int round = 0; round < 300; round++) {
		Spec spec = round % 5 ? flows[random() % std::size(flows)]
				      : others[round / 5 % others.size()];
		const gso_merge_mode mode = modes[round % 2];
		const uint32_t rules = random() % 32;
		std::vector<Packet> packets;
		Frames frames;

		for (int i = 0; i < 4; i++) {
			if (!i || random() % 3 == 0)
				spec.mss = 1 + random() % 3000;
			spec.payload =
				noise(spec.mss * (1 + random() % 20) + random() % 4 / 3, random());
			spec.tcp.flags = flags[random() % std::size(flags)];
			spec.fixed_id = spec.ip.version == 4 && random() % 4 == 0;
			spec.accurate_ecn = random() % 2;
			packets.push_back(offloaded(spec));
			for (const Spec &part : split(spec, spec.mss)) {
				frames.push_back(finished(part).bytes);
				spec.ip.id += !spec.fixed_id;
				for (Tunnel &tunnel : spec.tunnels)
					tunnel.ip.id++;
			}
			spec.tcp.seq += spec.payload.size();
		}
		total += frames.size();
		ASSERT_TRUE(coalesce_runs(packets, mode, {1001, 3}, spared, rules) ==
			    coalesce(frames, mode, rules))
			<< round;
	}
	EXPECT_GT(spared, total / 3);
}

TEST(Run, AWrongSeedIsNeverMerged)
{
	Packet packet = offloaded(carrying({}, 1000, 100));
	uint32_t spared = 0;

	packet.bytes[34 + 16]++;
	EXPECT_EQ(coalesce_runs({packet}, GSO_MERGE_LRO, {}, spared).size(), 10U);
}

TEST(Run, OnlyAfterAFrameOfTcp)
{
	Cutter tcp(offloaded(carrying({}, 1000, 100)));
	Cutter udp(offloaded(carrying({.protocol = IPPROTO_UDP}, 1000, 100)));

	EXPECT_EQ(gso_cut_run(&tcp.cut), 0U);
	tcp.next();
	udp.next();
	EXPECT_GE(gso_cut_run(&tcp.cut), 8U);
	EXPECT_EQ(gso_cut_run(&udp.cut), 0U);
}

} // namespace
