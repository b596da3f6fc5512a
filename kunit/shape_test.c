// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>

#include "buffer.h"

#define BIG_LEN	70000

static struct census census_of(struct kunit *test, const struct wirenic_shape *shape,
			       unsigned int len)
{
	struct sk_buff *skb = shaped(test, shape, len);

	EXPECT_HOLDS(test, skb, noise, len);
	return take_census(skb);
}

static void holds_any_length(struct kunit *test)
{
	static const unsigned int lengths[] = { 0, 1, 14, 15, SAMPLE_LEN, 4096, 9001 };
	const struct named_shape *param = test->param_value;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lengths); i++)
		census_of(test, &param->shape, lengths[i]);
}

static void is_zeros_without_data(struct kunit *test)
{
	const struct named_shape *param = test->param_value;
	struct sk_buff *skb = wirenic_shape_build(&param->shape, NULL, SAMPLE_LEN, GFP_KERNEL);

	EXPECT_HOLDS(test, keep(test, skb), page_address(ZERO_PAGE(0)), SAMPLE_LEN);
}

static void counts_headroom_from_a_cache_line(struct kunit *test)
{
	struct wirenic_shape shape = {};

	for (shape.headroom = 0; shape.headroom < 70; shape.headroom += 3) {
		struct sk_buff *skb;

		shape.head = shape.headroom * 20;
		skb = shaped(test, &shape, 1500);
		KUNIT_EXPECT_EQ(test, skb_headroom(skb), shape.headroom);
		KUNIT_EXPECT_EQ(test, skb_headlen(skb), shape.head);
		KUNIT_EXPECT_EQ(test, (unsigned long)skb->head % SMP_CACHE_BYTES, 0);
	}
}

static void frags_continue_in_members(struct kunit *test)
{
	struct wirenic_shape shape = { .head = 10, .chunk = 5 };
	struct census census = census_of(test, &shape, 10 + 5 * (2 * MAX_SKB_FRAGS + 1));

	KUNIT_EXPECT_EQ(test, census.frags, 2 * MAX_SKB_FRAGS + 1);
	KUNIT_EXPECT_EQ(test, census.members, 2);
	KUNIT_EXPECT_EQ(test, census.longest, 5);

	shape.chunk = 3 * PAGE_SIZE;
	KUNIT_EXPECT_EQ(test, census_of(test, &shape, BIG_LEN).longest, PAGE_SIZE);
}

static void frags_only_grow_to_fit(struct kunit *test)
{
	const struct wirenic_shape shape = { .chunk = 1, .links = WIRENIC_LINKS_FRAGS_ONLY };
	const unsigned int most = MAX_SKB_FRAGS * PAGE_SIZE;
	struct census census = census_of(test, &shape, 9000);

	KUNIT_EXPECT_EQ(test, census.frags, MAX_SKB_FRAGS);
	KUNIT_EXPECT_EQ(test, census.members, 0);
	KUNIT_EXPECT_EQ(test, census.shortest, 1);
	KUNIT_EXPECT_EQ(test, census_of(test, &shape, most).shortest, PAGE_SIZE);
	KUNIT_EXPECT_NULL(test, wirenic_shape_build(&shape, noise, most + 1, GFP_KERNEL));
}

static void list_members_are_linear(struct kunit *test)
{
	struct wirenic_shape shape = { .head = 54, .chunk = 512, .links = WIRENIC_LINKS_LIST };
	struct census census = census_of(test, &shape, 1514);

	KUNIT_EXPECT_EQ(test, census.frags, 0);
	KUNIT_EXPECT_EQ(test, census.members, 3);
	KUNIT_EXPECT_EQ(test, census.longest, 512);
	KUNIT_EXPECT_EQ(test, census.shortest, 1514 - 54 - 1024);
}

static void mbufs_are_chosen_by_size(struct kunit *test)
{
	const struct wirenic_shape shape = { .links = WIRENIC_LINKS_MBUF };
	struct census census = census_of(test, &shape, 4 * 2048 + 200);

	KUNIT_EXPECT_EQ(test, census.members, 4);
	KUNIT_EXPECT_EQ(test, census.longest, 2048);
	KUNIT_EXPECT_EQ(test, census.shortest, 200);
	KUNIT_EXPECT_EQ(test, skb_headlen(shaped(test, &shape, 2049)), 2048);
	KUNIT_EXPECT_EQ(test, census_of(test, &shape, 1514).members, 0);
}

