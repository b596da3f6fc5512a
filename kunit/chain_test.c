// SPDX-License-Identifier: GPL-2.0
/* Each operation works on a clone, whose original must not change. */
#include <net/sock.h>

#include "buffer.h"

static const struct span {
	unsigned int offset, len;
} spans[] = {
	{ 0, SAMPLE_LEN }, { 0, 1 }, { 3, 8 }, { 11, 60 }, { 54, 101 }, { 257, 343 }, { 600, 1 },
	{}
};

static const void *byte_at(const struct sk_buff *skb, unsigned int offset)
{
	struct wirenic_cursor cursor;
	unsigned int len;

	wirenic_cursor_init(&cursor, skb);
	return wirenic_cursor_seek(&cursor, offset, &len);
}

static int gather(void *arg, const void *data, unsigned int len)
{
	u8 **to = arg;

	*to = memcpy(*to, data, len) + len;
	return len ? 0 : -EDOM;
}

static int refuse(void *arg, const void *data, unsigned int len)
{
	return ++*(int *)arg + 40;
}

static void apply(struct kunit *test)
{
	struct sk_buff *skb = sample(test);
	u8 *flat = flat_sample(test);
	const struct span *r;
	int calls = 0;

	for (r = spans; r->len; r++) {
		u8 *to = flat;

		KUNIT_EXPECT_EQ(test, wirenic_chain_apply(skb, r->offset, r->len, gather, &to), 0);
		KUNIT_EXPECT_EQ(test, to - flat, r->len);
		KUNIT_EXPECT_MEMEQ(test, flat, noise + r->offset, r->len);
	}
	KUNIT_EXPECT_EQ(test, wirenic_chain_apply(skb, 0, SAMPLE_LEN, refuse, &calls), 41);
	KUNIT_EXPECT_EQ(test, calls, 1);
}

static void count(struct kunit *test)
{
	static const struct wirenic_piece pieces[] = { { 0, 0 }, { 2, 0 }, { 0, 1 }, { 3, 2 } };
	const struct wirenic_shape shape = { .head = 5, .pieces = pieces, .nr_pieces = 4 };

	KUNIT_EXPECT_EQ(test, wirenic_chain_count(shaped(test, &shape, 5)), 0);
	KUNIT_EXPECT_EQ(test, wirenic_chain_count(shaped(test, &shape, 10)), 2);
	KUNIT_EXPECT_EQ(test, wirenic_chain_count(shaped(test, &shape, 11)), 3);
}

static void share(struct kunit *test)
{
	const struct span *r;

	for (r = spans; r->len; r++) {
		struct sk_buff *skb = summed_sample(test);
		struct sk_buff *range = wirenic_chain_share(skb, r->offset, r->len, GFP_KERNEL);

		keep(test, range);
		EXPECT_SAMPLE(test, skb);
		KUNIT_EXPECT_TRUE(test, skb_has_shared_frag(range));
		KUNIT_EXPECT_EQ(test, (int)range->ip_summed, CHECKSUM_COMPLETE);
		if (r->offset + r->len == SAMPLE_LEN)
			KUNIT_EXPECT_PTR_EQ(test, byte_at(range, r->len - 1),
					    byte_at(skb, SAMPLE_LEN - 1));
		consume_skb(give(test, skb));
		EXPECT_HOLDS(test, range, noise + r->offset, r->len);
	}
}

static void pulldown(struct kunit *test)
{
	struct sk_buff *original = summed_sample(test);
	const struct span *r;

	for (r = spans; r->len; r++) {
		struct sk_buff *skb = clone_of(test, original);
		const void *data = wirenic_chain_pulldown(skb, r->offset, r->len, GFP_KERNEL);

		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, data);
		KUNIT_EXPECT_MEMEQ(test, data, noise + r->offset, r->len);
		KUNIT_EXPECT_PTR_EQ(test, data + r->len - 1, byte_at(skb, r->offset + r->len - 1));
		KUNIT_EXPECT_PTR_EQ(test, data,
				    wirenic_chain_pulldown(skb, r->offset, r->len, GFP_KERNEL));
		if (r->offset >= skb_headlen(original))
			KUNIT_EXPECT_EQ(test, skb_headlen(skb), skb_headlen(original));
		EXPECT_SAMPLE(test, skb);
	}
	EXPECT_SAMPLE(test, original);
}

