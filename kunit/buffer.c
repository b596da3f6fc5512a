// SPDX-License-Identifier: GPL-2.0
/* The checks walk an skb themselves, so that they do not lean on the cursor. */
#include <linux/skbuff.h>
#include <net/checksum.h>
#include <net/sock.h>

#include "buffer.h"

static const struct wirenic_piece mixed[] = {
	{ 17, 0 }, { 1, 0 }, { 40, 1 }, { 33, 0 }, { 0, 1 }, { 64, 0 }, { 5, 0 }, { 101, 1 },
};

static const struct wirenic_piece nested[] = {
	{ 0, 0 }, { 9, 0 }, { 21, 1 }, { 30, 2 }, { 7, 0 }, { 0, 3 }, { 45, 3 }, { 3, 3 },
	{ 50, 2 }, { 0, 1 }, { 0, 1 }, { 11, 2 }, { 0, 0 }, { 77, 1 },
};

#define SHAPE(title, ...)	{ title, { .headroom = SAMPLE_HEADROOM, __VA_ARGS__ } }

const struct named_shape shapes[SHAPE_COUNT] = {
	SHAPE("linear", .head = 16000),
	SHAPE("split", .head = 54),
	SHAPE("paged", .head = 14),
	SHAPE("headless", .head = 0, .chunk = 200),
	SHAPE("all frags used", .head = 20, .chunk = 3, .links = WIRENIC_LINKS_FRAGS_ONLY),
	SHAPE("paged members", .head = 21, .chunk = 13),
	SHAPE("linear members", .head = 54, .chunk = 101, .links = WIRENIC_LINKS_LIST),
	SHAPE("mbuf", .chunk = WIRENIC_MBUF_SIZE, .links = WIRENIC_LINKS_MBUF),
	SHAPE("random", .head = 14, .chunk = 90, .links = WIRENIC_LINKS_RANDOM, .seed = 1),
	SHAPE("mixed", .head = 35, .pieces = mixed, .nr_pieces = ARRAY_SIZE(mixed)),
	SHAPE("nested", .head = 15, .pieces = nested, .nr_pieces = ARRAY_SIZE(nested)),
};

static void free_skb(void *skb)
{
	consume_skb(skb);
}

struct sk_buff *keep(struct kunit *test, struct sk_buff *skb)
{
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, skb);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_skb, skb), 0);
	return skb;
}

struct sk_buff *give(struct kunit *test, struct sk_buff *skb)
{
	kunit_remove_action(test, free_skb, skb);
	return skb;
}

struct sk_buff *shaped(struct kunit *test, const struct wirenic_shape *shape, unsigned int len)
{
	return keep(test, wirenic_shape_build(shape, noise, len, GFP_KERNEL));
}

struct sk_buff *sample(struct kunit *test)
{
	const struct named_shape *param = test->param_value;

	return shaped(test, &param->shape, SAMPLE_LEN);
}

struct sk_buff *summed_sample(struct kunit *test)
{
	struct sk_buff *skb = sample(test);

	skb->ip_summed = CHECKSUM_COMPLETE;
	skb->csum = csum_partial(noise, SAMPLE_LEN, 0);
	return skb;
}

struct sk_buff *clone_of(struct kunit *test, struct sk_buff *skb)
{
	return keep(test, skb_clone(skb, GFP_KERNEL));
}

static void close_socket(void *socket)
{
	sock_release(socket);
}

struct socket *kept_socket(struct kunit *test)
{
	struct socket *socket;

	KUNIT_ASSERT_EQ(test, sock_create_kern(&init_net, AF_INET, SOCK_DGRAM, 0, &socket), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, close_socket, socket), 0);
	return socket;
}

u8 *flat_sample(struct kunit *test)
{
	u8 *flat = kunit_kzalloc(test, FLAT_LEN, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, flat);
	return memcpy(flat, noise, SAMPLE_LEN);
}

static void count_piece(struct census *census, unsigned int len)
{
	census->longest = max(census->longest, len);
	census->shortest = min(census->shortest, len);
}

static void count_pieces(struct census *census, const struct sk_buff *skb, unsigned int depth)
{
	const struct sk_buff *member;
	unsigned int i;

	census->depth = max(census->depth, depth);
	census->frags += skb_shinfo(skb)->nr_frags;
	for (i = 0; i < skb_shinfo(skb)->nr_frags; i++)
		count_piece(census, skb_frag_size(&skb_shinfo(skb)->frags[i]));
	skb_walk_frags(skb, member) {
		census->members++;
		if (skb_headlen(member))
			count_piece(census, skb_headlen(member));
		count_pieces(census, member, depth + 1);
	}
}

struct census take_census(const struct sk_buff *skb)
{
	struct census census = { .shortest = UINT_MAX };

	count_pieces(&census, skb, 0);
	return census;
}

/* Zero has two forms. */
bool same_sum(__wsum sum, const void *bytes, unsigned int len)
{
	return (__force u16)csum_fold(sum) % 0xffff ==
	       (__force u16)csum_fold(csum_partial(bytes, len, 0)) % 0xffff;
}

static const char *fault_in_pieces(const struct sk_buff *skb, const u8 *bytes)
{
	unsigned int i, offset = skb_headlen(skb);
	const struct sk_buff *member;

	if (skb->data_len > skb->len || skb->data + offset != skb_tail_pointer(skb))
		return "len, data_len and tail disagree";
	if (memcmp(skb->data, bytes, offset))
		return "wrong bytes in a linear part";

	for (i = 0; i < skb_shinfo(skb)->nr_frags; i++) {
		const skb_frag_t *frag = &skb_shinfo(skb)->frags[i];

		if (skb_frag_size(frag) > skb->len - offset)
			return "frags longer than data_len";
		if (memcmp(skb_frag_address(frag), bytes + offset, skb_frag_size(frag)))
			return "wrong bytes in a frag";
		offset += skb_frag_size(frag);
	}
	skb_walk_frags(skb, member) {
		const char *fault;

		if (member->len > skb->len - offset)
			return "members longer than data_len";
		fault = fault_in_pieces(member, bytes + offset);
		if (fault)
			return fault;
		offset += member->len;
	}
	return offset == skb->len ? NULL : "pieces shorter than data_len";
}

const char *fault_in(const struct sk_buff *skb, const void *bytes, unsigned int len)
{
	const char *fault = skb->len == len ? fault_in_pieces(skb, bytes) : "wrong length";

	if (fault)
		return fault;
	if (skb->truesize < SKB_TRUESIZE(len))
		return "truesize below the length";
	if (skb->ip_summed == CHECKSUM_COMPLETE && !same_sum(skb->csum, bytes, len))
		return "wrong skb->csum";
	return NULL;
}
