// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>
#include <linux/jhash.h>
#include <net/ipv6.h>
#include <net/tcp.h>

#include "trial.h"

bool start_trial(struct trial *t, unsigned int variants)
{
	u32 seed = jhash(t->test->name, strlen(t->test->name), 0) % 100000 * 10000;

	t->p = (struct packet){ .seed = seed + t->index };
	t->variant = t->index / SHAPE_COUNT;
	seed_random(&t->random, ~t->p.seed);
	cond_resched();
	return t->variant < variants;
}

/* Each call doubles the variants that a case needs to cover every combination. */
bool either(struct trial *t)
{
	bool which = t->variant & 1;

	t->variant >>= 1;
	return which;
}

static void choose_ip(struct trial *t, struct ip_header *ip)
{
	ip->v6 = either(t);
	ip->may_fragment = one_in(&t->random, 3);
	ip->extras = one_in(&t->random, 2) ? draw(&t->random, 0, EXTRAS) : 0;
}

void choose_headers(struct trial *t, u8 protocol)
{
	const u8 flags = TCPHDR_FIN | TCPHDR_PSH | TCPHDR_URG | TCPHDR_ECE | TCPHDR_CWR;
	struct rnd_state *random = &t->random;
	struct packet *p = &t->p;

	p->tags = one_in(random, 3) ? draw(random, 1, 2) : 0;
	if (p->tags < 2 && one_in(random, 3))
		p->inserted_tag = one_in(random, 2) ? ETH_P_8021Q : ETH_P_8021AD;
	choose_ip(t, &p->ip);
	p->protocol = protocol;
	if (protocol == IPPROTO_TCP) {
		p->tcp_flags = draw(random, 0, U8_MAX) & flags;
		p->tcp_options = draw(random, 0, 10);
		p->accurate_ecn = __is_defined(HAVE_GSO_ACCECN) && one_in(random, 2);
	}
}

u8 tcp_or_udp(struct trial *t)
{
	return either(t) ? IPPROTO_UDP : IPPROTO_TCP;
}

void choose_tunnel(struct trial *t, enum tunnel tunnel)
{
	t->p.tunnel = tunnel;
	choose_ip(t, &t->p.outer);
	t->p.outer_checksum = tunnel != IP_IN_IP && either(t);
	t->p.tunnel_options = draw(&t->random, 0, 3);
}

/* What the MTU leaves for the payload of one frame */
unsigned int room(struct trial *t, unsigned int mtu)
{
	packet_write(&t->p);
	return mtu - (t->p.payload - outermost(&t->p)->start);
}

/* Mostly small, since a debug kernel is slow, but often enough for the vector code. */
unsigned int choose_size(struct trial *t, unsigned int least, unsigned int most)
{
	switch (draw(&t->random, 0, 7)) {
	case 0:
		return most;
	case 1:
	case 2:
		return draw(&t->random, least, most);
	case 3:
		return draw(&t->random, least, min(least + 8, most));
	default:
		return draw(&t->random, least, min(least + 200, most));
	}
}

void choose_segments(struct trial *t)
{
	struct packet *p = &t->p;

	p->mss = choose_size(t, 1, room(t, sender->mtu));
	p->cut = SEGMENTS;
	p->payload_len = p->mss * draw(&t->random, 1, 3) +
			 (one_in(&t->random, 4) ? p->mss : draw(&t->random, 1, p->mss));
	if (p->protocol != IPPROTO_TCP || p->ip.v6 || p->ip.may_fragment)
		return;
	p->fixed_id = one_in(&t->random, 3);
	p->fixed_outer_id = __is_defined(HAVE_FIXEDID_INNER) && p->tunnel && one_in(&t->random, 2);
}

/* Writes the packet, and varies its shape. Half the time the headers are in pieces too. */
void prepare(struct trial *t)
{
	struct wirenic_shape *shape = &t->shape;

	packet_write(&t->p);
	*shape = shapes[t->index % SHAPE_COUNT].shape;
	shape->headroom = draw(&t->random, 0, 70);
	shape->seed = t->p.seed;
	shape->head += draw(&t->random, 0, 3);
	shape->head = max(shape->head, one_in(&t->random, 2) ? t->p.payload : ETH_HLEN);
	/* Some kernels look for DF in the linear part, and cut a fixed ID themselves without it. */
	if (t->p.fixed_id || t->p.fixed_outer_id)
		shape->head = max(shape->head, t->p.ip.end);
	if (shape->chunk)
		shape->chunk += draw(&t->random, 0, shape->chunk);
}

/* Every other packet is a clone, as TCP's are, whose original the driver must leave alone. */
void send_packet(struct trial *t)
{
	struct sk_buff *skb = reshape(t->test, packet_skb(t->test, &t->p), &t->shape);

	if (t->index % 2) {
		pair_send(t->test, skb);
		return;
	}
	pair_send(t->test, give(t->test, clone_of(t->test, keep(t->test, skb))));
	EXPECT_HOLDS(t->test, skb, t->p.bytes, t->p.len);
	consume_skb(give(t->test, skb));
}

/* Where the frames have an IPv6 fragment ID */
static unsigned int fragment_id_at(const struct packet *p)
{
	const struct ip_header *ip = outermost(p);

	return ip->v6 ? ip->unfragmentable + offsetof(struct frag_hdr, identification) +
			(p->inserted_tag ? VLAN_HLEN : 0) : 0;
}

void compare(struct trial *t, struct sk_buff *expected, bool fragments)
{
	const struct comparison how = {
		.seed = t->p.seed,
		.unsummed = t->p.protocol == IPPROTO_SCTP,
		.fragment_id = fragments ? fragment_id_at(&t->p) : 0,
	};

	t->frames += assert_same_frames(t->test, expected, list_of(&received), &how);
}

void send_and_compare(struct trial *t)
{
	send_packet(t);
	compare(t, oracle_finish(t->test, packet_skb(t->test, &t->p)), t->p.cut == UFO);
}

void exchange(struct trial *t)
{
	prepare(t);
	send_and_compare(t);
}

/* The driver was given each packet whole, and made every frame. */
void expect_engine_cut(struct trial *t, const char *packets, const char *frames)
{
	struct kunit *test = t->test;

	EXPECT_COUNT(sender, "tx_packets", t->index);
	EXPECT_COUNT(sender, "tx_frames", t->frames);
	EXPECT_COUNT(receiver, "rx_frames", t->frames);
	if (packets)
		EXPECT_COUNT(sender, packets, t->index);
	if (frames)
		EXPECT_COUNT(sender, frames, t->frames);
	kunit_info(test, "%u packets, %u frames\n", t->index, t->frames);
}
