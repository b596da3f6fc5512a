// SPDX-License-Identifier: GPL-2.0
/*
 * The differential test: seeded random packets cross the pair, and must arrive
 * as the frames that the kernel's software path makes of them.
 */
#include <linux/ethtool.h>
#include <linux/udp.h>

#include "trial.h"

static void segments(struct kunit *test, u8 protocol, unsigned int variants, const char *counter)
{
	struct trial t = { test };

	pair_set(test, sender, IFLA_WIRENIC_AUDIT, 1);
	for (; start_trial(&t, variants); t.index++) {
		choose_headers(&t, protocol);
		choose_segments(&t);
		exchange(&t);
	}
	expect_engine_cut(&t, counter, "tx_gso_frames");
}

static void tcp(struct kunit *test)
{
	segments(test, IPPROTO_TCP, 32, "tx_tso_packets");
}

static void udp(struct kunit *test)
{
	segments(test, IPPROTO_UDP, 16, "tx_uso_packets");
}

static void jumbo_frames(struct kunit *test)
{
	struct ethtool_drvinfo info = {};
	struct trial t = { test };

	pair_set_link(test, IFLA_MTU, 9000);
	for (; start_trial(&t, 4); t.index++) {
		choose_headers(&t, tcp_or_udp(&t));
		choose_segments(&t);
		exchange(&t);
	}
	expect_engine_cut(&t, NULL, "tx_gso_frames");

	sender->ethtool_ops->get_drvinfo(sender, &info);
	if (strcmp(info.fw_version, "portable"))
		KUNIT_EXPECT_GT(test, pair_take(test, sender, "tx_vector_frames"), 0);
}

static void sctp(struct kunit *test)
{
	struct trial t = { test };

	for (; start_trial(&t, 8); t.index++) {
		choose_headers(&t, IPPROTO_SCTP);
		t.p.mss = choose_size(&t, 16, room(&t, sender->mtu)) & ~3;
		t.p.payload_len = t.p.mss + 4 * draw(&t.random, 1, t.p.mss / 4);
		t.p.cut = SEGMENTS;
		exchange(&t);
	}
	expect_engine_cut(&t, "tx_sctp_gso_packets", "tx_crc32c_frames");
}

static void tunnel(struct kunit *test, enum tunnel kind)
{
	struct trial t = { test };

	for (; start_trial(&t, 16); t.index++) {
		choose_headers(&t, tcp_or_udp(&t));
		choose_tunnel(&t, kind);
		choose_segments(&t);
		exchange(&t);
	}
	expect_engine_cut(&t, "tx_tunnel_gso_packets", "tx_gso_frames");
}

static void vxlan(struct kunit *test)
{
	tunnel(test, VXLAN);
}

static void geneve(struct kunit *test)
{
	tunnel(test, GENEVE);
}

static void gre(struct kunit *test)
{
	tunnel(test, GRE);
}

static void gretap(struct kunit *test)
{
	tunnel(test, GRETAP);
}

static void ip_in_ip(struct kunit *test)
{
	tunnel(test, IP_IN_IP);
}

static void remote_checksum(struct kunit *test)
{
	struct trial t = { test };

	for (; start_trial(&t, 8); t.index++) {
		choose_headers(&t, tcp_or_udp(&t));
		choose_tunnel(&t, VXLAN);
		t.p.outer_checksum = true;
		t.p.remote_checksum = true;
		choose_segments(&t);
		exchange(&t);
	}
	expect_engine_cut(&t, "tx_tunnel_gso_packets", "tx_gso_frames");
}

/*
 * A kernel that gives the inner UDP header one segment's length still works the
 * outer checksum out as if it had the whole length. A NIC copies that as it is.
 */
static void mend_outer_checksum(struct sk_buff *skb, const struct packet *p)
{
	const struct udphdr *inner = (void *)skb->data + p->ip.end;
	__sum16 *check = (void *)skb->data + p->outer.end + (p->tunnel == VXLAN ? 6 : 4);
	unsigned int error = skb->len - p->ip.end - ntohs(inner->len);

	if (p->protocol == IPPROTO_UDP && error)
		*check = csum16_add(*check, htons(error));
}

