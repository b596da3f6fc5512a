// SPDX-License-Identifier: GPL-2.0
/* The kernel's rules for who holds what, and who may write. */
#include <net/sock.h>

#include "buffer.h"

static int dataref(const struct sk_buff *skb)
{
	return atomic_read(&skb_shinfo(skb)->dataref);
}

static void get_shares_the_skb_itself(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *own;

	KUNIT_EXPECT_PTR_EQ(test, skb_get(skb), skb);
	KUNIT_EXPECT_TRUE(test, skb_shared(skb));
	KUNIT_EXPECT_FALSE(test, skb_cloned(skb));

	own = keep(test, skb_share_check(skb, GFP_KERNEL));
	KUNIT_EXPECT_PTR_NE(test, own, skb);
	KUNIT_EXPECT_FALSE(test, skb_shared(skb));
	KUNIT_EXPECT_TRUE(test, skb_cloned(skb));
	EXPECT_SAMPLE(test, own);
}

static void clone_shares_all_data(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *clone = clone_of(test, skb);

	KUNIT_EXPECT_PTR_EQ(test, skb_shinfo(clone), skb_shinfo(skb));
	KUNIT_EXPECT_EQ(test, dataref(skb), 2);
	KUNIT_EXPECT_TRUE(test, skb_cloned(skb) && skb_cloned(clone));

	consume_skb(give(test, skb));
	KUNIT_EXPECT_FALSE(test, skb_cloned(clone));
	EXPECT_SAMPLE(test, clone);
}

static void pskb_copy_owns_only_the_linear_part(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *copy = keep(test, pskb_copy(skb, GFP_KERNEL));

	EXPECT_SAMPLE(test, copy);
	KUNIT_EXPECT_FALSE(test, skb_cloned(skb) || skb_cloned(copy));
	KUNIT_EXPECT_PTR_EQ(test, skb_shinfo(copy)->frag_list, skb_shinfo(skb)->frag_list);
	KUNIT_EXPECT_MEMEQ(test, skb_shinfo(copy)->frags, skb_shinfo(skb)->frags,
			   skb_shinfo(skb)->nr_frags * sizeof(skb_frag_t));
	memset(copy->data, 0, skb_headlen(copy));
	EXPECT_SAMPLE(test, skb);
}

static void expect_private(struct kunit *test, struct sk_buff *copy, const struct sk_buff *skb)
{
	EXPECT_SAMPLE(test, copy);
	KUNIT_EXPECT_EQ(test, skb_store_bits(copy, 0, OTHER, SAMPLE_LEN), 0);
	EXPECT_HOLDS(test, copy, OTHER, SAMPLE_LEN);
	EXPECT_SAMPLE(test, skb);
}

static void copy_owns_everything(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *copy = keep(test, skb_copy(skb, GFP_KERNEL));

	KUNIT_EXPECT_FALSE(test, skb_is_nonlinear(copy));
	KUNIT_EXPECT_EQ(test, skb_headroom(copy), SAMPLE_HEADROOM);
	expect_private(test, copy, skb);
}

