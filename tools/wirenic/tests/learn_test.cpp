// SPDX-License-Identifier: GPL-2.0
// Profiles from made-up answers and sightings. selftests/drivers.sh has real ones.
#include <gtest/gtest.h>

#include <linux/net_tstamp.h>

#include "tools/wirenic/learn/describe.hpp"
#include "tools/wirenic/learn/infer.hpp"
#include "tools/wirenic/profiles/profiles.hpp"

namespace wirenic {
namespace {

Sighting whole(uint16_t len, bool small = false, uint64_t count = 10)
{
	Sighting frame{{}, count};

	frame.len = frame.head = len;
	frame.small = small;
	frame.align = 14;
	frame.kind = SHAPE_TCP;
	frame.headers = 54;
	frame.csum = SHAPE_UNNECESSARY;
	frame.offered_to_gro = true;
	return frame;
}

Sighting chained(uint16_t len, uint16_t head, uint16_t piece = 0)
{
	Sighting frame = whole(len, true);

	frame.head = head;
	frame.pieces = piece ? 2 : 1;
	frame.piece = piece ? piece : len - head;
	return frame;
}

Nic nic_of(const char *driver, const char *features = "rx-gro rx-checksum")
{
	Nic nic;

	nic.driver = driver;
	nic.mtu = 1500;
	nic.is_up = true;
	nic.features = split(features);
	return nic;
}

// Such as "rx-head 128 observed".
std::string learnt(const Nic &nic, const Sightings &sightings, const char *names)
{
	ProfileFile profile = profile_of(nic);
	Words words;

	infer(sightings, nic.mtu, profile);
	for (const std::string &name : split(names)) {
		const Key *key = keys_named(name).front();

		words.insert(words.end(),
			     {name, key->format(profile.values.at(key)),
			      origin_names.at(static_cast<size_t>(profile.origins.at(key)))});
	}
	return join(words);
}

TEST(Learn, SilenceLeavesWhatIsKnownOfTheDriverAssumed)
{
	EXPECT_EQ(learnt(nic_of("gve"), {}, "rx-layout xdp-half-queues gro tx-tcp-segmentation"),
		  "rx-layout paged assumed xdp-half-queues on assumed gro on read "
		  "tx-tcp-segmentation off read");
}

TEST(Learn, ShortFramesSayNothingOfLongOnes)
{
	EXPECT_EQ(learnt(nic_of("gve"), {whole(60, true), whole(90, true)},
			 "rx-layout rx-copybreak rx-csum"),
		  "rx-layout paged assumed rx-copybreak 256 assumed rx-csum unnecessary observed");
	EXPECT_EQ(learnt(nic_of("new"), {whole(300)}, "rx-layout rx-copybreak"),
		  "rx-layout linear assumed rx-copybreak 0 assumed");
}

TEST(Learn, AThresholdBetweenTwoSizesIsTheDriversOrElseTheLower)
{
	const Sightings seen{whole(200, true), whole(300), whole(1514)};

	EXPECT_EQ(learnt(nic_of("e1000e"), seen, "rx-copybreak"), "rx-copybreak 255 observed");
	EXPECT_EQ(learnt(nic_of("new"), seen, "rx-copybreak"), "rx-copybreak 200 observed");
}

TEST(Learn, WhatIsSeenOverrulesWhatIsAssumed)
{
	EXPECT_EQ(learnt(nic_of("gve"), {whole(66), whole(700)}, "rx-layout rx-chunk rx-copybreak"),
		  "rx-layout linear observed rx-chunk 0 observed rx-copybreak 0 observed");
}

TEST(Learn, AnOddBufferIsOutvoted)
{
	EXPECT_EQ(learnt(nic_of("new"),
			 {whole(900), chained(1300, 14), chained(1514, 14), whole(1514, false, 1)},
			 "rx-layout rx-linear"),
		  "rx-layout paged observed rx-linear 900 observed");
}

TEST(Learn, AHeadIsFixedOrFollowsTheHeaders)
{
	const char *names = "rx-layout rx-head rx-chunk rx-linear";

	EXPECT_EQ(learnt(nic_of("new"), {whole(200), chained(9000, 256, 4096)}, names),
		  "rx-layout paged observed rx-head 256 observed rx-chunk 4096 observed "
		  "rx-linear 0 observed");
	EXPECT_EQ(learnt(nic_of("new"), {whole(54), chained(1514, 54)}, names),
		  "rx-layout split observed rx-head 0 observed rx-chunk 0 observed "
		  "rx-linear 0 observed");
}

TEST(Learn, CoalescingIsDoubtedOnlyAfterManyFullFrames)
{
	const Nic nic = nic_of("new", "rx-lro");
	Sighting merged{{}, 1};

	merged.coalesced = true;
	EXPECT_EQ(learnt(nic, {whole(1514)}, "lro"), "lro on read");
	EXPECT_EQ(learnt(nic, {whole(1514, false, 100)}, "lro"), "lro off observed");
	EXPECT_EQ(learnt(nic, {whole(1514, false, 100), merged}, "lro"), "lro on read");
	EXPECT_EQ(learnt(nic, {merged}, "rx-csum"), "rx-csum unnecessary assumed");
}

TEST(Learn, WhatIsSeenAtAJumboMtuIsNotOverruledByTheAssumedLayout)
{
	Nic nic = nic_of("ixgbe");

	EXPECT_EQ(learnt(nic, {whole(1514)}, "rx-jumbo-mtu"), "rx-jumbo-mtu 1500 assumed");
	nic.mtu = 9000;
	EXPECT_EQ(learnt(nic, {}, "rx-jumbo-mtu"), "rx-jumbo-mtu 1500 assumed");
	EXPECT_EQ(learnt(nic, {whole(9014)}, "rx-jumbo-mtu"), "rx-jumbo-mtu 0 assumed");
}

TEST(Learn, VerifiedSctpSaysNothingOfTunnels)
{
	Sighting sctp = whole(200);

	sctp.kind = SHAPE_SCTP;
	EXPECT_EQ(learnt(nic_of("ena"), {sctp}, "rx-csum-plain rx-csum-sctp"),
		  "rx-csum-plain on assumed rx-csum-sctp on observed");
}

// Such as "yes read", for a member of a set.
std::string membership(const Nic &nic, const char *set, const char *member)
{
	ProfileFile profile = profile_of(nic);
	const Key *key = &key_named(set);
	const Value bit = key->parse(member);
	const bool read =
		profile.origins.at(key) == Origin::Read || profile.members_read[key] & bit;

	return (profile.value(set) & bit ? "yes" : "no") + std::string(read ? " read" : " assumed");
}

TEST(Learn, OnlyAClearAnswerProvesALack)
{
	Nic nic = nic_of("ixgbe");

	EXPECT_EQ(membership(nic, "lacks", "rules"), "no assumed");
	EXPECT_EQ(membership(nic, "lacks", "copybreak"), "yes assumed");
	nic.rules.answer = Answer::Unsupported;
	nic.copybreak_tunable = Answer::Given;
	EXPECT_EQ(membership(nic, "lacks", "rules"), "yes read");
	EXPECT_EQ(membership(nic, "lacks", "copybreak"), "no read");
	EXPECT_EQ(membership(nic, "lacks", "rss-symmetry"), "yes assumed");
	nic.is_up = false;
	EXPECT_EQ(membership(nic, "lacks", "rules"), "yes assumed");
}

TEST(Learn, SizesOfZeroProveNothingWhileTheLinkIsDown)
{
	Nic nic = nic_of("vmxnet3");

	nic.rss.answer = nic.rings.answer = nic.channels.answer = Answer::Given;
	EXPECT_EQ(membership(nic, "lacks", "rss-table"), "yes read");
	nic.is_up = false;
	EXPECT_EQ(membership(nic, "lacks", "rss"), "no read");
	EXPECT_EQ(membership(nic, "lacks", "rss-table"), "no assumed");
	EXPECT_EQ(learnt(nic, {}, "rx-ring-default max-queues"),
		  "rx-ring-default 1024 assumed max-queues 8 assumed");
}

TEST(Learn, WhatIsAssumedGivesWayToWhatIsRead)
{
	Nic nic = nic_of("bnxt_en");

	nic.rings = {.answer = Answer::Given, .tx = {8, 64}, .data_split = false};
	nic.stamps = {.rx_filters = 1 << HWTSTAMP_FILTER_PTP_V2_L2_EVENT};
	nic.rules.answer = Answer::Given;
	EXPECT_EQ(
		learnt(nic, {}, "tx-ring-default tx-ring-min rx-layout stamp-filters stamp-grants"),
		"tx-ring-default 8 read tx-ring-min 8 assumed rx-layout linear assumed "
		"stamp-filters v2-l2-event read stamp-grants none assumed");
	EXPECT_EQ(membership(nic, "lacks", "tx-hw-stamps"), "yes read");
	EXPECT_EQ(membership(nic, "rule-lacks", "any-location"), "yes read");
	EXPECT_EQ(membership(nic, "rule-lacks", "location"), "no assumed");
}

TEST(Learn, GveIsGqiUnlessItShowsASignOfDqo)
{
	const Nic gqi = nic_of("gve");
	Nic big = gqi, merging = gqi, coalescing = gqi;

	big.tso_max_size = 262143;
	merging.changeable_features = {"rx-lro"};
	coalescing.coalesce = Answer::Given;
	EXPECT_EQ(learnt(gqi, {}, "rx-csum"), "rx-csum complete assumed");
	EXPECT_EQ(profile_of(gqi).not_imitated, profile_named("gve-gqi").not_imitated);
	for (const Nic &dqo : {big, merging, coalescing})
		EXPECT_EQ(learnt(dqo, {}, "rx-csum"), "rx-csum unnecessary assumed");
}

TEST(Learn, XdpThatIsNotAdvertisedMayBeHidden)
{
	auto native_lacks = [](const char *driver, uint32_t queues, const char *features = "") {
		Nic nic = nic_of(driver, features);

		nic.channels = {.answer = Answer::Given, .combined = {queues, 8}};
		nic.xdp = Nic::Xdp{};
		return membership(nic, "xdp-lacks", "native");
	};

	EXPECT_EQ(native_lacks("ena", 8), "no assumed");
	EXPECT_EQ(native_lacks("ena", 4), "yes read");
	EXPECT_EQ(native_lacks("mlx5_core", 4, "rx-lro"), "no assumed");
	EXPECT_EQ(native_lacks("new", 8), "yes assumed");
	EXPECT_EQ(native_lacks("new", 4), "yes read");
}

TEST(Learn, AnAttachedProgramChangesWhatTheLinkShows)
{
	const char *names = "max-mtu xdp-max-mtu xdp-target-needs-prog";
	Nic nic = nic_of("ena");

	nic.max_mtu = 3400;
	nic.xdp = {.actions = Nic::Xdp::Basic | Nic::Xdp::Redirect | Nic::Xdp::Target};
	EXPECT_EQ(learnt(nic, {}, names),
		  "max-mtu 3400 read xdp-max-mtu 3498 assumed xdp-target-needs-prog off read");
	nic.has_native_program = true;
	EXPECT_EQ(learnt(nic, {}, names),
		  "max-mtu 9216 assumed xdp-max-mtu 3400 read xdp-target-needs-prog on assumed");
}

TEST(Learn, WhatCannotBeImitatedIsListed)
{
	Nic nic = nic_of("new", "rx-fcs");

	nic.min_mtu = nic.max_mtu = 0;
	nic.tso_max_size = 1000;
	nic.tso_max_segs = 24;
	nic.channels = {.answer = Answer::Given, .combined = {16, 256}};
	nic.rules = {.answer = Answer::Given, .locations = 20000};
	nic.rss = {.answer = Answer::Given, .entries = 2048, .key_size = 16};
	EXPECT_EQ(profile_of(nic).not_imitated,
		  (Words{"rx-fcs on", "min-mtu 0", "tso-max-size 1000", "max-queues 256",
			 "16 queues in use, which 'ethtool -L' gives a link", "max-rules 20000",
			 "rss-entries 2048", "rss-key-size 16"}));
	EXPECT_EQ(
		learnt(nic, {}, "max-mtu tso-max-segs max-queues rss-entries"),
		"max-mtu 65535 read tso-max-segs 24 read max-queues 128 read rss-entries 512 read");
}

} // namespace
} // namespace wirenic