static void collapse(struct kunit *test)
{
	static const unsigned int limits[] = { 1, 2, 8, MAX_SKB_FRAGS, 1000 };
	const struct named_shape *param = test->param_value;
	struct sk_buff *original = shaped(test, &param->shape, 9001);
	unsigned int i, pieces = wirenic_chain_count(original);

	for (i = 0; i < ARRAY_SIZE(limits); i++) {
		struct sk_buff *skb = clone_of(test, original);

		KUNIT_EXPECT_EQ(test, wirenic_chain_collapse(skb, limits[i], GFP_KERNEL), 0);
		KUNIT_EXPECT_LE(test, wirenic_chain_count(skb), limits[i]);
		KUNIT_EXPECT_EQ(test, skb_headlen(skb), skb_headlen(original));
		if (pieces > limits[i])
			KUNIT_EXPECT_FALSE(test, skb_has_frag_list(skb));
		else
			KUNIT_EXPECT_PTR_EQ(test, skb->head, original->head);
		EXPECT_HOLDS(test, skb, noise, 9001);
	}
	KUNIT_EXPECT_EQ(test, wirenic_chain_count(original), pieces);
	KUNIT_EXPECT_EQ(test, wirenic_chain_collapse(original, 0, GFP_KERNEL),
			pieces ? -EINVAL : 0);
	EXPECT_HOLDS(test, original, noise, 9001);
}

static void copyback(struct kunit *test)
{
	struct sk_buff *original = summed_sample(test);
	const struct span *r;

	for (r = spans; r->len; r++) {
		struct sk_buff *skb = clone_of(test, original);
		u8 *flat = flat_sample(test);

		memcpy(flat + r->offset, OTHER, r->len);
		KUNIT_EXPECT_EQ(test, wirenic_chain_copyback(skb, r->offset, OTHER, r->len,
							     GFP_KERNEL), 0);
		EXPECT_HOLDS(test, skb, flat, SAMPLE_LEN);
	}
	EXPECT_SAMPLE(test, original);
}

static void copyback_extends(struct kunit *test)
{
	struct sk_buff *skb = summed_sample(test);
	u8 *flat = flat_sample(test);

	memcpy(flat + 590, OTHER, 31);
	KUNIT_EXPECT_EQ(test, wirenic_chain_copyback(skb, 590, OTHER, 31, GFP_KERNEL), 0);
	EXPECT_HOLDS(test, skb, flat, 621);

	memcpy(flat + 5001, OTHER, 9000);
	KUNIT_EXPECT_EQ(test, wirenic_chain_copyback(skb, 5001, OTHER, 9000, GFP_KERNEL), 0);
	EXPECT_HOLDS(test, skb, flat, 14001);
}

static void append(struct kunit *test)
{
	struct sk_buff *original = summed_sample(test), *skb = clone_of(test, original);
	unsigned int i, pieces = wirenic_chain_count(skb);

	for (i = SAMPLE_LEN; i < SAMPLE_LEN + 300; i += 3)
		KUNIT_ASSERT_EQ(test, wirenic_chain_append(skb, noise + i, 3, GFP_KERNEL), 0);
	EXPECT_HOLDS(test, skb, noise, SAMPLE_LEN + 300);
	EXPECT_SAMPLE(test, original);
	/* It fills the room that it has. */
	KUNIT_EXPECT_LE(test, wirenic_chain_count(skb), pieces + 5);
}