/* The stack prepares a linear packet, and only its output gets the shape. */
static void gso_partial(struct kunit *test)
{
	struct trial t = { test };

	pair_set_offloads(test, sender, WIRENIC_OFFLOAD(GSO_PARTIAL), true);
	for (; start_trial(&t, 16); t.index++) {
		struct sk_buff *skb, *parts, *next;

		choose_headers(&t, tcp_or_udp(&t));
		choose_tunnel(&t, either(&t) ? GRE : VXLAN);
		t.p.outer_checksum = true;
		choose_segments(&t);
		t.p.payload_len += t.p.mss;
		prepare(&t);

		skb = packet_skb(test, &t.p);
		skb->dev = sender;
		parts = skb_gso_segment(skb, netif_skb_features(skb));
		consume_skb(skb);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, parts);
		skb_list_walk_safe(parts, skb, next) {
			skb_mark_not_on_list(skb);
			mend_outer_checksum(skb, &t.p);
			pair_send(test, reshape(test, skb, &t.shape));
		}
		compare(&t, oracle_finish(test, packet_skb(test, &t.p)), false);
	}
	EXPECT_COUNT(sender, "tx_partial_gso_packets", t.index);
	EXPECT_COUNT(sender, "tx_frames", t.frames);
	kunit_info(test, "%u packets, %u frames\n", t.index, t.frames);
}

static void big_tcp(struct kunit *test)
{
	struct trial t = { test };

	pair_set_link(test, IFLA_MTU, 9000);
	pair_set_link(test, IFLA_GSO_MAX_SIZE, WIRENIC_MAX_TSO_SIZE);
	pair_set_link(test, IFLA_GSO_IPV4_MAX_SIZE, WIRENIC_MAX_TSO_SIZE);
	for (; start_trial(&t, 2); t.index++) {
		const struct wirenic_shape *shape = &shapes[t.index % SHAPE_COUNT].shape;
		bool only_frags = shape->links == WIRENIC_LINKS_FRAGS_ONLY;
		struct sk_buff *skb;

		choose_headers(&t, IPPROTO_TCP);
		/* The kernel removes a jumbo header only when it stands alone, and untagged. */
		if (t.p.ip.v6) {
			t.p.ip.extras = 0;
			t.p.tags = 0;
		}
		t.p.mss = room(&t, t.index % 4 ? sender->mtu : ETH_DATA_LEN);
		t.p.payload_len = only_frags || t.index % SHAPE_COUNT == 1 ?
				  WIRENIC_MAX_TSO_SIZE - 1 - t.p.payload - 8 :
				  draw(&t.random, GSO_LEGACY_MAX_SIZE + 1, 100000);
		t.p.cut = SEGMENTS;
		prepare(&t);
		t.shape.chunk *= 20;

		/* As TCP sends it: in compound pages */
		if (only_frags)
			t.shape.links = WIRENIC_LINKS_FRAGS;
		skb = reshape(test, packet_skb(test, &t.p), &t.shape);
		KUNIT_EXPECT_FALSE(test, only_frags &&
				   wirenic_chain_collapse(skb, MAX_SKB_FRAGS, GFP_KERNEL));
		pair_send(test, skb);
		compare(&t, oracle_finish(test, packet_skb(test, &t.p)), false);
	}
	expect_engine_cut(&t, "tx_tso_packets", "tx_gso_frames");
}

static void ufo(struct kunit *test)
{
	struct trial t = { test };

	for (; start_trial(&t, 12); t.index++) {
		unsigned int mtu;

		choose_headers(&t, IPPROTO_UDP);
		t.p.mss = choose_size(&t, 8, room(&t, sender->mtu));
		t.p.payload_len = draw(&t.random, t.p.mss, 4 * t.p.mss);
		t.p.cut = UFO;
		if (!t.p.ip.v6 || !t.p.ip.extras) {
			exchange(&t);
			continue;
		}

		/* Behind extension headers the kernel's UFO gets the offsets wrong. */
		prepare(&t);
		send_packet(&t);
		t.p.cut = WHOLE;
		mtu = t.p.ip.unfragmentable - t.p.ip.start + 8 + (t.p.mss & ~7);
		compare(&t, oracle_fragment(test, packet_skb(test, &t.p), mtu), true);
	}
	expect_engine_cut(&t, "tx_ufo_packets", "tx_gso_frames");
}

static void whole_packets(struct kunit *test)
{
	static const u8 protocols[] = { IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP, IPPROTO_ESP };
	struct trial t = { test };

	pair_set(test, sender, IFLA_WIRENIC_AUDIT, 1);
	for (; start_trial(&t, 16); t.index++) {
		u8 protocol = protocols[t.variant / 4];

		choose_headers(&t, protocol);
		if (either(&t) && (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP))
			choose_tunnel(&t, draw(&t.random, VXLAN, IP_IN_IP));
		t.p.payload_len = choose_size(&t, 0, room(&t, sender->mtu));
		exchange(&t);
	}
	expect_engine_cut(&t, NULL, NULL);
	EXPECT_COUNT(sender, "tx_csum_frames", t.index / 2);
	EXPECT_COUNT(sender, "tx_crc32c_frames", t.index / 4);
}

