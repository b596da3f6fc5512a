// SPDX-License-Identifier: GPL-2.0
#include "buffer.h"

static void expect_seek(struct kunit *test, struct wirenic_cursor *cursor, unsigned int offset)
{
	unsigned int len = 0;
	const u8 *data = wirenic_cursor_seek(cursor, offset, &len);

	KUNIT_ASSERT_NOT_NULL_MSG(test, data, "at %u", offset);
	KUNIT_ASSERT_TRUE_MSG(test, len && offset + len <= SAMPLE_LEN, "at %u", offset);
	KUNIT_ASSERT_MEMEQ_MSG(test, data, noise + offset, len, "at %u", offset);
}

static void finds_every_offset(struct kunit *test)
{
	struct wirenic_cursor cursor;
	unsigned int i;

	wirenic_cursor_init(&cursor, sample(test));
	for (i = 0; i < SAMPLE_LEN; i++)
		expect_seek(test, &cursor, i);
	/* SAMPLE_LEN is prime, so this jumps both ways to each offset. */
	for (i = 0; i < SAMPLE_LEN; i++)
		expect_seek(test, &cursor, i * 233 % SAMPLE_LEN);
}

static void stops_at_the_end(struct kunit *test)
{
	struct sk_buff *skb = sample(test);
	struct wirenic_cursor cursor;
	unsigned int len;
	u8 bytes[2];

	/* As on a queue */
	skb->next = sample(test);
	wirenic_cursor_init(&cursor, skb);
	KUNIT_EXPECT_NULL(test, wirenic_cursor_seek(&cursor, SAMPLE_LEN, &len));
	KUNIT_EXPECT_NULL(test, wirenic_cursor_seek(&cursor, UINT_MAX, &len));
	KUNIT_EXPECT_EQ(test, wirenic_cursor_copy(&cursor, SAMPLE_LEN - 1, bytes, 2), -EFAULT);
	skb->next = NULL;
	expect_seek(test, &cursor, SAMPLE_LEN - 1);
	expect_seek(test, &cursor, 0);
}

static void copies_across_pieces(struct kunit *test)
{
	struct wirenic_cursor cursor;
	u8 *flat = flat_sample(test);

	wirenic_cursor_init(&cursor, sample(test));
	KUNIT_EXPECT_EQ(test, wirenic_cursor_copy(&cursor, 3, flat, SAMPLE_LEN - 3), 0);
	KUNIT_EXPECT_MEMEQ(test, flat, noise + 3, SAMPLE_LEN - 3);
}

static void returns_whole_pieces(struct kunit *test)
{
	static const struct wirenic_piece pieces[] = {
		{ 0, 0 }, { 5, 0 }, { 0, 1 }, { 0, 2 }, { 6, 0 }, { 7, 1 },
	};
	const struct wirenic_shape shape = { .head = 4, .pieces = pieces, .nr_pieces = 6 };
	unsigned int offset = 0, expected, len;
	struct wirenic_cursor cursor;

	wirenic_cursor_init(&cursor, shaped(test, &shape, 4 + 5 + 6 + 7));
	for (expected = 4; expected <= 7; offset += expected++) {
		KUNIT_ASSERT_NOT_NULL(test, wirenic_cursor_seek(&cursor, offset, &len));
		KUNIT_EXPECT_EQ(test, len, expected);
	}
}

static void refuses_deeper_nesting(struct kunit *test)
{
	const struct wirenic_shape linear = { .head = 1 };
	struct sk_buff *skb = shaped(test, &linear, 1);
	struct wirenic_cursor cursor;
	unsigned int depth, len;

	for (depth = 0; depth <= WIRENIC_CURSOR_DEPTH; depth++) {
		struct sk_buff *outer = shaped(test, &linear, 1);

		skb_shinfo(outer)->frag_list = give(test, skb);
		skb_len_add(outer, skb->len);
		skb = outer;
	}
	wirenic_cursor_init(&cursor, skb);
	KUNIT_EXPECT_NOT_NULL(test, wirenic_cursor_seek(&cursor, WIRENIC_CURSOR_DEPTH, &len));
	KUNIT_EXPECT_NULL(test, wirenic_cursor_seek(&cursor, WIRENIC_CURSOR_DEPTH + 1, &len));
	KUNIT_EXPECT_NULL(test, wirenic_shape_copy(&linear, skb, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, wirenic_chain_collapse(skb, 1, GFP_KERNEL), -EFAULT);
	KUNIT_EXPECT_EQ(test, wirenic_chain_trim(skb, 2, 0, GFP_KERNEL), -EFAULT);
	KUNIT_EXPECT_EQ(test, take_census(skb).depth, WIRENIC_CURSOR_DEPTH + 1);
}

KUNIT_ARRAY_PARAM_DESC(shape, shapes, name);

static struct kunit_case cases[] = {
	SHAPE_CASE(finds_every_offset),
	SHAPE_CASE(stops_at_the_end),
	SHAPE_CASE(copies_across_pieces),
	KUNIT_CASE(returns_whole_pieces),
	KUNIT_CASE(refuses_deeper_nesting),
	{}
};

static struct kunit_suite suite = { .name = "cursor", .test_cases = cases };

kunit_test_suite(suite);