static void concat(struct kunit *test)
{
	struct sk_buff *original = summed_sample(test);
	u8 *flat = flat_sample(test);
	unsigned int i;

	memcpy(flat + SAMPLE_LEN, noise, SAMPLE_LEN);
	for (i = 0; i < SHAPE_COUNT; i++) {
		struct sk_buff *next = shaped(test, &shapes[i].shape, SAMPLE_LEN);
		struct sk_buff *skb = clone_of(test, original);

		KUNIT_ASSERT_EQ(test, wirenic_chain_concat(skb, skb_get(next), GFP_KERNEL), 0);
		KUNIT_EXPECT_FALSE(test, skb_shared(next));
		KUNIT_EXPECT_PTR_EQ(test, byte_at(skb, skb->len - 1), byte_at(next, next->len - 1));
		EXPECT_HOLDS(test, skb, flat, 2 * SAMPLE_LEN);
		EXPECT_SAMPLE(test, next);
	}
	EXPECT_SAMPLE(test, original);
}

static void concat_vouches_for_no_more_than_both(struct kunit *test)
{
	struct sk_buff *skb = shaped(test, &shapes[0].shape, 10);
	struct sk_buff *next = shaped(test, &shapes[0].shape, 10);

	skb->ip_summed = CHECKSUM_UNNECESSARY;
	skb->csum_level = 2;
	next->ip_summed = CHECKSUM_PARTIAL;
	KUNIT_EXPECT_EQ(test, wirenic_chain_concat(skb, next, GFP_KERNEL), -EINVAL);
	KUNIT_EXPECT_EQ(test, wirenic_chain_concat(skb, skb, GFP_KERNEL), -EINVAL);

	next->ip_summed = CHECKSUM_UNNECESSARY;
	next->csum_level = 1;
	KUNIT_EXPECT_EQ(test, wirenic_chain_concat(skb, skb_get(next), GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_UNNECESSARY);
	KUNIT_EXPECT_EQ(test, (int)skb->csum_level, 1);

	next->ip_summed = CHECKSUM_NONE;
	KUNIT_EXPECT_EQ(test, wirenic_chain_concat(skb, skb_get(next), GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_NONE);
}

static void trim(struct kunit *test)
{
	struct sk_buff *original = summed_sample(test), *skb;
	const struct span *r;

	for (r = spans; r->len; r++) {
		skb = clone_of(test, original);
		KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, r->offset,
							 SAMPLE_LEN - r->offset - r->len,
							 GFP_KERNEL), 0);
		EXPECT_HOLDS(test, skb, noise + r->offset, r->len);
	}
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 1, 0, GFP_KERNEL), 0);
	EXPECT_HOLDS(test, skb, noise, 0);
	EXPECT_SAMPLE(test, original);
}

static void trim_minds_an_unfinished_checksum(struct kunit *test)
{
	struct sk_buff *skb = sample(test);

	skb->ip_summed = CHECKSUM_PARTIAL;
	skb->csum_start = skb_headroom(skb) + 100;
	skb->csum_offset = 6;
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 0, SAMPLE_LEN - 107, GFP_KERNEL), -EINVAL);
	KUNIT_EXPECT_EQ(test, PTR_ERR(wirenic_chain_split(skb, 107, GFP_KERNEL)), -EINVAL);
	EXPECT_SAMPLE(test, skb);

	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 99, SAMPLE_LEN - 108, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_PARTIAL);
	KUNIT_EXPECT_EQ(test, skb_checksum_start_offset(skb), 1);
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 2, 0, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_NONE);
}

