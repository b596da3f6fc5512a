// SPDX-License-Identifier: GPL-2.0
// Inference from made-up sightings. selftests/drivers.sh has real ones.
#include <gtest/gtest.h>

#include "tools/wirenic/learn/infer.hpp"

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

TEST(Learn, WhatCannotBeImitatedIsListed)
{
	Nic nic = nic_of("new", "rx-fcs");

	nic.tso_max_size = 1000;
	nic.tso_max_segs = 24;
	EXPECT_EQ(profile_of(nic).not_imitated,
		  (Words{"rx-fcs on", "tso-max-size 1000", "tso_max_segs 24"}));
}

} // namespace
} // namespace wirenic