/* A protocol that the engine cannot know, with its checksum anywhere at all */
static void any_checksum_offset(struct kunit *test)
{
	struct trial t = { test };

	for (; start_trial(&t, 16); t.index++) {
		struct sk_buff *skbs[2];
		unsigned int start, offset, i;

		choose_headers(&t, 253);
		t.p.payload_len = choose_size(&t, 2, room(&t, sender->mtu));
		prepare(&t);
		start = draw(&t.random, one_in(&t.random, 4) ? t.p.ip.start : t.p.payload,
			     t.p.len - 2);
		offset = draw(&t.random, max(start, t.p.payload), t.p.len - 2) - start;
		for (i = 0; i < ARRAY_SIZE(skbs); i++) {
			skbs[i] = packet_skb(test, &t.p);
			KUNIT_EXPECT_TRUE(test, skb_partial_csum_set(skbs[i], start, offset));
		}
		pair_send(test, reshape(test, skbs[0], &t.shape));
		compare(&t, oracle_finish(test, skbs[1]), false);
	}
	expect_engine_cut(&t, NULL, "tx_csum_frames");
}

/* Adds the first frame's checksum at @field to the word at @spare, so that it comes out as zero. */
static void make_checksum_zero(struct trial *t, unsigned int field, unsigned int spare)
{
	struct sk_buff *frames = oracle_finish(t->test, packet_skb(t->test, &t->p));
	__sum16 *word = (__sum16 *)(t->p.bytes + spare);

	*word = csum16_add(*word, *(__be16 *)(frames->data + field));
	kfree_skb_list(frames);
}

/* TCP segments keep a checksum of 0x0000, and all else sends it as 0xffff. */
static void checksums_of_zero(struct kunit *test)
{
	struct trial t = { test };

	for (; start_trial(&t, 8); t.index++) {
		choose_headers(&t, tcp_or_udp(&t));
		t.p.payload_len = 100;
		if (either(&t)) {
			t.p.tunnel = t.index % 3 ? NO_TUNNEL : t.index % 2 ? VXLAN : GRETAP;
			t.p.outer_checksum = true;
			t.p.cut = SEGMENTS;
			t.p.mss = 41;
		}
		prepare(&t);
		make_checksum_zero(&t, t.p.checksum, t.p.payload);
		if (t.p.tunnel)
			make_checksum_zero(&t, t.p.outer.end + (t.p.tunnel == VXLAN ? 6 : 4),
					   t.p.inner_mac + 2);
		send_and_compare(&t);
	}
	expect_engine_cut(&t, NULL, NULL);
}

static void shredded_to_single_bytes(struct kunit *test)
{
	struct trial t = { test };

	pair_set(test, sender, IFLA_WIRENIC_TX_SHRED, 1);
	for (; start_trial(&t, 4); t.index++) {
		choose_headers(&t, t.index % 5 ? tcp_or_udp(&t) : IPPROTO_SCTP);
		if (t.p.protocol != IPPROTO_SCTP && one_in(&t.random, 3))
			choose_tunnel(&t, VXLAN);
		t.p.cut = one_in(&t.random, 3) ? WHOLE : SEGMENTS;
		t.p.mss = 100;
		t.p.payload_len = 4 * draw(&t.random, 26, t.index % 7 ? 80 : 300);
		exchange(&t);
	}
	expect_engine_cut(&t, "tx_shredded", NULL);
}

static void collapsed_only_when_too_long(struct kunit *test)
{
	unsigned int too_long = 0, at_limit = 0;
	struct trial t = { test };

	pair_set(test, sender, IFLA_WIRENIC_TX_MAX_FRAGS, 3);
	for (; start_trial(&t, 8); t.index++) {
		struct sk_buff *skb;

		choose_headers(&t, tcp_or_udp(&t));
		choose_segments(&t);
		prepare(&t);
		skb = reshape(test, packet_skb(test, &t.p), &t.shape);
		too_long += wirenic_chain_count(skb) > 3;
		at_limit += wirenic_chain_count(skb) == 3;
		pair_send(test, skb);
		compare(&t, oracle_finish(test, packet_skb(test, &t.p)), false);
	}
	KUNIT_EXPECT_TRUE(test, too_long && at_limit);
	EXPECT_COUNT(sender, "tx_collapsed", too_long);
	expect_engine_cut(&t, NULL, "tx_gso_frames");
}

