// SPDX-License-Identifier: GPL-2.0
/* The kernel's rules for head, data, tail and end, on each shape. */
#include "buffer.h"

static void reserve_put_push_pull(struct kunit *test)
{
	struct sk_buff *skb = keep(test, alloc_skb(200, GFP_KERNEL));
	int room = skb_tailroom(skb);

	KUNIT_EXPECT_GE(test, room, 200);
	skb_reserve(skb, 50);
	KUNIT_EXPECT_EQ(test, skb_headroom(skb), 50);
	KUNIT_EXPECT_EQ(test, skb->len, 0);

	skb_put_data(skb, noise + 20, 100);
	memcpy(skb_push(skb, 20), noise, 20);
	EXPECT_HOLDS(test, skb, noise, 120);
	KUNIT_EXPECT_EQ(test, skb_headroom(skb), 30);
	KUNIT_EXPECT_EQ(test, skb_tailroom(skb), room - 150);

	KUNIT_EXPECT_NULL(test, skb_pull(skb, 121));
	KUNIT_EXPECT_PTR_EQ(test, skb_pull(skb, 7), skb->head + 37);
	skb_trim(skb, 10);
	EXPECT_HOLDS(test, skb, noise + 7, 10);
}

static void only_a_linear_skb_has_tailroom(struct kunit *test)
{
	struct sk_buff *skb = sample(test), *last;

	KUNIT_EXPECT_EQ(test, !skb_tailroom(skb), skb_is_nonlinear(skb));
	KUNIT_ASSERT_GT(test, skb_cow_data(skb, 40, &last), 0);
	KUNIT_ASSERT_GE(test, skb_tailroom(last), 40);
	pskb_put(skb, last, 40);
	memcpy(skb_tail_pointer(last) - 40, noise + SAMPLE_LEN, 40);
	EXPECT_HOLDS(test, skb, noise, SAMPLE_LEN + 40);
}

static void prepend(struct kunit *test)
{
	struct sk_buff *original = sample(test), *skb = clone_of(test, original);
	u8 *flat = flat_sample(test);

	KUNIT_ASSERT_EQ(test, skb_cow_head(skb, 300), 0);
	memcpy(skb_push(skb, 300), OTHER, 300);
	memcpy(flat, OTHER, 300);
	memcpy(flat + 300, noise, SAMPLE_LEN);
	EXPECT_HOLDS(test, skb, flat, 300 + SAMPLE_LEN);
	KUNIT_EXPECT_EQ(test, skb->data_len, original->data_len);
	EXPECT_SAMPLE(test, original);
}

static void pull(struct kunit *test)
{
	struct sk_buff *original = sample(test), *skb = clone_of(test, original);

	KUNIT_EXPECT_NULL(test, pskb_pull(skb, SAMPLE_LEN + 1));
	KUNIT_EXPECT_NOT_NULL(test, pskb_pull(skb, 131));
	EXPECT_HOLDS(test, skb, noise + 131, SAMPLE_LEN - 131);
	/* What was pulled can be pushed back. */
	skb_push(skb, 131);
	EXPECT_SAMPLE(test, skb);
	EXPECT_SAMPLE(test, original);
}

static void trim(struct kunit *test)
{
	struct sk_buff *original = sample(test), *skb = clone_of(test, original);
	int len;

	KUNIT_EXPECT_EQ(test, pskb_trim(skb, SAMPLE_LEN + 1), 0);
	for (len = SAMPLE_LEN; len >= 0; len -= 25) {
		KUNIT_EXPECT_EQ(test, pskb_trim(skb, len), 0);
		EXPECT_HOLDS(test, skb, noise, len);
	}
	EXPECT_SAMPLE(test, original);
}

static void may_pull(struct kunit *test)
{
	struct sk_buff *original = sample(test), *skb = clone_of(test, original);
	unsigned int len;

	KUNIT_EXPECT_TRUE(test, pskb_may_pull(skb, skb_headlen(skb)));
	KUNIT_EXPECT_PTR_EQ(test, skb->data, original->data);
	for (len = 1; len <= SAMPLE_LEN; len += 50) {
		KUNIT_EXPECT_TRUE(test, pskb_may_pull(skb, len));
		KUNIT_EXPECT_EQ(test, skb_headlen(skb), max(len, skb_headlen(original)));
		EXPECT_SAMPLE(test, skb);
	}
	KUNIT_EXPECT_FALSE(test, pskb_may_pull(skb, SAMPLE_LEN + 1));
	EXPECT_SAMPLE(test, original);
}

