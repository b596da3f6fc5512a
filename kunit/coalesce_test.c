// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>
#include <net/tcp.h>

#include "trial.h"

#define FRAMES	6

/* What forwarding to a device with no offload would make of the received skbs */
static struct sk_buff *segment_again(struct kunit *test)
{
	struct sk_buff *skb, *frame, *next;
	struct sk_buff_head frames;

	skb_queue_head_init(&frames);
	while ((skb = skb_dequeue(&received))) {
		unsigned int least = ETH_ZLEN - (skb_vlan_tag_present(skb) ? VLAN_HLEN : 0);

		if (!skb_is_gso(skb)) {
			skb_queue_tail(&frames, skb);
			continue;
		}
		skb_push(skb, ETH_HLEN);
		skb = oracle_finish(test, skb);
		skb_list_walk_safe(skb, frame, next) {
			KUNIT_EXPECT_EQ(test, __skb_put_padto(frame, least, false), 0);
			skb_pull(frame, ETH_HLEN);
			skb_queue_tail(&frames, frame);
		}
	}
	return list_of(&frames);
}

/* gro_test.c compares the rules for CWR with the kernel's. */
static bool cwr_splits(const struct packet *p)
{
	return __is_defined(HAVE_GSO_ACCECN) && p->tcp_flags & TCPHDR_CWR &&
	       !(__is_defined(HAVE_GRO_CWR_RUNS) && p->accurate_ecn);
}

enum way { AS_ONE_PACKET, OBSERVED, AS_FRAMES };

/* Audit keeps the driver from its short cut, which must not show. */
static void gro_hw_segments_back(struct kunit *test, enum way way)
{
	unsigned int mergeable = 0, merged_frames = 0;
	struct trial t = { test };

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	pair_set(test, sender, IFLA_WIRENIC_AUDIT, way == OBSERVED);
	for (; start_trial(&t, 2 * (WIRENIC_RX_LAYOUT_RANDOM + 1)); t.index++) {
		const struct comparison how = { t.p.seed, .any_ip_summed = true };
		struct sk_buff *skb;

		choose_headers(&t, IPPROTO_TCP);
		if (!(t.index % (2 * SHAPE_COUNT)))
			pair_set(test, receiver, IFLA_WIRENIC_RX_LAYOUT, t.variant);
		if (t.index % 8) {
			t.p.ip.extras = 0;
			t.p.tcp_flags &= ~TCPHDR_URG;
		}
		choose_segments(&t);
		t.p.payload_len += t.p.mss * (t.index % 32 == 1 ? 38 : 1);
		prepare(&t);
		skb = packet_skb(test, &t.p);
		pair_send(test, way == AS_FRAMES ? oracle_finish(test, skb) : skb);

		/* A padded frame does not start a packet. */
		if (t.index % 8 && t.p.payload + t.p.mss >= ETH_ZLEN && !cwr_splits(&t.p)) {
			KUNIT_EXPECT_EQ_MSG(test, skb_queue_len(&received), 1, "seed %u", t.p.seed);
			mergeable++;
		}
		skb_queue_walk(&received, skb)
			merged_frames += skb_shinfo(skb)->gso_segs;
		t.frames += assert_same_frames(test, oracle_finish(test, packet_skb(test, &t.p)),
					       segment_again(test), &how);
	}
	KUNIT_EXPECT_GE(test, pair_take(test, receiver, "rx_gro_hw_packets"), mergeable);
	EXPECT_COUNT(receiver, "rx_gro_hw_frames", merged_frames);
	EXPECT_COUNT(receiver, "rx_frames", t.frames);
	EXPECT_COUNT(sender, "tx_frames", t.frames);
}

static void gro_hw_of_large_packets(struct kunit *test)
{
	gro_hw_segments_back(test, AS_ONE_PACKET);
}

static void gro_hw_of_audited_packets(struct kunit *test)
{
	gro_hw_segments_back(test, OBSERVED);
}

static void gro_hw_of_single_frames(struct kunit *test)
{
	gro_hw_segments_back(test, AS_FRAMES);
}

