// SPDX-License-Identifier: GPL-2.0
#include <linux/ethtool.h>
#include <linux/if_vlan.h>
#include <linux/rtnetlink.h>
#include <net/tcp.h>
#include <net/udp_tunnel.h>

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

/* Audit keeps the driver from its fast path, which must not show. */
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

/* As a tunnel device would announce them */
static void set_tunnel_ports(bool known)
{
	const struct udp_tunnel_nic_info *info = receiver->udp_tunnel_nic_info;
	struct udp_tunnel_info ports[] = {
		{ .port = htons(VXLAN_PORT) }, { .port = htons(GENEVE_PORT) }
	};
	unsigned int table;

	for (table = 0; table < ARRAY_SIZE(ports); table++)
		(known ? info->set_port : info->unset_port)(receiver, table, 0, &ports[table]);
}

static void gro_hw_of_tunnels(struct kunit *test)
{
	struct trial t = { test };

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	set_tunnel_ports(true);
	for (; start_trial(&t, 16); t.index++) {
		const struct comparison how = { t.p.seed, .any_ip_summed = true };
		bool as_frames = either(&t);
		struct sk_buff *skb;

		choose_headers(&t, IPPROTO_TCP);
		choose_tunnel(&t, VXLAN + t.index % IP_IN_IP);
		t.p.ip.extras &= t.p.ip.v6 ? ~EXTRA_REROUTE : 0;
		t.p.outer.extras &= t.p.outer.v6 ? ~EXTRA_REROUTE : 0;
		t.p.tcp_flags &= ~(TCPHDR_URG | TCPHDR_CWR);
		choose_segments(&t);
		t.p.fixed_outer_id &= !t.p.outer.v6;
		t.p.payload_len += 2 * t.p.mss;
		prepare(&t);
		skb = packet_skb(test, &t.p);
		pair_send(test, as_frames ? oracle_finish(test, skb) : skb);

		KUNIT_EXPECT_EQ_MSG(test, skb_queue_len(&received), 1, "seed %u", t.p.seed);
		t.frames += assert_same_frames(test, oracle_finish(test, packet_skb(test, &t.p)),
					       segment_again(test), &how);
	}
	set_tunnel_ports(false);
	EXPECT_COUNT(receiver, "rx_gro_hw_packets", t.index);
	EXPECT_COUNT(receiver, "rx_gro_hw_frames", t.frames);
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

/* The first frame of each flow, and then the second. Returns how many skbs arrive. */
static unsigned int send_in_turns(struct kunit *test, unsigned int flows)
{
	struct sk_buff_head firsts, seconds;
	unsigned int count;
	u32 seed;

	skb_queue_head_init(&firsts);
	skb_queue_head_init(&seconds);
	for (seed = 0; seed < flows; seed++) {
		struct packet p = stream(seed);
		struct sk_buff *frames;

		p.mss = 100;
		p.payload_len = 2 * p.mss;
		packet_write(&p);
		frames = oracle_finish(test, packet_skb(test, &p));
		skb_queue_tail(&seconds, frames->next);
		skb_queue_tail(&firsts, frames);
	}
	skb_queue_splice_tail(&seconds, &firsts);
	pair_send(test, list_of(&firsts));
	count = skb_queue_len(&received);
	skb_queue_purge(&received);
	return count;
}

/* Returns the size that it had. */
static u32 resize_tx_ring(struct kunit *test, u32 size)
{
	struct kernel_ethtool_ringparam more = {};
	struct ethtool_ringparam ring = {};
	int err;

	rtnl_lock();
	sender->ethtool_ops->get_ringparam(sender, &ring, &more, NULL);
	swap(ring.tx_pending, size);
	err = sender->ethtool_ops->set_ringparam(sender, &ring, &more, NULL);
	rtnl_unlock();
	KUNIT_ASSERT_EQ(test, err, 0);
	return size;
}

static void flows_stay_open_up_to_the_limit(struct kunit *test)
{
	const unsigned int limit = 512;
	u32 ring = resize_tx_ring(test, 4 * limit);

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	KUNIT_EXPECT_EQ(test, send_in_turns(test, limit), limit);
	/* Each makes room for itself by sending on the one that is needed next. */
	KUNIT_EXPECT_EQ(test, send_in_turns(test, limit + 1), 2 * (limit + 1));
	EXPECT_COUNT(receiver, "rx_gro_hw_packets", limit);
	resize_tx_ring(test, ring);
}

static void other_traffic_cannot_keep_a_flow_open(struct kunit *test)
{
	struct packet udp = {
		.protocol = IPPROTO_UDP, .cut = SEGMENTS, .mss = 20, .payload_len = 64 * 20,
	};
	struct sk_buff_head burst;
	struct packet tcp = stream(0);
	unsigned int i;

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	skb_queue_head_init(&burst);
	skb_queue_tail(&burst, packet_skb(test, &tcp));
	packet_write(&udp);
	for (i = 0; i < 66; i++)
		skb_queue_tail(&burst, packet_skb(test, &udp));
	pair_send(test, list_of(&burst));

	KUNIT_ASSERT_EQ(test, skb_queue_len(&received), 1 + 66 * 64);
	KUNIT_EXPECT_FALSE(test, skb_is_gso(skb_peek(&received)));
	KUNIT_EXPECT_FALSE(test, skb_is_gso(skb_peek_tail(&received)));
	skb_queue_purge(&received);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(gro_hw_of_large_packets),
	KUNIT_CASE(gro_hw_of_audited_packets),
	KUNIT_CASE(gro_hw_of_single_frames),
	KUNIT_CASE(gro_hw_of_tunnels),
	KUNIT_CASE(flows_stay_open_up_to_the_limit),
	KUNIT_CASE(other_traffic_cannot_keep_a_flow_open),
	KUNIT_CASE(lro_cannot_be_undone),
	KUNIT_CASE(gro_hw_merges_no_bad_checksum),
	KUNIT_CASE(lro_merges_no_bad_checksum),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("coalesce", cases);

kunit_test_suite(suite);