static void copy_out(struct kunit *test)
{
	struct sk_buff *skb = sample(test);
	u8 *flat = flat_sample(test);
	const void *header;

	KUNIT_EXPECT_EQ(test, skb_copy_bits(skb, 9, flat, 500), 0);
	KUNIT_EXPECT_MEMEQ(test, flat, noise + 9, 500);
	KUNIT_EXPECT_EQ(test, skb_copy_bits(skb, 9, flat, SAMPLE_LEN - 8), -EFAULT);

	header = skb_header_pointer(skb, 30, 20, flat);
	KUNIT_EXPECT_PTR_EQ(test, header, skb_headlen(skb) >= 50 ? skb->data + 30 : flat);
	KUNIT_EXPECT_MEMEQ(test, header, noise + 30, 20);
}

static void expand_head(struct kunit *test)
{
	struct sk_buff *skb = sample(test);
	unsigned int data_len = skb->data_len, rest = skb->truesize - skb_end_offset(skb);

	skb_set_network_header(skb, 14);
	KUNIT_ASSERT_EQ(test, pskb_expand_head(skb, 128, 1000, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, skb_headroom(skb), SAMPLE_HEADROOM + 128);
	KUNIT_EXPECT_GE(test, skb_end_pointer(skb) - skb_tail_pointer(skb), 1000);
	KUNIT_EXPECT_EQ(test, skb_network_offset(skb), 14);
	KUNIT_EXPECT_EQ(test, skb->data_len, data_len);
	KUNIT_EXPECT_EQ(test, skb->truesize, rest + skb_end_offset(skb));
	EXPECT_SAMPLE(test, skb);
}

static void pad(struct kunit *test)
{
	struct sk_buff *original = sample(test), *skb = clone_of(test, original);
	u8 *flat = flat_sample(test);

	/* skb_pad() clears bytes past the end and leaves the length alone. */
	KUNIT_ASSERT_EQ(test, __skb_pad(skb, 50, false), 0);
	EXPECT_SAMPLE(test, skb);
	KUNIT_EXPECT_MEMEQ(test, skb->data, flat, SAMPLE_LEN + 50);

	KUNIT_ASSERT_EQ(test, __skb_put_padto(skb, 3000, false), 0);
	EXPECT_HOLDS(test, skb, flat, 3000);
	EXPECT_SAMPLE(test, original);
}

static void linearize(struct kunit *test)
{
	struct sk_buff *original = sample(test), *skb = clone_of(test, original);

	KUNIT_ASSERT_EQ(test, skb_linearize(skb), 0);
	KUNIT_EXPECT_EQ(test, skb_headlen(skb), SAMPLE_LEN);
	KUNIT_EXPECT_EQ(test, take_census(skb).frags + take_census(skb).members, 0);
	EXPECT_SAMPLE(test, skb);
	EXPECT_SAMPLE(test, original);
}

static void split(struct kunit *test)
{
	unsigned int offset;

	for (offset = 1; offset < SAMPLE_LEN; offset *= 3) {
		struct sk_buff *rest = keep(test, alloc_skb(SAMPLE_LEN, GFP_KERNEL));
		struct sk_buff *skb = sample(test);

		/* skb_split() knows no frag_list, and leaves truesize to its caller. */
		if (skb_has_frag_list(skb))
			KUNIT_ASSERT_EQ(test, wirenic_chain_collapse(skb, 1, GFP_KERNEL), 0);
		if (skb_has_frag_list(skb))
			KUNIT_ASSERT_EQ(test, skb_linearize(skb), 0);
		skb_split(skb, rest, offset);
		rest->truesize += rest->data_len;
		EXPECT_HOLDS(test, skb, noise, offset);
		EXPECT_HOLDS(test, rest, noise + offset, SAMPLE_LEN - offset);
	}
}

KUNIT_ARRAY_PARAM_DESC(shape, shapes, name);

static struct kunit_case cases[] = {
	KUNIT_CASE(reserve_put_push_pull),
	SHAPE_CASE(only_a_linear_skb_has_tailroom),
	SHAPE_CASE(prepend),
	SHAPE_CASE(pull),
	SHAPE_CASE(trim),
	SHAPE_CASE(may_pull),
	SHAPE_CASE(copy_out),
	SHAPE_CASE(expand_head),
	SHAPE_CASE(pad),
	SHAPE_CASE(linearize),
	SHAPE_CASE(split),
	{}
};

static struct kunit_suite suite = { .name = "geometry", .test_cases = cases };

kunit_test_suite(suite);
