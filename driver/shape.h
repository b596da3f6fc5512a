/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Builds skbs of a chosen shape. A shape says how a packet's bytes are divided into pieces: the
 * linear part, page frags, and the skbs on a frag_list, which are called members.
 */
#ifndef WIRENIC_SHAPE_H
#define WIRENIC_SHAPE_H

#include <linux/skbuff.h>

/*
 * After this many pieces, the shape's chunk is ignored, so that a huge packet with a tiny chunk
 * does not need an unreasonable number of allocations.
 */
#define WIRENIC_SHAPE_MAX_PIECES	65536

#define WIRENIC_MBUF_SIZE		256
#define WIRENIC_CLUSTER_SIZE		2048

/**
 * enum wirenic_links - what holds the bytes that follow the linear part
 * @WIRENIC_LINKS_FRAGS: page frags, continued in frag_list members that hold page frags
 * @WIRENIC_LINKS_FRAGS_ONLY: page frags and no frag_list; the last ones grow to take the rest,
 *	which must fit in MAX_SKB_FRAGS pages
 * @WIRENIC_LINKS_LIST: frag_list members, each of them linear
 * @WIRENIC_LINKS_MBUF: frag_list members of 256 bytes or 2 KB, chosen by size as BSD does
 * @WIRENIC_LINKS_RANDOM: any mix, with sizes and page offsets drawn from the seed. No piece is
 *	empty and no frag_list is nested, as the stack expects of a driver.
 */
enum wirenic_links {
	WIRENIC_LINKS_FRAGS,
	WIRENIC_LINKS_FRAGS_ONLY,
	WIRENIC_LINKS_LIST,
	WIRENIC_LINKS_MBUF,
	WIRENIC_LINKS_RANDOM,
};

/**
 * struct wirenic_piece - one piece of a described shape
 * @len: its bytes, which may be none
 * @level: 0 for a page frag of the latest skb. Otherwise the linear part of a new frag_list
 *	member: 1 in the packet's list, 2 in the list of the latest member at level 1, and so
 *	on to %WIRENIC_CURSOR_DEPTH.
 */
struct wirenic_piece {
	unsigned int len;
	unsigned int level;
};

/**
 * struct wirenic_shape - the geometry of an skb
 * @headroom: bytes before skb->data, counted from a cache line boundary
 * @head: bytes in the linear part, if the packet has that many. With MBUF and RANDOM links
 *	it is the least number, and the links choose as they do for a further piece.
 * @chunk: bytes in each further piece, or with MBUF and RANDOM links the most. 0 leaves it to
 *	the links. No page frag is longer than a page.
 * @links: see &enum wirenic_links
 * @seed: the same seed and length give the same shape
 * @pieces: if not NULL, what follows the linear part. The links take over after the last.
 * @nr_pieces: entries in @pieces
 */
struct wirenic_shape {
	unsigned int headroom;
	unsigned int head;
	unsigned int chunk;
	enum wirenic_links links;
	u32 seed;
	const struct wirenic_piece *pieces;
	unsigned int nr_pieces;
};

struct sk_buff *wirenic_shape_build(const struct wirenic_shape *shape, const void *data,
				    unsigned int len, gfp_t gfp);
struct sk_buff *wirenic_shape_copy(const struct wirenic_shape *shape, const struct sk_buff *from,
				   gfp_t gfp);

#endif /* WIRENIC_SHAPE_H */
