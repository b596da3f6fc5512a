// SPDX-License-Identifier: GPL-2.0
/*
 * Builds an skb of a given shape, one piece after another. The driver uses this for rx-layout, and
 * for tx-shred, which cuts each outgoing packet into small pieces before the engine reads it.
 */
#include <linux/jhash.h>
#include <linux/poison.h>
#include <linux/prandom.h>
#include <linux/random.h>

#include "cursor.h"
#include "shape.h"

/* The most that a frag_list member holds without a high-order allocation. */
#define MEMBER_MAX	((unsigned int)SKB_WITH_OVERHEAD(PAGE_SIZE))
#define FRAG_MAX	((unsigned int)PAGE_SIZE)
#define FRAG_ALIGN	8

struct builder {
	const struct wirenic_shape *shape;
	gfp_t gfp;
	struct rnd_state random;

	/* The bytes come from data or from cursor. If both are NULL, they are zeros. */
	const u8 *data;
	struct wirenic_cursor *cursor;
	unsigned int offset; /* of the next byte in that source */
	unsigned int left; /* bytes that the skb still needs */

	/* The packet, and then the latest member at each level of frag_list, down to depth. */
	struct sk_buff *path[WIRENIC_CURSOR_DEPTH + 1];
	unsigned int depth;
	unsigned int max_depth;

	/* The page of the latest frag, and how many of its bytes truesize has counted so far. */
	struct page *page;
	unsigned int page_used;
};

static struct builder wirenic_shape_builder(const struct wirenic_shape *shape, gfp_t gfp)
{
	return (struct builder){
		.shape = shape,
		.gfp = gfp | __GFP_NOWARN,
		.max_depth = WIRENIC_CURSOR_DEPTH,
	};
}

static u32 wirenic_shape_random(struct builder *b, u32 bound)
{
	return reciprocal_scale(prandom_u32_state(&b->random), bound);
}

static bool wirenic_shape_fill(struct builder *b, void *to, unsigned int len)
{
	if (b->data)
		memcpy(to, b->data + b->offset, len);
	else if (!b->cursor)
		memset(to, 0, len);
	else if (wirenic_cursor_copy(b->cursor, b->offset, to, len))
		return false;
	b->offset += len;
	b->left -= len;
	return true;
}

/* Adds nonlinear bytes to the latest skb, and to each skb above it. */
static void wirenic_shape_account(struct builder *b, unsigned int len, unsigned int truesize)
{
	unsigned int level;

	for (level = 0; level <= b->depth; level++) {
		b->path[level]->len += len;
		b->path[level]->data_len += len;
		b->path[level]->truesize += truesize;
	}
}

static bool wirenic_shape_add_member(struct builder *b, unsigned int level, unsigned int len)
{
	struct sk_buff *member;

	if (level > b->depth + 1 || level > b->max_depth)
		return false;
	member = alloc_skb(len, b->gfp);
	if (!member)
		return false;

	if (level > b->depth)
		skb_shinfo(b->path[b->depth])->frag_list = member;
	else
		b->path[level]->next = member;
	b->depth = level - 1;
	wirenic_shape_account(b, len, member->truesize);
	b->path[++b->depth] = member;
	return wirenic_shape_fill(b, __skb_put(member, len), len);
}

static unsigned int wirenic_shape_frags_left(const struct builder *b)
{
	return MAX_SKB_FRAGS - skb_shinfo(b->path[b->depth])->nr_frags;
}

/* Stops adding frags to the current page, and counts the unused rest of it in truesize. */
static void wirenic_shape_finish_page(struct builder *b)
{
	if (b->page)
		b->path[0]->truesize += FRAG_MAX - b->page_used;
	b->page = NULL;
	b->page_used = 0;
}

/*
 * Frags share pages. Poison separates them, so that code which reads past a frag gets wrong bytes.
 */
static bool wirenic_shape_add_frag(struct builder *b, unsigned int len)
{
	struct sk_buff *skb = b->path[b->depth];
	bool random = b->shape->links == WIRENIC_LINKS_RANDOM;
	unsigned int start;
	u8 *base;

	if (len > FRAG_MAX || !wirenic_shape_frags_left(b))
		return false;

	start = b->page_used + 1;
	start = random ? start + wirenic_shape_random(b, SMP_CACHE_BYTES) :
			 ALIGN(start, FRAG_ALIGN);
	if (b->page && start + len < FRAG_MAX) {
		get_page(b->page);
	} else {
		wirenic_shape_finish_page(b);
		b->page = alloc_page(b->gfp);
		if (!b->page)
			return false;
		start = random ? wirenic_shape_random(b, min(FRAG_MAX - len, 255U) + 1) : 0;
	}

	base = page_address(b->page);
	memset(base + b->page_used, POISON_INUSE, start - b->page_used);
	if (start + len < FRAG_MAX)
		base[start + len] = POISON_INUSE;

	skb_fill_page_desc(skb, skb_shinfo(skb)->nr_frags, b->page, start, len);
	wirenic_shape_account(b, len, start + len - b->page_used);
	b->page_used = start + len;
	return wirenic_shape_fill(b, base + start, len);
}