/* A failed allocation only delays a frame. */
static void failing_allocations(struct kunit *test)
{
	struct trial t = { test };

	pair_set(test, receiver, IFLA_WIRENIC_ALLOC_FAIL, 10);
	for (; start_trial(&t, 4); t.index++) {
		choose_headers(&t, tcp_or_udp(&t));
		choose_segments(&t);
		exchange(&t);
	}
	KUNIT_EXPECT_GT(test, pair_take(test, receiver, "rx_alloc_failures"), 0);
	expect_engine_cut(&t, NULL, "tx_gso_frames");
}

static const unsigned int wire_mtus[] = { 576, 1283, 1500 };

static unsigned int next_wire_mtu(struct trial *t, unsigned int variants)
{
	unsigned int mtu = wire_mtus[t->index / SHAPE_COUNT / variants];

	if (!(t->index % (SHAPE_COUNT * variants)))
		pair_set(t->test, sender, IFLA_WIRENIC_WIRE_MTU, mtu);
	return mtu;
}

static void late_fragmentation(struct kunit *test)
{
	struct trial t = { test };

	pair_set_link(test, IFLA_MTU, ETH_MAX_MTU);
	for (; start_trial(&t, 4 * ARRAY_SIZE(wire_mtus)); t.index++) {
		unsigned int mtu = next_wire_mtu(&t, 4), least;
		struct sk_buff *skb;

		choose_headers(&t, either(&t) ? IPPROTO_UDP : one_in(&t.random, 2) ? IPPROTO_SCTP :
				   IPPROTO_ESP);
		least = room(&t, mtu) + 1;
		t.p.payload_len = t.index % 50 == 49 ? room(&t, ETH_MAX_MTU) :
				  one_in(&t.random, 2) ? draw(&t.random, least, 3 * mtu) :
				  2 * least - draw(&t.random, 0, 24);
		prepare(&t);

		skb = reshape(test, packet_skb(test, &t.p), &t.shape);
		skb->ignore_df = t.p.ip.v6 || !t.p.ip.may_fragment;
		pair_send(test, skb);
		compare(&t, oracle_fragment(test, packet_skb(test, &t.p), mtu), true);
	}
	expect_engine_cut(&t, "tx_fragmented_packets", "tx_fragment_frames");
}

/* TCP is never fragmented: it arrives as if its sender had known the wire's MSS. */
static void late_segmentation(struct kunit *test)
{
	struct trial t = { test };

	pair_set_link(test, IFLA_MTU, 9000);
	for (; start_trial(&t, 4 * ARRAY_SIZE(wire_mtus)); t.index++) {
		unsigned int mtu = next_wire_mtu(&t, 4), fitting;

		choose_headers(&t, IPPROTO_TCP);
		fitting = room(&t, mtu);
		t.p.mss = draw(&t.random, fitting + 1, 2 * mtu);
		t.p.cut = either(&t) ? SEGMENTS : WHOLE;
		t.p.payload_len = t.p.mss + (t.p.cut ? draw(&t.random, 1, t.p.mss) : 0);
		prepare(&t);
		send_packet(&t);

		t.p.cut = SEGMENTS;
		t.p.mss = fitting;
		compare(&t, oracle_finish(test, packet_skb(test, &t.p)), false);
	}
	expect_engine_cut(&t, NULL, "tx_gso_frames");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(tcp),
	KUNIT_CASE(udp),
	KUNIT_CASE(jumbo_frames),
	KUNIT_CASE(sctp),
	KUNIT_CASE(vxlan),
	KUNIT_CASE(geneve),
	KUNIT_CASE(gre),
	KUNIT_CASE(gretap),
	KUNIT_CASE(ip_in_ip),
	KUNIT_CASE(remote_checksum),
	KUNIT_CASE(gso_partial),
	KUNIT_CASE(big_tcp),
	KUNIT_CASE(ufo),
	KUNIT_CASE(whole_packets),
	KUNIT_CASE(any_checksum_offset),
	KUNIT_CASE(checksums_of_zero),
	KUNIT_CASE(shredded_to_single_bytes),
	KUNIT_CASE(collapsed_only_when_too_long),
	KUNIT_CASE(failing_allocations),
	KUNIT_CASE(late_fragmentation),
	KUNIT_CASE(late_segmentation),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("transmit", cases);

kunit_test_suite(suite);