static void random_follows_its_seed(struct kunit *test)
{
	struct wirenic_shape shape = { .head = 14, .links = WIRENIC_LINKS_RANDOM };
	unsigned int changes = 0, frags = 0, members = 0;
	struct census last = {};

	for (shape.seed = 0; shape.seed < 40; shape.seed++) {
		struct census census = census_of(test, &shape, 3000);
		struct sk_buff *again = shaped(test, &shape, 3000);
		struct census repeat = take_census(again);

		KUNIT_EXPECT_MEMEQ(test, &census, &repeat, sizeof(census));
		KUNIT_EXPECT_GE(test, skb_headlen(again), 14);
		KUNIT_EXPECT_GT(test, census.shortest, 0);
		KUNIT_EXPECT_LE(test, census.depth, 1);
		changes += !!memcmp(&census, &last, sizeof(census));
		frags += census.frags;
		members += census.members;
		last = census;
	}
	KUNIT_EXPECT_GE(test, changes, 35);
	KUNIT_EXPECT_GT(test, frags, 40);
	KUNIT_EXPECT_GT(test, members, 20);
}

static void described_pieces_are_built(struct kunit *test)
{
	struct wirenic_piece pieces[] = { { 3, 0 }, { 4, 1 }, { 5, 2 }, { 0, 0 }, { 6, 1 } };
	const struct wirenic_shape shape = { .head = 2, .pieces = pieces, .nr_pieces = 5 };
	struct sk_buff *skb = shaped(test, &shape, 27), *first = skb_shinfo(skb)->frag_list;

	EXPECT_HOLDS(test, skb, noise, 27);
	KUNIT_EXPECT_EQ(test, skb_pagelen(skb), 2 + 3);
	KUNIT_EXPECT_EQ(test, skb_headlen(first), 4);
	KUNIT_EXPECT_EQ(test, skb_shinfo(first)->frag_list->len, 5);
	KUNIT_EXPECT_EQ(test, skb_shinfo(skb_shinfo(first)->frag_list)->nr_frags, 1);
	KUNIT_EXPECT_EQ(test, skb_headlen(first->next), 6);
	KUNIT_EXPECT_EQ(test, first->next->data_len, 7);

	pieces[2].level = 3;
	KUNIT_EXPECT_NULL(test, wirenic_shape_build(&shape, noise, 27, GFP_KERNEL));
	pieces[0].len = PAGE_SIZE + 1;
	KUNIT_EXPECT_NULL(test, wirenic_shape_build(&shape, noise, BIG_LEN, GFP_KERNEL));
}

static void tiny_pieces_share_pages_without_touching(struct kunit *test)
{
	const struct wirenic_shape shape = { .chunk = 1 };
	struct sk_buff *skb = shaped(test, &shape, MAX_SKB_FRAGS);
	const skb_frag_t *frags = skb_shinfo(skb)->frags;
	unsigned int i;

	for (i = 1; i < MAX_SKB_FRAGS; i++) {
		KUNIT_EXPECT_PTR_EQ(test, skb_frag_page(&frags[i]), skb_frag_page(frags));
		KUNIT_EXPECT_GT(test, skb_frag_off(&frags[i]), skb_frag_off(&frags[i - 1]) + 1);
	}
	KUNIT_EXPECT_EQ(test, page_ref_count(skb_frag_page(frags)), MAX_SKB_FRAGS);
}

static unsigned int footprint(const struct sk_buff *skb, struct page **page)
{
	unsigned int i, size = SKB_TRUESIZE(skb_end_offset(skb));
	const struct sk_buff *member;

	for (i = 0; i < skb_shinfo(skb)->nr_frags; i++) {
		if (*page != skb_frag_page(&skb_shinfo(skb)->frags[i]))
			size += PAGE_SIZE;
		*page = skb_frag_page(&skb_shinfo(skb)->frags[i]);
	}
	skb_walk_frags(skb, member)
		size += footprint(member, page);
	return size;
}

static void truesize_is_the_memory_held(struct kunit *test)
{
	const struct named_shape *param = test->param_value;
	struct sk_buff *skb = shaped(test, &param->shape, 9001);
	struct page *page = NULL;
	unsigned int held = footprint(skb, &page);

	KUNIT_EXPECT_EQ(test, skb->truesize, held);
}

static void the_number_of_pieces_is_bounded(struct kunit *test)
{
	const struct wirenic_shape shape = { .chunk = 1 };
	struct census census = census_of(test, &shape, WIRENIC_SHAPE_MAX_PIECES + 2 * PAGE_SIZE);

	KUNIT_EXPECT_EQ(test, census.frags, WIRENIC_SHAPE_MAX_PIECES + 2);
}

