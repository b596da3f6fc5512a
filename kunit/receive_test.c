// SPDX-License-Identifier: GPL-2.0
/* What a received skb says of its frame: checksum, tag and hash, and nothing of its sender. */
#include <linux/ethtool.h>
#include <linux/if_vlan.h>
#include <linux/inet.h>
#include <net/route.h>
#include <net/udp_tunnel.h>

#include "oracle.h"
#include "pair.h"

static u8 sent[FRAME_MAX], arrived[FRAME_MAX];

/* @p's finished frame, as an skb to send and in sent[] */
static struct sk_buff *finished(struct kunit *test, struct packet *p)
{
	struct sk_buff *skb;

	packet_write(p);
	skb = oracle_finish(test, packet_skb(test, p));
	flatten(skb, sent);
	return skb;
}

/* Leaves the frame in arrived[], and checks any skb->csum against it. */
static struct sk_buff *receive(struct kunit *test, unsigned int len)
{
	struct sk_buff *skb = pair_receive_one(test);

	KUNIT_ASSERT_EQ(test, flatten(skb, arrived), len);
	EXPECT_HOLDS(test, skb, arrived + len - skb->len, skb->len);
	return skb;
}

/* The driver finishes the checksum, as it does for the stack. */
static struct sk_buff *cross(struct kunit *test, struct packet *p, unsigned int len)
{
	consume_skb(finished(test, p));
	pair_send(test, packet_skb(test, p));
	return receive(test, len ?: p->len);
}

static void pad_short_datagrams(struct kunit *test, enum wirenic_pad pad, unsigned int tags)
{
	struct packet p = { .protocol = IPPROTO_UDP, .tags = tags };
	unsigned int padded = 0;

	pair_set(test, receiver, IFLA_WIRENIC_PAD, pad);
	pair_take(test, receiver, "rx_padded_frames");
	for (p.payload_len = 0; p.payload_len <= 18; p.payload_len++) {
		unsigned int bare = ETH_HLEN + tags * VLAN_HLEN + 28 + p.payload_len;
		unsigned int len = pad == WIRENIC_PAD_OFF ? bare : max_t(u32, bare, ETH_ZLEN);
		struct sk_buff *skb = cross(test, &p, len);

		KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_COMPLETE);
		KUNIT_EXPECT_MEMEQ(test, arrived, sent, bare);
		if (pad == WIRENIC_PAD_ZERO)
			KUNIT_EXPECT_NULL(test, memchr_inv(arrived + bare, 0, len - bare));
		else
			KUNIT_EXPECT_NULL(test, memchr(arrived + bare, 0, len - bare));
		padded += len > bare;
	}
	EXPECT_COUNT(receiver, "rx_padded_frames", padded);
}

static void sum_covers_padding(struct kunit *test)
{
	pad_short_datagrams(test, WIRENIC_PAD_ZERO, 0);
	pad_short_datagrams(test, WIRENIC_PAD_GARBAGE, 0);
	pad_short_datagrams(test, WIRENIC_PAD_GARBAGE, 1);
	pad_short_datagrams(test, WIRENIC_PAD_OFF, 0);
}

/* The core takes off a tag that the device left, and an error in the sum survives that. */
static void tagged_frames(struct kunit *test, bool strip)
{
	unsigned int i;

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(HW_VLAN_CTAG_RX) |
			  WIRENIC_OFFLOAD(HW_VLAN_STAG_RX), strip);
	for (i = 0; i < 12; i++) {
		struct packet p = {
			.seed = i, .protocol = IPPROTO_UDP, .payload_len = i * 7, .tags = i % 3,
			.inserted_tag = i % 3 ? 0 : i % 2 ? ETH_P_8021Q : ETH_P_8021AD,
		};

		packet_write(&p);
		pair_send(test, packet_skb(test, &p));
		assert_arrived(test, &p, &received);
	}
	EXPECT_COUNT(sender, "tx_vlan_inserted_frames", 4);
	EXPECT_COUNT(receiver, "rx_vlan_stripped_frames", strip ? 12 : 0);
}

static void sum_is_right_with_a_tag_stripped_or_left(struct kunit *test)
{
	tagged_frames(test, true);
	tagged_frames(test, false);
	pad_short_datagrams(test, WIRENIC_PAD_GARBAGE, 1);
}

