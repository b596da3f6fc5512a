/* SPDX-License-Identifier: GPL-2.0 */
/* How the chain operations replace or extend the bytes that follow an skb's linear part. */
#ifndef WIRENIC_REBUILD_H
#define WIRENIC_REBUILD_H

#include <linux/skbuff.h>

/**
 * struct wirenic_tail - a list of skbs that will follow a packet's linear part
 * @gfp: allocation flags; every other field starts as zero
 * @err: the first error. After it, additions do nothing, and the final call returns it.
 * @first: the first skb of the list
 * @last: the last one
 * @borrowed: some pages came from another skb
 *
 * An operation gathers a packet's new bytes here, so that it makes all of its
 * allocations before it changes the packet. It must finish with a call of
 * wirenic_tail_replace() or wirenic_tail_append(), which free the list on failure.
 */
struct wirenic_tail {
	gfp_t gfp;
	int err;
	struct sk_buff *first;
	struct sk_buff *last;
	bool borrowed;
};

void *wirenic_tail_reserve(struct wirenic_tail *tail, unsigned int len);
void *wirenic_tail_reserve_pages(struct wirenic_tail *tail, unsigned int order, unsigned int len);
void wirenic_tail_copy(struct wirenic_tail *tail, const void *data, unsigned int len);
void wirenic_tail_borrow(struct wirenic_tail *tail, struct page *page, unsigned int offset,
			 unsigned int len, struct ubuf_info *owner);
void wirenic_tail_share(struct wirenic_tail *tail, struct sk_buff *skb, unsigned int offset,
			unsigned int end);

int wirenic_tail_replace(struct wirenic_tail *tail, struct sk_buff *skb, unsigned int keep);
int wirenic_tail_append(struct wirenic_tail *tail, struct sk_buff *skb);

#endif /* WIRENIC_REBUILD_H */
