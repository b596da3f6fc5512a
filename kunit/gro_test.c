// SPDX-License-Identifier: GPL-2.0
/* rx-gro-hw against the running kernel's own GRO: the same frames must make the same packets. */
#include <net/tcp.h>

#include "oracle.h"
#include "pair.h"

#define FRAMES	8
#define MSS	100
#define ROUNDS	150

struct packet_seen {
	unsigned int len;
	unsigned int gso_type;
	unsigned int gso_size;
	unsigned int gso_segs;
	__be32 tcp_flags;
};

static void flip_flags(struct sk_buff *frame, __be32 flags)
{
	struct tcphdr *tcp = tcp_hdr(frame);

	csum_replace4(&tcp->check, tcp_flag_word(tcp), tcp_flag_word(tcp) ^ flags);
	tcp_flag_word(tcp) ^= flags;
}

/* A stream whose flags and way of counting IDs each change now and then */
static struct sk_buff *wayward_frames(struct kunit *test, u32 seed)
{
	const __be32 accurate_ecn = htonl(BIT(24));
	struct packet p = {
		.seed = seed, .ip.v6 = seed % 4 == 3, .ip.may_fragment = seed % 2,
		.protocol = IPPROTO_TCP, .cut = SEGMENTS, .mss = MSS, .payload_len = FRAMES * MSS,
	};
	struct sk_buff *frames, *frame;
	struct rnd_state random;
	u16 id = U16_MAX - 2;
	__be32 flags = 0;
	bool fixed;

	seed_random(&random, seed);
	fixed = one_in(&random, 2);
	packet_write(&p);
	frames = oracle_finish(test, packet_skb(test, &p));

	for (frame = frames; frame; frame = frame->next) {
		flags ^= (one_in(&random, 4) ? TCP_FLAG_CWR : 0) |
			 (one_in(&random, 20) ? TCP_FLAG_ECE : 0) |
			 (one_in(&random, 20) ? accurate_ecn : 0);
		flip_flags(frame, flags | (one_in(&random, 12) ? TCP_FLAG_PSH : 0));
		if (p.ip.v6)
			continue;

		fixed ^= one_in(&random, 8);
		id += one_in(&random, 20) ? 7 : !fixed;
		ip_hdr(frame)->id = htons(id);
		ip_send_check(ip_hdr(frame));
	}
	return frames;
}

static unsigned int merge(struct kunit *test, u32 seed, struct packet_seen *seen)
{
	unsigned int count = 0;
	struct sk_buff *skb;

	memset(seen, 0, FRAMES * sizeof(*seen));
	pair_send(test, wayward_frames(test, seed));
	for (; (skb = skb_dequeue(&received)); count++) {
		const struct skb_shared_info *shinfo = skb_shinfo(skb);
		unsigned int tcp = skb->protocol == htons(ETH_P_IP) ? sizeof(struct iphdr) :
								      sizeof(struct ipv6hdr);

		KUNIT_ASSERT_LT(test, count, FRAMES);
		seen[count].len = skb->len;
		seen[count].tcp_flags = tcp_flag_word(skb->data + tcp);
		if (skb_is_gso(skb)) {
			seen[count].gso_type = shinfo->gso_type;
			seen[count].gso_size = shinfo->gso_size;
			seen[count].gso_segs = shinfo->gso_segs;
		}
		consume_skb(skb);
	}
	return count;
}

static void merges_as_the_kernel_does(struct kunit *test)
{
	static struct packet_seen by_kernel[ROUNDS][FRAMES];
	struct packet_seen by_us[FRAMES];
	unsigned int packets = 0;
	u32 seed;

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO), true);
	for (seed = 0; seed < ROUNDS; seed++)
		packets += merge(test, seed, by_kernel[seed]);
	KUNIT_EXPECT_GT(test, packets, 2 * ROUNDS);
	KUNIT_EXPECT_LT(test, packets, (FRAMES - 1) * ROUNDS);

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO), false);
	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	for (seed = 0; seed < ROUNDS; seed++) {
		merge(test, seed, by_us);
		KUNIT_ASSERT_MEMEQ_MSG(test, &by_us, &by_kernel[seed], sizeof(by_us), "seed %u",
				       seed);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(merges_as_the_kernel_does),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("gro", cases);

kunit_test_suite(suite);
