// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/route.h>

#include "oracle.h"

/* Tunnel segmentation reads the features of skb->dev, whatever it is told. */
static struct net_device featureless;

struct sk_buff *list_of(struct sk_buff_head *queue)
{
	struct sk_buff *list = NULL, *skb;

	while ((skb = skb_dequeue_tail(queue))) {
		skb->next = list;
		list = skb;
	}
	return list;
}

struct sk_buff *oracle_finish(struct kunit *test, struct sk_buff *skb)
{
	struct sk_buff *frames = skb;

	dev_net_set(&featureless, &init_net);
	skb->dev = &featureless;
	if (skb_is_gso(skb)) {
		/* The kernel cuts UFO wherever it is told, though offsets count in eights. */
		if (skb_shinfo(skb)->gso_type & SKB_GSO_UDP)
			skb_shinfo(skb)->gso_size &= ~7;
		frames = skb_gso_segment(skb, 0);
		consume_skb(skb);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, frames);
	}
	for (skb = frames; skb; skb = skb->next)
		if (skb->ip_summed == CHECKSUM_PARTIAL)
			KUNIT_EXPECT_EQ(test, skb_csum_hwoffload_help(skb, 0), 0);
	return frames;
}

static struct sk_buff_head fragments;

static int keep_fragment(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	skb_dst_drop(skb);
	skb_queue_tail(&fragments, skb);
	return 0;
}

/* ip_do_fragment() wants a route, but sends nothing along it. */
static void fragment_ipv4(struct kunit *test, struct sk_buff *skb, unsigned int mtu)
{
	struct flowi4 flow = { .daddr = htonl(INADDR_LOOPBACK) };
	struct rtable *route = ip_route_output_key(&init_net, &flow);

	KUNIT_ASSERT_NOT_ERR_OR_NULL_MSG(test, route, "is lo up?");
	skb_dst_set(skb, &route->dst);
	*IPCB(skb) = (struct inet_skb_parm){
		.opt.optlen = ip_hdrlen(skb) - sizeof(struct iphdr),
		.frag_max_size = mtu,
	};
	local_bh_disable();
	KUNIT_EXPECT_EQ(test, ip_do_fragment(&init_net, NULL, skb, keep_fragment), 0);
	local_bh_enable();
}

static void fragment_ipv6(struct kunit *test, struct sk_buff *skb, unsigned int mtu)
{
	struct ip6_frag_state state;
	u8 *next;
	int len = ip6_find_1stfragopt(skb, &next);

	KUNIT_ASSERT_GT(test, len, 0);
	ip6_frag_init(skb, len, mtu - len - sizeof(struct frag_hdr), 0, LL_MAX_HEADER, next, *next,
		      0, &state);
	while (state.left) {
		struct sk_buff *fragment = ip6_frag_next(skb, &state);

		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fragment);
		keep_fragment(NULL, NULL, fragment);
	}
	consume_skb(skb);
}

struct sk_buff *oracle_fragment(struct kunit *test, struct sk_buff *skb, unsigned int mtu)
{
	struct sk_buff *whole = oracle_finish(test, skb), *fragment;
	unsigned int link_len = skb_network_offset(whole);

	skb_queue_head_init(&fragments);
	skb = skb_copy(whole, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_pull(skb, link_len);
	(ip_hdr(skb)->version == 4 ? fragment_ipv4 : fragment_ipv6)(test, skb, mtu);

	skb_queue_walk(&fragments, fragment) {
		KUNIT_ASSERT_EQ(test, skb_cow_head(fragment, link_len), 0);
		memcpy(skb_push(fragment, link_len), whole->data, link_len);
		skb_reset_mac_header(fragment);
		__vlan_hwaccel_copy_tag(fragment, whole);
	}
	consume_skb(whole);
	return list_of(&fragments);
}

unsigned int flatten(const struct sk_buff *skb, u8 *frame)
{
	int rest = skb_mac_offset(skb) + 2 * ETH_ALEN;
	unsigned int len = 2 * ETH_ALEN, rest_len = skb->len - rest;

	memcpy(frame, skb_mac_header(skb), len);
	if (skb_vlan_tag_present(skb)) {
		const __be16 tag[] = { skb->vlan_proto, htons(skb_vlan_tag_get(skb)) };

		memcpy(frame + len, tag, sizeof(tag));
		len += sizeof(tag);
	}
	if (len + rest_len > FRAME_MAX || skb_copy_bits(skb, rest, frame + len, rest_len))
		return 0;
	return len + rest_len;
}

static u8 wanted[FRAME_MAX], got[FRAME_MAX];

static bool same_frame(struct kunit *test, const struct sk_buff *expected,
		       const struct sk_buff *actual, unsigned int index,
		       const struct comparison *how, u8 *fragment_id)
{
	unsigned int len = flatten(expected, wanted), got_len = flatten(actual, got), at = 0;
	const char *fault;

	if (len < ETH_ZLEN) {
		memset(wanted + len, 0, ETH_ZLEN - len);
		len = ETH_ZLEN;
	}
	if (how->fragment_id) {
		if (!index)
			memcpy(fragment_id, got + how->fragment_id, 4);
		memcpy(wanted + how->fragment_id, fragment_id, 4);
	}

	if (len != got_len || memcmp(wanted, got, len)) {
		while (at < min(len, got_len) - 1 && wanted[at] == got[at])
			at++;
		KUNIT_FAIL(test, "seed %u, frame %u of %u bytes: got %u, and at %u %4ph for %4ph",
			   how->seed, index, len, got_len, at, got + at, wanted + at);
		return false;
	}
	fault = fault_in(actual, wanted + len - actual->len, actual->len);
	if (!fault && !how->any_ip_summed &&
	    actual->ip_summed != (how->unsummed ? CHECKSUM_NONE : CHECKSUM_COMPLETE))
		fault = "wrong ip_summed";
	if (fault)
		KUNIT_FAIL(test, "seed %u, frame %u: %s", how->seed, index, fault);
	return !fault;
}

unsigned int assert_same_frames(struct kunit *test, struct sk_buff *expected,
				struct sk_buff *actual, const struct comparison *how)
{
	struct sk_buff *a = expected, *b = actual;
	unsigned int count = 0;
	u8 fragment_id[4];
	bool same;

	for (; a && b && same_frame(test, a, b, count, how, fragment_id); count++) {
		a = a->next;
		b = b->next;
	}
	same = !a && !b;
	kfree_skb_list(expected);
	kfree_skb_list(actual);
	KUNIT_ASSERT_TRUE_MSG(test, same, "seed %u: frame %u is %s", how->seed, count,
			      a && b ? "wrong" : a ? "missing" : "one too many");
	return count;
}

unsigned int assert_arrived(struct kunit *test, const struct packet *p, struct sk_buff_head *queue)
{
	const struct comparison how = { p->seed, .unsummed = p->protocol == IPPROTO_SCTP };

	return assert_same_frames(test, oracle_finish(test, packet_skb(test, p)), list_of(queue),
				  &how);
}