static bool wirenic_shape_add_frag_anywhere(struct builder *b, unsigned int len)
{
	return (wirenic_shape_frags_left(b) || wirenic_shape_add_member(b, 1, 0)) &&
	       wirenic_shape_add_frag(b, min(len, FRAG_MAX));
}

/* With no frag_list, a frag has to grow if the remaining frags could not hold the rest. */
static bool wirenic_shape_add_frag_only(struct builder *b, unsigned int len)
{
	unsigned int later = (wirenic_shape_frags_left(b) - 1) * FRAG_MAX;

	len = min(len, FRAG_MAX);
	return wirenic_shape_add_frag(b, b->left > later ? max(len, b->left - later) : len);
}

/* Returns the size of the next piece. With a @chunk of 0, the kind of links alone decides. */
static unsigned int wirenic_shape_piece_size(struct builder *b, unsigned int chunk)
{
	unsigned int size;

	switch (b->shape->links) {
	case WIRENIC_LINKS_MBUF:
		/* BSD takes a cluster for whatever does not fit in one mbuf. */
		size = b->left > WIRENIC_MBUF_SIZE ? WIRENIC_CLUSTER_SIZE : WIRENIC_MBUF_SIZE;
		return min_not_zero(size, chunk);
	case WIRENIC_LINKS_RANDOM:
		/* Choose a power of two first, so that small pieces are as common as large ones. */
		size = min(2U << wirenic_shape_random(b, 12), MEMBER_MAX);
		return 1 + wirenic_shape_random(b, min_not_zero(size, chunk));
	case WIRENIC_LINKS_LIST:
		return chunk ?: MEMBER_MAX;
	default:
		return chunk ?: FRAG_MAX;
	}
}

static bool wirenic_shape_add_piece(struct builder *b, unsigned int chunk)
{
	unsigned int len = wirenic_shape_piece_size(b, chunk);

	len = min(len, b->left);
	switch (b->shape->links) {
	case WIRENIC_LINKS_FRAGS:
		return wirenic_shape_add_frag_anywhere(b, len);
	case WIRENIC_LINKS_FRAGS_ONLY:
		return wirenic_shape_add_frag_only(b, len);
	case WIRENIC_LINKS_LIST:
	case WIRENIC_LINKS_MBUF:
		return wirenic_shape_add_member(b, 1, len);
	case WIRENIC_LINKS_RANDOM:
		switch (wirenic_shape_random(b, 8)) {
		case 0:
			return wirenic_shape_add_member(b, 1, len);
		case 1:
			return wirenic_shape_add_member(b, 1, 0) && wirenic_shape_add_frag(b, len);
		default:
			return wirenic_shape_add_frag_anywhere(b, len);
		}
	}
	return false;
}

static bool wirenic_shape_add_pieces(struct builder *b)
{
	const struct wirenic_shape *shape = b->shape;
	unsigned int i;

	for (i = 0; i < shape->nr_pieces && b->left; i++) {
		unsigned int len = min(shape->pieces[i].len, b->left);
		unsigned int level = shape->pieces[i].level;

		if (!(level ? wirenic_shape_add_member(b, level, len) :
			      wirenic_shape_add_frag(b, len)))
			return false;
	}
	for (; b->left; i++)
		if (!wirenic_shape_add_piece(b, i < WIRENIC_SHAPE_MAX_PIECES ? shape->chunk : 0))
			return false;
	wirenic_shape_finish_page(b);
	return true;
}

/* Makes an skb of the source's next @len bytes. */
static struct sk_buff *wirenic_shape_build_skb(struct builder *b, unsigned int len)
{
	const struct wirenic_shape *shape = b->shape;
	unsigned int head = shape->head;
	struct sk_buff *skb;

	/* An skb's header offsets have only 16 bits. */
	if (shape->headroom >= U16_MAX)
		return NULL;

	b->left = len;
	prandom_seed_state(&b->random, jhash_2words(shape->seed, len, 0));
	if (shape->links == WIRENIC_LINKS_MBUF || shape->links == WIRENIC_LINKS_RANDOM) {
		unsigned int chosen = wirenic_shape_piece_size(b, shape->chunk);

		head = max(head, chosen);
	}
	head = min(head, len);