static void split(struct kunit *test)
{
	struct sk_buff *original = summed_sample(test);
	const struct span *r;

	for (r = spans; r->len; r++) {
		struct sk_buff *skb = clone_of(test, original);
		struct sk_buff *rest = keep(test, wirenic_chain_split(skb, r->len, GFP_KERNEL));

		EXPECT_HOLDS(test, skb, noise, r->len);
		KUNIT_EXPECT_EQ(test, (int)rest->ip_summed, CHECKSUM_COMPLETE);
		/* The first half must not grow into the second. */
		KUNIT_EXPECT_EQ(test, wirenic_chain_append(skb, OTHER, 5, GFP_KERNEL), 0);
		EXPECT_HOLDS(test, rest, noise + r->len, SAMPLE_LEN - r->len);
	}
	EXPECT_SAMPLE(test, original);
}

static void drop_page(void *page)
{
	put_page(page);
}

static struct page *noise_page(struct kunit *test)
{
	struct page *page = alloc_page(GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, page);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, drop_page, page), 0);
	memcpy(page_address(page), noise, PAGE_SIZE);
	return page;
}

static void note_release(void *releases)
{
	++*(int *)releases;
}

static void attach(struct kunit *test)
{
	int *releases = kunit_kzalloc(test, sizeof(*releases), GFP_KERNEL);
	struct page *page = noise_page(test);
	struct sk_buff *skb = summed_sample(test), *clone, *range;

	KUNIT_ASSERT_NOT_NULL(test, releases);
	KUNIT_EXPECT_EQ(test, wirenic_chain_attach(skb, page, 1, PAGE_SIZE, note_release, releases,
						   GFP_KERNEL), -ERANGE);
	KUNIT_ASSERT_EQ(test, wirenic_chain_attach(skb, page, SAMPLE_LEN, 1000, note_release,
						   releases, GFP_KERNEL), 0);
	EXPECT_HOLDS(test, skb, noise, SAMPLE_LEN + 1000);
	KUNIT_EXPECT_PTR_EQ(test, byte_at(skb, SAMPLE_LEN), page_address(page) + SAMPLE_LEN);
	KUNIT_EXPECT_TRUE(test, skb_has_shared_frag(skb));

	clone = clone_of(test, skb);
	range = keep(test, wirenic_chain_share(skb, 1000, 10, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, wirenic_chain_copyback(skb, 900, OTHER, 200, GFP_KERNEL), 0);
	KUNIT_EXPECT_MEMEQ(test, page_address(page), noise, PAGE_SIZE);

	consume_skb(give(test, skb));
	KUNIT_EXPECT_EQ(test, skb_linearize(clone), 0);
	KUNIT_EXPECT_EQ(test, *releases, 0);
	consume_skb(give(test, range));
	KUNIT_EXPECT_EQ(test, *releases, 1);
	KUNIT_EXPECT_EQ(test, page_ref_count(page), 1);
}

static void single_user_pages_are_copied(struct kunit *test)
{
	struct sk_buff *skb = shaped(test, &shapes[0].shape, 0), *member, *range;
	struct page *page = noise_page(test);

	KUNIT_ASSERT_EQ(test, wirenic_chain_attach(skb, page, 0, 100, NULL, NULL, GFP_KERNEL), 0);
	member = skb_shinfo(skb)->frag_list;
	skb_shinfo(member)->flags &= ~SKBFL_DONT_ORPHAN;
	range = keep(test, wirenic_chain_share(skb, 0, 100, GFP_KERNEL));
	EXPECT_HOLDS(test, range, noise, 100);
	KUNIT_EXPECT_EQ(test, refcount_read(&skb_zcopy(member)->refcnt), 1);
	KUNIT_EXPECT_EQ(test, page_ref_count(page), 2);
}

static void pool_skbs_take_no_borrowed_frags(struct kunit *test)
{
	const struct wirenic_shape shape = { .head = 14, .chunk = 100 };
	struct sk_buff *skb = shaped(test, &shape, SAMPLE_LEN);

	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 0, 1, GFP_KERNEL), 0);
	KUNIT_EXPECT_FALSE(test, skb_has_frag_list(skb));
	skb->pp_recycle = 1;
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 0, 1, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, skb_shinfo(skb)->nr_frags, 0);
	EXPECT_HOLDS(test, skb, noise, SAMPLE_LEN - 2);
}