/* As the core does for a tunnel's socket, but without its workqueue. */
static void announce_ports(bool known)
{
	const struct udp_tunnel_nic_info *nic = receiver->udp_tunnel_nic_info;
	unsigned int table;

	rtnl_lock();
	for (table = 0; nic->tables[table].n_entries; table++) {
		struct udp_tunnel_info tunnel = { .type = nic->tables[table].tunnel_types };
		u16 port = tunnel.type == UDP_TUNNEL_TYPE_VXLAN ? VXLAN_PORT : GENEVE_PORT;

		tunnel.port = htons(port);
		(known ? nic->set_port : nic->unset_port)(receiver, table, 0, &tunnel);
	}
	rtnl_unlock();
}

static unsigned int verified(const struct sk_buff *skb)
{
	return skb->ip_summed == CHECKSUM_UNNECESSARY ? skb->csum_level + 1 : 0;
}

/* The stack spends a level on each UDP header, and on each GRE header with a checksum. */
static const struct {
	struct packet p;
	unsigned int verified;
} kinds[] = {
	{ { .protocol = IPPROTO_TCP }, 1 },
	{ { .protocol = IPPROTO_UDP, .tags = 2 }, 1 },
	{ { .protocol = IPPROTO_SCTP }, 1 },
	{ { .protocol = IPPROTO_ESP }, 0 },
	{ { .protocol = IPPROTO_TCP, .ip.extras = EXTRAS }, 1 },
	{ { .protocol = IPPROTO_TCP, .tunnel = VXLAN }, 2 },
	{ { .protocol = IPPROTO_UDP, .tunnel = VXLAN, .outer_checksum = true }, 2 },
	{ { .protocol = IPPROTO_TCP, .tunnel = GENEVE, .tunnel_options = 2, .outer.v6 = true,
	    .outer_checksum = true }, 2 },
	{ { .protocol = IPPROTO_TCP, .tunnel = GRE }, 1 },
	{ { .protocol = IPPROTO_UDP, .tunnel = GRETAP, .outer_checksum = true }, 2 },
	{ { .protocol = IPPROTO_TCP, .tunnel = IP_IN_IP }, 1 },
};

static void each_kind(struct kunit *test, enum wirenic_rx_csum mode)
{
	unsigned int i;

	for (i = 0; i < 2 * ARRAY_SIZE(kinds); i++) {
		struct packet p = kinds[i / 2].p;
		bool complete = mode == WIRENIC_RX_CSUM_COMPLETE && p.protocol != IPPROTO_SCTP;
		struct sk_buff *skb;

		p.seed = i;
		p.ip.v6 = i % 2;
		p.payload_len = 50 + i;
		skb = cross(test, &p, 0);
		KUNIT_EXPECT_MEMEQ(test, arrived, sent, p.len);
		KUNIT_EXPECT_EQ_MSG(test, skb->ip_summed == CHECKSUM_COMPLETE, complete,
				    "kind %u", i);
		KUNIT_EXPECT_EQ_MSG(test, verified(skb),
				    mode == WIRENIC_RX_CSUM_UNNECESSARY ? kinds[i / 2].verified : 0,
				    "kind %u", i);
		KUNIT_EXPECT_NE(test, (int)skb->ip_summed, CHECKSUM_PARTIAL);
	}
	EXPECT_COUNT(receiver, "rx_csum_bad", 0);
}

static void each_rx_csum_mode(struct kunit *test)
{
	unsigned int mode;

	announce_ports(true);
	for (mode = 0; mode <= WIRENIC_RX_CSUM_NONE; mode++) {
		pair_set(test, receiver, IFLA_WIRENIC_RX_CSUM, mode);
		each_kind(test, mode);
	}
	announce_ports(false);

	pair_set(test, receiver, IFLA_WIRENIC_RX_CSUM, WIRENIC_RX_CSUM_COMPLETE);
	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(RXCSUM), false);
	each_kind(test, WIRENIC_RX_CSUM_NONE);
}

