// SPDX-License-Identifier: GPL-2.0
/* rx-gro-hw against the running kernel's own GRO: the same frames must make the same packets. */
#include <net/tcp.h>

#include "oracle.h"
#include "pair.h"

#define FRAMES	8
#define MSS	100
#define FLOWS	4
#define ROUNDS	60

struct packet_seen {
	unsigned int len;
	unsigned int gso_type;
	unsigned int gso_size;
	unsigned int gso_segs;
	unsigned int inner_network;
	unsigned int inner_transport;
	__be32 seq;
	__be32 tcp_flags;
};

struct flow {
	struct packet p;
	struct sk_buff *unsent;
	__portpair ports;
	unsigned int packets;
};

static void flip_flags(struct tcphdr *tcp, __be32 flags)
{
	csum_replace4(&tcp->check, tcp_flag_word(tcp), tcp_flag_word(tcp) ^ flags);
	tcp_flag_word(tcp) ^= flags;
}

/* A stream whose flags and way of counting IDs each change now and then */
static void write_wayward(struct kunit *test, struct flow *flow, u32 seed)
{
	static const enum tunnel tunnels[] = { NO_TUNNEL, NO_TUNNEL, IP_IN_IP, GRE, GRETAP };
	const __be32 accurate_ecn = htonl(BIT(24));
	struct packet *p = &flow->p;
	struct rnd_state random;
	struct sk_buff *frame;
	u16 id = U16_MAX - 2;
	__be32 flags = 0;
	bool fixed;

	*p = (struct packet){
		.seed = seed, .ip.v6 = seed % 4 == 3, .ip.may_fragment = seed % 2,
		.tunnel = tunnels[seed % ARRAY_SIZE(tunnels)], .outer.v6 = seed % 3 == 2,
		.protocol = IPPROTO_TCP, .cut = SEGMENTS, .mss = MSS, .payload_len = FRAMES * MSS,
	};
	seed_random(&random, seed);
	fixed = one_in(&random, 2);
	packet_write(p);
	memcpy(&flow->ports, p->bytes + p->ip.end, sizeof(flow->ports));
	flow->unsent = oracle_finish(test, packet_skb(test, p));

	for (frame = flow->unsent; frame; frame = frame->next) {
		struct iphdr *ip = (void *)frame->data + p->ip.start;

		flags ^= (one_in(&random, 4) ? TCP_FLAG_CWR : 0) |
			 (one_in(&random, 20) ? TCP_FLAG_ECE : 0) |
			 (one_in(&random, 20) ? accurate_ecn : 0);
		flip_flags((void *)frame->data + p->ip.end,
			   flags | (one_in(&random, 12) ? TCP_FLAG_PSH : 0));
		if (p->ip.v6)
			continue;

		fixed ^= one_in(&random, 8);
		id += one_in(&random, 20) ? 7 : !fixed;
		ip->id = htons(id);
		ip_send_check(ip);
	}
}

static struct sk_buff *interleave(struct flow *flows, u32 seed)
{
	struct sk_buff_head frames;
	struct rnd_state random;

	seed_random(&random, seed);
	skb_queue_head_init(&frames);
	while (skb_queue_len(&frames) < FLOWS * FRAMES) {
		struct flow *flow = &flows[draw(&random, 0, FLOWS - 1)];
		struct sk_buff *frame = flow->unsent;

		if (!frame)
			continue;
		flow->unsent = frame->next;
		skb_queue_tail(&frames, frame);
	}
	return list_of(&frames);
}

/* False if it is of another flow. */
static bool note(struct flow *flow, struct sk_buff *skb, struct packet_seen *seen)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);
	struct tcphdr tcp;

	if (flow->packets == FRAMES ||
	    skb_copy_bits(skb, flow->p.ip.end - ETH_HLEN, &tcp, sizeof(tcp)) ||
	    memcmp(&tcp, &flow->ports, sizeof(flow->ports)))
		return false;

	seen += flow->packets++;
	seen->len = skb->len;
	seen->seq = tcp.seq;
	seen->tcp_flags = tcp_flag_word(&tcp);
	if (!skb_is_gso(skb))
		return true;
	seen->gso_type = shinfo->gso_type;
	seen->gso_size = shinfo->gso_size;
	seen->gso_segs = shinfo->gso_segs;
	if (skb->encapsulation) {
		seen->inner_network = skb_inner_network_offset(skb);
		seen->inner_transport = skb_inner_transport_offset(skb);
	}
	return true;
}

/* Each flow's packets in the order of their arrival. Flows may overtake each other. */
static unsigned int merge(struct kunit *test, u32 round, struct packet_seen seen[FLOWS][FRAMES])
{
	static struct flow flows[FLOWS];
	unsigned int count = 0, i;
	struct sk_buff *skb;

	memset(seen, 0, FLOWS * sizeof(*seen));
	memset(flows, 0, sizeof(flows));
	for (i = 0; i < FLOWS; i++)
		write_wayward(test, &flows[i], round * FLOWS + i);
	pair_send(test, interleave(flows, round));

	for (; (skb = skb_dequeue(&received)); count++) {
		for (i = 0; i < FLOWS && !note(&flows[i], skb, seen[i]);)
			i++;
		consume_skb(skb);
		KUNIT_ASSERT_LT(test, i, FLOWS);
	}
	return count;
}

static void merges_as_the_kernel_does(struct kunit *test)
{
	static struct packet_seen by_kernel[ROUNDS][FLOWS][FRAMES], by_us[FLOWS][FRAMES];
	unsigned int packets = 0, i;
	u32 round;

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO), true);
	for (round = 0; round < ROUNDS; round++)
		packets += merge(test, round, by_kernel[round]);
	KUNIT_EXPECT_GT(test, packets, 2 * FLOWS * ROUNDS);
	KUNIT_EXPECT_LT(test, packets, (FRAMES - 1) * FLOWS * ROUNDS);

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO), false);
	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	for (round = 0; round < ROUNDS; round++) {
		merge(test, round, by_us);
		for (i = 0; i < FLOWS; i++)
			KUNIT_ASSERT_MEMEQ_MSG(test, &by_us[i], &by_kernel[round][i],
					       sizeof(by_us[i]), "seed %u", round * FLOWS + i);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(merges_as_the_kernel_does),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("gro", cases);

kunit_test_suite(suite);
