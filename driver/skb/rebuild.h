/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_REBUILD_H
#define WIRENIC_REBUILD_H

#include <linux/skbuff.h>

/**
 * struct wirenic_tail - frag_list members that no packet holds yet
 * @gfp: allocation flags; every other field starts as zero
 * @err: the first failure. Later additions do nothing, and the last step returns it.
 * @first: the list
 * @last: its end
 * @borrowed: some pages came from another skb
 *
 * An operation gathers a packet's new bytes here, and so makes its allocations
 * before it changes anything. wirenic_tail_replace() or wirenic_tail_append()
 * ends it, and frees the members if it fails.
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