static void unnecessary_stops_at_what_it_cannot_verify(struct kunit *test)
{
	struct packet p = {
		.protocol = IPPROTO_TCP, .payload_len = 50, .tunnel = VXLAN, .outer_checksum = true,
	};
	struct sk_buff *skb;

	pair_set(test, receiver, IFLA_WIRENIC_RX_CSUM, WIRENIC_RX_CSUM_UNNECESSARY);
	/* An unknown port is plain UDP. */
	skb = cross(test, &p, 0);
	KUNIT_EXPECT_EQ(test, verified(skb), 1);

	/* Moving a word out of the inner packet spoils only the inner checksum. */
	announce_ports(true);
	skb = finished(test, &p);
	swap(*(u16 *)(skb->data + p.payload), *(u16 *)(skb->data + p.inner_mac + 2));
	pair_send(test, skb);
	announce_ports(false);
	skb = receive(test, p.len);
	KUNIT_EXPECT_EQ(test, verified(skb), 1);
	EXPECT_COUNT(receiver, "rx_csum_bad", 1);
}

static void corruption_is_never_vouched_for(struct kunit *test)
{
	unsigned int mode, i, at;

	pair_set(test, receiver, IFLA_WIRENIC_CORRUPT, 1);
	for (mode = 0; mode <= WIRENIC_RX_CSUM_NONE; mode++) {
		pair_set(test, receiver, IFLA_WIRENIC_RX_CSUM, mode);
		for (i = 0; i < 30; i++) {
			struct packet p = {
				.seed = i, .protocol = kinds[i % 3].p.protocol, .ip.v6 = i % 2,
				.payload_len = 20 + i,
			};
			struct sk_buff *skb = cross(test, &p, 0);
			unsigned int flipped = 0;

			for (at = p.ip.end; at < p.len; at++)
				flipped += hweight8(sent[at] ^ arrived[at]);
			KUNIT_EXPECT_EQ(test, flipped, 1);
			KUNIT_EXPECT_MEMEQ(test, arrived, sent, p.ip.end);
			KUNIT_EXPECT_EQ(test, verified(skb), 0);
		}
	}
	EXPECT_COUNT(receiver, "rx_corrupted_frames", 90);
}

/* From Microsoft's "Verifying the RSS Hash Calculation" */
static u8 rss_key[] = {
	0x6d, 0x5a, 0x56, 0xda, 0x25, 0x5b, 0x0e, 0xc2, 0x41, 0x67, 0x25, 0x3d, 0x43, 0xa3,
	0x8f, 0xb0, 0xd0, 0xca, 0x2b, 0xcb, 0xae, 0x7b, 0x30, 0xb4, 0x77, 0xcb, 0x2d, 0xa3,
	0x80, 0x30, 0xf2, 0x0c, 0x6a, 0x42, 0xb7, 0x3b, 0xbe, 0xac, 0x01, 0xfa,
};

static const struct rss_vector {
	const char *source, *destination;
	u16 source_port, destination_port;
	u32 without_ports, with_ports;
} rss_vectors[] = {
	{ "66.9.149.187", "161.142.100.80", 2794, 1766, 0x323e8fc2, 0x51ccc178 },
	{ "199.92.111.2", "65.69.140.83", 14230, 4739, 0xd718262a, 0xc626b0ea },
	{ "24.19.198.95", "12.22.207.184", 12898, 38024, 0xd2d0a5de, 0x5c2b394a },
	{ "38.27.205.30", "209.142.163.6", 48228, 2217, 0x82989176, 0xafc7327f },
	{ "153.39.163.191", "202.188.127.2", 44251, 1303, 0x5d1809c5, 0x10e828a2 },
	{ "3ffe:2501:200:1fff::7", "3ffe:2501:200:3::1", 2794, 1766, 0x2cc18cd5, 0x40207d3d },
	{ "3ffe:501:8::260:97ff:fe40:efab", "ff02::1", 14230, 4739, 0x0f0c461c, 0xdde51bbf },
	{ "3ffe:1900:4545:3:200:f8ff:fe21:67cf", "fe80::200:f8ff:fe21:67cf", 44251, 38024,
	  0x4b61e985, 0x02d1feef },
};