	skb = alloc_skb(shape->headroom + head, b->gfp);
	if (!skb)
		return NULL;
	skb_reserve(skb, shape->headroom);
	b->path[0] = skb;
	b->depth = 0;
	if (!wirenic_shape_fill(b, __skb_put(skb, head), head) || !wirenic_shape_add_pieces(b)) {
		kfree_skb(skb);
		return NULL;
	}
	return skb;
}

/**
 * wirenic_shape_build - make an skb of a given geometry, as m_devget() does
 * @shape: the geometry
 * @data: the packet's bytes, or NULL for zeros
 * @len: how many
 * @gfp: allocation flags
 *
 * Only a head, or a chunk of LIST links, of about a page or more takes a
 * high-order allocation. The skb's truesize counts every page whole.
 *
 * Return: the skb, or NULL if memory is short or no skb can have that shape.
 */
struct sk_buff *wirenic_shape_build(const struct wirenic_shape *shape, const void *data,
				    unsigned int len, gfp_t gfp)
{
	struct builder b = wirenic_shape_builder(shape, gfp);

	b.data = data;
	return wirenic_shape_build_skb(&b, len);
}
EXPORT_SYMBOL_GPL(wirenic_shape_build);

/* With GSO_BY_FRAGS each member is one segment, so the members stay, and each is shaped inside. */
static struct sk_buff *wirenic_shape_build_segments(struct builder *b, const struct sk_buff *from)
{
	const struct wirenic_shape *shape = b->shape;
	const struct wirenic_shape headers = { .headroom = shape->headroom, .head = UINT_MAX };
	struct sk_buff *skb, *segment, **link;

	b->shape = &headers;
	skb = wirenic_shape_build_skb(b, skb_pagelen(from));
	b->shape = shape;
	if (!skb)
		return NULL;

	link = &skb_shinfo(skb)->frag_list;
	b->max_depth--;
	skb_walk_frags(from, segment) {
		*link = wirenic_shape_build_skb(b, segment->len);
		if (!*link) {
			kfree_skb(skb);
			return NULL;
		}
		skb->len += segment->len;
		skb->data_len += segment->len;
		skb->truesize += (*link)->truesize;
		link = &(*link)->next;
	}
	return skb;
}

static void wirenic_shape_copy_metadata(struct sk_buff *skb, const struct sk_buff *from)
{
	skb_copy_header(skb, from);
	skb_headers_offset_update(skb, skb_headroom(skb) - skb_headroom(from));
	if (!skb_transport_header_was_set(from))
		skb->transport_header = from->transport_header;
	skb->mac_len = from->mac_len;
}

/**
 * wirenic_shape_copy - copy a packet into a given geometry, as m_fragment() does
 * @shape: the geometry. Headers that must stay linear are for @shape->head to cover.
 * @from: the packet, which does not change
 * @gfp: allocation flags
 *
 * The copy has the same bytes, metadata, header offsets, checksum state and GSO
 * state, and no socket. Headers that were pulled, from the MAC header on, are
 * copied too, into more headroom if they need it. With %GSO_BY_FRAGS the headers
 * stay linear and each segment gets the shape.
 *
 * Return: the copy, or NULL as from wirenic_shape_build(), for a packet that a
 * cursor cannot read, and for %SKB_GSO_FRAGLIST.
 */
struct sk_buff *wirenic_shape_copy(const struct wirenic_shape *shape, const struct sk_buff *from,
				   gfp_t gfp)
{
	struct wirenic_shape roomy = *shape;
	struct builder b = wirenic_shape_builder(&roomy, gfp);
	struct wirenic_cursor cursor;
	unsigned int pulled = 0;
	struct sk_buff *skb;

	if (skb_shinfo(from)->gso_type & SKB_GSO_FRAGLIST)
		return NULL;
	if (skb_mac_header_was_set(from) && skb_mac_offset(from) < 0)
		pulled = -skb_mac_offset(from);
	if (roomy.headroom < pulled)
		roomy.headroom += ALIGN(pulled, SMP_CACHE_BYTES);

	wirenic_cursor_init(&cursor, from);
	b.cursor = &cursor;
	if (skb_shinfo(from)->gso_size == GSO_BY_FRAGS)
		skb = wirenic_shape_build_segments(&b, from);
	else
		skb = wirenic_shape_build_skb(&b, from->len);
	if (!skb)
		return NULL;

	memcpy(skb->data - pulled, from->data - pulled, pulled);
	wirenic_shape_copy_metadata(skb, from);
	return skb;
}
EXPORT_SYMBOL_GPL(wirenic_shape_copy);