static void copy_keeps_metadata(struct kunit *test)
{
	const struct wirenic_shape shape = { .headroom = 3, .head = 70, .chunk = 9 };
	struct sk_buff *from = sample(test), *skb;

	memcpy(from->data - ETH_HLEN, OTHER, ETH_HLEN);
	skb_set_mac_header(from, -ETH_HLEN);
	skb_set_network_header(from, 0);
	skb_set_inner_network_header(from, 30);
	skb_reset_mac_len(from);
	__vlan_hwaccel_put_tag(from, htons(ETH_P_8021AD), 77);
	from->ip_summed = CHECKSUM_PARTIAL;
	from->csum_start = skb_headroom(from) + 50;
	from->csum_offset = 16;
	from->mark = 5;
	skb_shinfo(from)->gso_size = 100;
	skb_shinfo(from)->gso_type = SKB_GSO_TCPV4;

	skb = keep(test, wirenic_shape_copy(&shape, from, GFP_KERNEL));
	EXPECT_SAMPLE(test, skb);
	EXPECT_SAMPLE(test, from);
	KUNIT_EXPECT_EQ(test, skb_headlen(skb), 70);
	KUNIT_EXPECT_EQ(test, take_census(skb).longest, 9);
	KUNIT_EXPECT_EQ(test, skb_headroom(skb) % SMP_CACHE_BYTES, 3);
	KUNIT_EXPECT_MEMEQ(test, skb_mac_header(skb), OTHER, ETH_HLEN);
	KUNIT_EXPECT_EQ(test, skb->mac_len, ETH_HLEN);
	KUNIT_EXPECT_EQ(test, skb_network_offset(skb), 0);
	KUNIT_EXPECT_EQ(test, skb_inner_network_offset(skb), 30);
	KUNIT_EXPECT_FALSE(test, skb_transport_header_was_set(skb));
	KUNIT_EXPECT_EQ(test, skb_checksum_start_offset(skb), 50);
	KUNIT_EXPECT_EQ(test, skb->csum_offset, 16);
	KUNIT_EXPECT_EQ(test, skb_vlan_tag_get(skb), 77);
	KUNIT_EXPECT_EQ(test, skb->mark, 5);
	KUNIT_EXPECT_EQ(test, skb_shinfo(skb)->gso_size, 100);
	KUNIT_EXPECT_EQ(test, skb_shinfo(skb)->gso_type, SKB_GSO_TCPV4);
}

static void copy_keeps_segments_apart(struct kunit *test)
{
	static const struct wirenic_piece levels[] = { { 1, 1 }, { 1, 2 }, { 1, 3 }, { 1, 4 } };
	const struct wirenic_shape deepest = { .pieces = levels, .nr_pieces = 4 };
	const struct wirenic_shape list = { .head = 46, .chunk = 100, .links = WIRENIC_LINKS_LIST };
	const struct named_shape *param = test->param_value;
	struct sk_buff *from = shaped(test, &list, 346), *skb, *segment;
	unsigned int segments = 0;

	skb_shinfo(from)->gso_size = GSO_BY_FRAGS;
	skb = keep(test, wirenic_shape_copy(&param->shape, from, GFP_KERNEL));
	EXPECT_HOLDS(test, skb, noise, 346);
	KUNIT_EXPECT_EQ(test, skb_headlen(skb), 46);
	skb_walk_frags(skb, segment)
		segments += segment->len == 100;
	KUNIT_EXPECT_EQ(test, segments, 3);

	/* A segment is one level down already. */
	KUNIT_EXPECT_EQ(test, census_of(test, &deepest, 10).depth, WIRENIC_CURSOR_DEPTH);
	KUNIT_EXPECT_NULL(test, wirenic_shape_copy(&deepest, from, GFP_KERNEL));

	skb_shinfo(from)->gso_type = SKB_GSO_FRAGLIST;
	KUNIT_EXPECT_NULL(test, wirenic_shape_copy(&param->shape, from, GFP_KERNEL));
}

KUNIT_ARRAY_PARAM_DESC(shape, shapes, name);

static struct kunit_case cases[] = {
	SHAPE_CASE(holds_any_length),
	SHAPE_CASE(is_zeros_without_data),
	KUNIT_CASE(counts_headroom_from_a_cache_line),
	KUNIT_CASE(frags_continue_in_members),
	KUNIT_CASE(frags_only_grow_to_fit),
	KUNIT_CASE(list_members_are_linear),
	KUNIT_CASE(mbufs_are_chosen_by_size),
	KUNIT_CASE(random_follows_its_seed),
	KUNIT_CASE(described_pieces_are_built),
	KUNIT_CASE(tiny_pieces_share_pages_without_touching),
	SHAPE_CASE(truesize_is_the_memory_held),
	KUNIT_CASE(the_number_of_pieces_is_bounded),
	SHAPE_CASE(copy_keeps_metadata),
	SHAPE_CASE(copy_keeps_segments_apart),
	{}
};

static struct kunit_suite suite = { .name = "shape", .test_cases = cases };

kunit_test_suite(suite);