static struct packet stream(u32 seed)
{
	struct packet p = {
		.seed = seed, .ip.v6 = seed % 2, .protocol = IPPROTO_TCP, .tcp_options = 3,
		.cut = SEGMENTS, .mss = 701, .payload_len = FRAMES * 701,
	};

	packet_write(&p);
	return p;
}

static void lro_cannot_be_undone(struct kunit *test)
{
	u32 seed;

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(LRO), true);
	for (seed = 0; seed < 2; seed++) {
		struct packet p = stream(seed);
		struct sk_buff *skb;

		pair_send(test, packet_skb(test, &p));
		skb = pair_receive_one(test);
		/* Merging restores even the lengths, and the seed in the checksum field. */
		EXPECT_HOLDS(test, skb, p.bytes + ETH_HLEN, p.len - ETH_HLEN);
		KUNIT_EXPECT_EQ(test, skb_shinfo(skb)->gso_size, p.mss);
		KUNIT_EXPECT_EQ(test, skb_shinfo(skb)->gso_segs, FRAMES);
		KUNIT_EXPECT_EQ(test, skb_shinfo(skb)->gso_type, 0);
		KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_UNNECESSARY);
	}
	EXPECT_COUNT(receiver, "rx_lro_packets", 2);
	EXPECT_COUNT(receiver, "rx_lro_frames", 2 * FRAMES);
}

/* Returns how many frames came with a wrong payload. None may be merged, or vouched for. */
static unsigned int take_spoiled(struct kunit *test, const struct packet *p)
{
	unsigned int offset = p->payload, spoiled = 0;
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&received))) {
		KUNIT_ASSERT_EQ(test, skb_linearize(keep(test, skb)), 0);
		skb_pull(skb, p->payload - ETH_HLEN);
		KUNIT_ASSERT_LE(test, offset + skb->len, p->len);
		if (memcmp(skb->data, p->bytes + offset, skb->len)) {
			KUNIT_EXPECT_FALSE(test, skb_is_gso(skb));
			KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_COMPLETE);
			spoiled++;
		}
		offset += skb->len;
	}
	KUNIT_EXPECT_EQ(test, offset, p->len);
	return spoiled;
}

static void bad_checksum_is_not_merged(struct kunit *test, u64 offload, const char *merged)
{
	unsigned int bad, i, spoiled = 0;

	pair_set_offloads(test, receiver, offload, true);
	for (bad = 0; bad < FRAMES; bad++) {
		struct packet p = stream(bad);
		struct sk_buff *frames = oracle_finish(test, packet_skb(test, &p)), *frame = frames;

		for (i = 0; i < bad; i++)
			frame = frame->next;
		frame->data[frame->len - 1] ^= 0x10;
		pair_send(test, frames);
		KUNIT_EXPECT_EQ(test, skb_queue_len(&received), bad % (FRAMES - 1) ? 3 : 2);
		KUNIT_EXPECT_EQ(test, take_spoiled(test, &p), 1);
	}
	pair_take(test, receiver, merged);

	pair_set(test, receiver, IFLA_WIRENIC_CORRUPT, 5);
	for (i = 0; i < 20; i++) {
		struct packet p = stream(i);

		pair_send(test, packet_skb(test, &p));
		spoiled += take_spoiled(test, &p);
	}
	KUNIT_EXPECT_GT(test, spoiled, 0);
	KUNIT_EXPECT_GT(test, pair_take(test, receiver, merged), 0);
}

static void gro_hw_merges_no_bad_checksum(struct kunit *test)
{
	bad_checksum_is_not_merged(test, WIRENIC_OFFLOAD(GRO_HW), "rx_gro_hw_packets");
}

static void lro_merges_no_bad_checksum(struct kunit *test)
{
	bad_checksum_is_not_merged(test, WIRENIC_OFFLOAD(LRO), "rx_lro_packets");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(gro_hw_of_large_packets),
	KUNIT_CASE(gro_hw_of_audited_packets),
	KUNIT_CASE(gro_hw_of_single_frames),
	KUNIT_CASE(lro_cannot_be_undone),
	KUNIT_CASE(gro_hw_merges_no_bad_checksum),
	KUNIT_CASE(lro_merges_no_bad_checksum),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("coalesce", cases);

kunit_test_suite(suite);