static struct sk_buff *hashed(struct kunit *test, const struct rss_vector *vector, u8 protocol)
{
	struct packet p = {
		.protocol = protocol, .payload_len = 30, .ip.v6 = strchr(vector->source, ':'),
	};
	struct sk_buff *skb = finished(test, &p);
	u8 *destination = skb->data + p.ip.destination, *source = destination - (p.ip.v6 ? 16 : 4);

	(p.ip.v6 ? in6_pton : in4_pton)(vector->source, -1, source, -1, NULL);
	(p.ip.v6 ? in6_pton : in4_pton)(vector->destination, -1, destination, -1, NULL);
	put_unaligned_be16(vector->source_port, skb->data + p.ip.end);
	put_unaligned_be16(vector->destination_port, skb->data + p.ip.end + 2);
	pair_send(test, skb);
	return receive(test, p.len);
}

static void hash_is_toeplitz(struct kunit *test)
{
	const struct rss_vector *vector;
	struct sk_buff *skb;

	rtnl_lock();
	KUNIT_EXPECT_EQ(test, set_rss_key(receiver, rss_key, sizeof(rss_key)), 0);
	rtnl_unlock();
	for (vector = rss_vectors; vector < rss_vectors + ARRAY_SIZE(rss_vectors); vector++) {
		skb = hashed(test, vector, IPPROTO_TCP);
		KUNIT_EXPECT_EQ(test, skb->hash, vector->with_ports);
		KUNIT_EXPECT_TRUE(test, skb->l4_hash && !skb->sw_hash);
		skb = hashed(test, vector, IPPROTO_UDP);
		KUNIT_EXPECT_EQ(test, skb->hash, vector->with_ports);
		skb = hashed(test, vector, IPPROTO_ESP);
		KUNIT_EXPECT_EQ(test, skb->hash, vector->without_ports);
		KUNIT_EXPECT_FALSE(test, skb->l4_hash);
	}

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(RXHASH), false);
	skb = hashed(test, rss_vectors, IPPROTO_TCP);
	KUNIT_EXPECT_EQ(test, skb->hash, 0);
}

static void only_bytes_cross_the_wire(struct kunit *test)
{
	struct packet p = { .protocol = IPPROTO_UDP, .payload_len = 100, .tunnel = VXLAN };
	struct flowi4 flow = { .daddr = htonl(INADDR_LOOPBACK) };
	struct rtable *route = ip_route_output_key(&init_net, &flow);
	struct sock *sk = kept_socket(test)->sk;
	struct sk_buff *skb;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, route);
	packet_write(&p);
	skb = packet_skb(test, &p);
	skb_dst_set(skb, &route->dst);
	skb_set_owner_w(skb, sk);
	skb_set_delivery_time(skb, 12345, SKB_CLOCK_MONOTONIC);
	skb_set_hash(skb, 0x1234, PKT_HASH_TYPE_L4);
	skb->mark = 7;
	skb->priority = 6;
	skb->ignore_df = 1;
	pair_send(test, skb);
	KUNIT_EXPECT_EQ(test, sk_wmem_alloc_get(sk), 0);

	skb = receive(test, p.len);
	KUNIT_EXPECT_NULL(test, skb_dst(skb));
	KUNIT_EXPECT_NULL(test, skb->sk);
	KUNIT_EXPECT_NE(test, skb->tstamp, 12345);
	KUNIT_EXPECT_NE(test, skb->hash, 0x1234);
	KUNIT_EXPECT_EQ(test, skb->mark, 0);
	KUNIT_EXPECT_EQ(test, skb->priority, 0);
	KUNIT_EXPECT_FALSE(test, skb->ignore_df || skb->encapsulation || skb->tstamp_type);
	KUNIT_EXPECT_FALSE(test, skb_cloned(skb) || skb_has_shared_frag(skb));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(sum_covers_padding),
	KUNIT_CASE(sum_is_right_with_a_tag_stripped_or_left),
	KUNIT_CASE(each_rx_csum_mode),
	KUNIT_CASE(unnecessary_stops_at_what_it_cannot_verify),
	KUNIT_CASE(corruption_is_never_vouched_for),
	KUNIT_CASE(hash_is_toeplitz),
	KUNIT_CASE(only_bytes_cross_the_wire),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("receive", cases);

kunit_test_suite(suite);