static void copy_expand_adds_room(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *copy;

	skb_set_network_header(skb, 14);
	copy = keep(test, skb_copy_expand(skb, 200, 300, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, skb_headroom(copy), 200);
	KUNIT_EXPECT_GE(test, skb_tailroom(copy), 300);
	KUNIT_EXPECT_EQ(test, skb_network_offset(copy), 14);
	expect_private(test, copy, skb);
}

static void unshare_copies_only_a_clone(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *own;

	KUNIT_EXPECT_PTR_EQ(test, skb_unshare(skb, GFP_KERNEL), skb);
	own = keep(test, skb_unshare(give(test, clone_of(test, skb)), GFP_KERNEL));
	KUNIT_EXPECT_FALSE(test, skb_cloned(skb));
	expect_private(test, own, skb);
}

/* Unlike skb_unshare(), it also sees the pages and members that pskb_copy() shares. */
static void cow_data_makes_every_piece_writable(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *copy = keep(test, pskb_copy(skb, GFP_KERNEL)), *last;

	KUNIT_ASSERT_GT(test, skb_cow_data(copy, 0, &last), 0);
	expect_private(test, copy, skb);
}

static void cow_head_copies_when_it_must(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *clone;
	const u8 *head = skb->head;

	KUNIT_EXPECT_EQ(test, skb_cow_head(skb, SAMPLE_HEADROOM), 0);
	KUNIT_EXPECT_PTR_EQ(test, skb->head, head);

	clone = clone_of(test, skb);
	KUNIT_EXPECT_EQ(test, skb_cow_head(clone, 0), 0);
	KUNIT_EXPECT_PTR_NE(test, clone->head, head);
	KUNIT_EXPECT_EQ(test, dataref(skb), 1);
	EXPECT_SAMPLE(test, clone);
}

/* TCP keeps the payload for resending and lets one clone at a time write headers before it. */
static void headerless_skb_lends_its_headroom(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *clone, *second;

	__skb_header_release(skb);
	KUNIT_EXPECT_EQ(test, dataref(skb), (1 << SKB_DATAREF_SHIFT) + 1);

	clone = clone_of(test, skb);
	KUNIT_EXPECT_EQ(test, dataref(skb) >> SKB_DATAREF_SHIFT, 1);
	KUNIT_EXPECT_EQ(test, dataref(skb) & SKB_DATAREF_MASK, 2);
	KUNIT_EXPECT_EQ(test, clone->hdr_len, SAMPLE_HEADROOM);
	KUNIT_EXPECT_TRUE(test, skb_cloned(clone));
	KUNIT_EXPECT_FALSE(test, skb_header_cloned(clone));
	KUNIT_EXPECT_EQ(test, skb_cow_head(clone, 20), 0);
	KUNIT_EXPECT_PTR_EQ(test, clone->head, skb->head);

	skb_push(clone, 20);
	KUNIT_EXPECT_TRUE(test, skb_clone_writable(clone, 20));
	KUNIT_EXPECT_FALSE(test, skb_clone_writable(clone, 21));

	second = clone_of(test, skb);
	KUNIT_EXPECT_TRUE(test, skb_header_cloned(clone) && skb_header_cloned(second));
	consume_skb(give(test, skb));
	KUNIT_EXPECT_EQ(test, dataref(clone), 2);
}

static void each_head_holds_its_pages_and_members(struct kunit *test)
{
	static const struct wirenic_piece pieces[] = { { 100, 0 }, { 100, 1 }, { 100, 1 } };
	const struct wirenic_shape shape = { .head = 14, .pieces = pieces, .nr_pieces = 3 };
	struct sk_buff *skb = shaped(test, &shape, 314), *clone = clone_of(test, skb), *copy;
	struct page *page = skb_frag_page(skb_shinfo(skb)->frags);
	struct sk_buff *member = skb_shinfo(skb)->frag_list;

	KUNIT_EXPECT_EQ(test, page_ref_count(page), 1);
	KUNIT_EXPECT_EQ(test, refcount_read(&member->users), 1);

	KUNIT_ASSERT_EQ(test, skb_unclone(clone, GFP_KERNEL), 0);
	copy = keep(test, pskb_copy(skb, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, page_ref_count(page), 3);
	KUNIT_EXPECT_EQ(test, refcount_read(&member->users), 3);
	KUNIT_EXPECT_EQ(test, refcount_read(&member->next->users), 3);

	consume_skb(give(test, copy));
	KUNIT_ASSERT_EQ(test, pskb_trim(clone, 50), 0);
	KUNIT_EXPECT_EQ(test, refcount_read(&member->users), 1);
	consume_skb(give(test, clone));
	KUNIT_EXPECT_EQ(test, page_ref_count(page), 1);
	EXPECT_HOLDS(test, skb, noise, 314);
}

static void a_socket_owns_one_skb_and_no_copy(struct kunit *test)
{
	struct sock *sk = kept_socket(test)->sk;
	struct sk_buff *skb = sample(test), *copy;
	unsigned int truesize = skb->truesize;

	skb_set_owner_w(skb, sk);
	KUNIT_EXPECT_EQ(test, sk_wmem_alloc_get(sk), truesize);
	KUNIT_EXPECT_NULL(test, clone_of(test, skb)->sk);
	KUNIT_EXPECT_NULL(test, keep(test, skb_copy(skb, GFP_KERNEL))->sk);
	copy = keep(test, wirenic_shape_copy(&shapes[1].shape, skb, GFP_KERNEL));
	KUNIT_EXPECT_NULL(test, copy->sk);

	/* The charge must come back unchanged. */
	KUNIT_ASSERT_EQ(test, pskb_expand_head(skb, 0, 5000, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, skb->truesize, truesize);
	skb_orphan(skb);
	KUNIT_EXPECT_NULL(test, skb->sk);
	KUNIT_EXPECT_EQ(test, sk_wmem_alloc_get(sk), 0);
}

static void a_receive_queue_is_charged_truesize(struct kunit *test)
{
	struct sock *sk = kept_socket(test)->sk;
	struct sk_buff *skb = sample(test);
	unsigned int truesize = skb->truesize;

	KUNIT_ASSERT_EQ(test, sock_queue_rcv_skb(sk, skb), 0);
	give(test, skb);
	KUNIT_EXPECT_EQ(test, sk_rmem_alloc_get(sk), truesize);
	skb_queue_purge(&sk->sk_receive_queue);
	KUNIT_EXPECT_EQ(test, sk_rmem_alloc_get(sk), 0);
}

static void queue_operations(struct kunit *test)
{
	struct sk_buff_head queue, other;
	struct sk_buff *skbs[5], *skb;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(skbs); i++)
		skbs[i] = shaped(test, &shapes[0].shape, i);
	skb_queue_head_init(&queue);
	skb_queue_head_init(&other);
	KUNIT_EXPECT_NULL(test, skb_dequeue(&queue));

	skb_queue_tail(&queue, skbs[3]);
	skb_queue_head(&queue, skbs[0]);
	skb_append(skbs[0], skbs[1], &queue);
	__skb_queue_before(&queue, skbs[3], skbs[2]);
	skb_queue_tail(&other, skbs[4]);
	skb_queue_splice_tail_init(&other, &queue);
	KUNIT_EXPECT_TRUE(test, skb_queue_empty(&other));
	KUNIT_EXPECT_EQ(test, skb_queue_len(&queue), 5);
	i = 0;
	skb_queue_walk(&queue, skb)
		KUNIT_EXPECT_EQ(test, skb->len, i++);

	KUNIT_EXPECT_PTR_EQ(test, skb_peek(&queue), skbs[0]);
	KUNIT_EXPECT_PTR_EQ(test, skb_dequeue(&queue), skbs[0]);
	KUNIT_EXPECT_PTR_EQ(test, skb_dequeue_tail(&queue), skbs[4]);
	skb_unlink(skbs[2], &queue);
	KUNIT_EXPECT_NULL(test, skbs[2]->next);
	KUNIT_EXPECT_PTR_EQ(test, skb_peek_next(skbs[1], &queue), skbs[3]);

	/* A queue holds one reference, and purging drops it. */
	skb_get(skbs[1]);
	skb_get(skbs[3]);
	skb_queue_purge(&queue);
	KUNIT_EXPECT_TRUE(test, skb_queue_empty(&queue));
	KUNIT_EXPECT_FALSE(test, skb_shared(skbs[1]) || skb_shared(skbs[3]));
}

KUNIT_ARRAY_PARAM_DESC(shape, shapes, name);

static struct kunit_case cases[] = {
	SHAPE_CASE(get_shares_the_skb_itself),
	SHAPE_CASE(clone_shares_all_data),
	SHAPE_CASE(pskb_copy_owns_only_the_linear_part),
	SHAPE_CASE(copy_owns_everything),
	SHAPE_CASE(copy_expand_adds_room),
	SHAPE_CASE(unshare_copies_only_a_clone),
	SHAPE_CASE(cow_data_makes_every_piece_writable),
	SHAPE_CASE(cow_head_copies_when_it_must),
	SHAPE_CASE(headerless_skb_lends_its_headroom),
	KUNIT_CASE(each_head_holds_its_pages_and_members),
	SHAPE_CASE(a_socket_owns_one_skb_and_no_copy),
	SHAPE_CASE(a_receive_queue_is_charged_truesize),
	KUNIT_CASE(queue_operations),
	{}
};

static struct kunit_suite suite = { .name = "sharing", .test_cases = cases };

kunit_test_suite(suite);
