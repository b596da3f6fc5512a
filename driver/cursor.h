/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A cursor reads an skb piece by piece. A piece is a run of contiguous bytes: the linear part, a
 * page frag, or the linear part of an skb on a frag_list. Such an skb is called a member.
 */
#ifndef WIRENIC_CURSOR_H
#define WIRENIC_CURSOR_H

#include <linux/skbuff.h>

/* How deeply frag_lists may nest. Each IP reassembly inside a tunnel can add a level. */
#define WIRENIC_CURSOR_DEPTH	4

/**
 * struct wirenic_cursor - a place in a packet, valid until the packet's geometry changes
 * @data: the first byte of the current piece
 * @start: that byte's offset in the packet
 * @end: the offset that follows the piece
 * @frags: page frags of @path[@depth] reached so far; 0 in its linear part
 * @depth: levels of frag_list between the packet and the piece
 * @path: the packet, then the member that holds the piece at each level
 */
struct wirenic_cursor {
	const u8 *data;
	unsigned int start;
	unsigned int end;
	unsigned int frags;
	unsigned int depth;
	const struct sk_buff *path[WIRENIC_CURSOR_DEPTH + 1];
};

/**
 * wirenic_cursor_init - put a cursor on a packet's linear part
 * @cursor: the cursor, which takes no reference and needs no release
 * @skb: the packet
 */
static inline void wirenic_cursor_init(struct wirenic_cursor *cursor, const struct sk_buff *skb)
{
	cursor->data = skb->data;
	cursor->start = 0;
	cursor->end = skb_headlen(skb);
	cursor->frags = 0;
	cursor->depth = 0;
	cursor->path[0] = skb;
}

const void *wirenic_cursor_seek(struct wirenic_cursor *cursor, unsigned int offset,
				unsigned int *len);
int wirenic_cursor_copy(struct wirenic_cursor *cursor, unsigned int offset, void *to,
			unsigned int len);

#endif /* WIRENIC_CURSOR_H */