static void growth_is_charged_to_the_sender(struct kunit *test)
{
	struct sock *sk = kept_socket(test)->sk;
	struct sk_buff *skb = sample(test);

	skb_set_owner_w(skb, sk);
	KUNIT_EXPECT_EQ(test, wirenic_chain_append(skb, noise + skb->len, 9000, GFP_KERNEL), 0);
	EXPECT_HOLDS(test, skb, noise, SAMPLE_LEN + 9000);
	KUNIT_EXPECT_EQ(test, sk_wmem_alloc_get(sk), skb->truesize);
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 0, 9500, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, sk_wmem_alloc_get(sk), skb->truesize);
	skb_orphan(skb);
	KUNIT_EXPECT_EQ(test, sk_wmem_alloc_get(sk), 0);
}

static void expect_refusal(struct kunit *test, struct sk_buff *skb, unsigned int offset, int err)
{
	KUNIT_EXPECT_EQ(test, PTR_ERR(wirenic_chain_pulldown(skb, offset, 2, GFP_KERNEL)), err);
	KUNIT_EXPECT_EQ(test, PTR_ERR(wirenic_chain_split(skb, offset, GFP_KERNEL)), err);
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, offset, 2, GFP_KERNEL), err);
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 2, offset, GFP_KERNEL), err);
	EXPECT_SAMPLE(test, skb);
}

static void bad_requests_change_nothing(struct kunit *test)
{
	struct sk_buff *skb = summed_sample(test);

	expect_refusal(test, skb, SAMPLE_LEN + 1, -ERANGE);
	expect_refusal(test, skb, UINT_MAX, -ERANGE);
	KUNIT_EXPECT_EQ(test, wirenic_chain_apply(skb, 1, SAMPLE_LEN, refuse, NULL), -ERANGE);
	KUNIT_EXPECT_EQ(test, PTR_ERR(wirenic_chain_share(skb, 1, UINT_MAX, GFP_KERNEL)), -ERANGE);
	KUNIT_EXPECT_EQ(test, wirenic_chain_copyback(skb, INT_MAX, OTHER, 1, GFP_KERNEL), -ERANGE);

	skb_shinfo(skb)->gso_size = GSO_BY_FRAGS;
	KUNIT_EXPECT_EQ(test, wirenic_chain_append(skb, OTHER, 1, GFP_KERNEL), -EINVAL);
	expect_refusal(test, skb, 100, -EINVAL);

	keep(test, skb_get(skb));
	KUNIT_EXPECT_EQ(test, wirenic_chain_append(skb, OTHER, 1, GFP_KERNEL), -EBUSY);
	expect_refusal(test, skb, 100, -EBUSY);
}

KUNIT_ARRAY_PARAM_DESC(shape, shapes, name);

static struct kunit_case cases[] = {
	SHAPE_CASE(apply),
	KUNIT_CASE(count),
	SHAPE_CASE(share),
	SHAPE_CASE(pulldown),
	SHAPE_CASE(collapse),
	SHAPE_CASE(copyback),
	SHAPE_CASE(copyback_extends),
	SHAPE_CASE(append),
	SHAPE_CASE(concat),
	KUNIT_CASE(concat_vouches_for_no_more_than_both),
	SHAPE_CASE(trim),
	SHAPE_CASE(trim_minds_an_unfinished_checksum),
	SHAPE_CASE(split),
	SHAPE_CASE(attach),
	KUNIT_CASE(single_user_pages_are_copied),
	KUNIT_CASE(pool_skbs_take_no_borrowed_frags),
	SHAPE_CASE(growth_is_charged_to_the_sender),
	SHAPE_CASE(bad_requests_change_nothing),
	{}
};

static struct kunit_suite suite = { .name = "chain", .test_cases = cases };

kunit_test_suite(suite);
