/* SPDX-License-Identifier: GPL-2.0 */
/* Operations on an skb as a chain of buffers, which other modules may use too. */
#ifndef WIRENIC_CHAIN_H
#define WIRENIC_CHAIN_H

#include <linux/skbuff.h>

/**
 * DOC: Chain operations
 *
 * What mbuf(9) and STREAMS offer and Linux lacks, on any mix of linear data,
 * page frags and frag_lists. Offsets count from skb->data.
 *
 * An operation that changes a packet accepts a clone, and no other skb sees the
 * change. It keeps len, data_len, truesize and a CHECKSUM_COMPLETE sum right;
 * headers and gso_segs are the caller's. It may move every byte, so pointers
 * and cursors into the packet do not outlive it. On failure the packet is as it
 * was, and the error is one of:
 *
 * - -ENOMEM
 * - -ERANGE: a range outside the packet, or a packet of more than INT_MAX bytes
 * - -EBUSY: the skb has a second user; see skb_share_check()
 * - -EINVAL: its members are segments (GSO_BY_FRAGS, SKB_GSO_FRAGLIST), or as
 *   the operation says
 * - -EFAULT: a cursor cannot read it
 */

typedef int wirenic_chain_fn(void *arg, const void *data, unsigned int len);

unsigned int wirenic_chain_count(const struct sk_buff *skb);
int wirenic_chain_apply(const struct sk_buff *skb, unsigned int offset, unsigned int len,
			wirenic_chain_fn *fn, void *arg);
struct sk_buff *wirenic_chain_share(struct sk_buff *skb, unsigned int offset, unsigned int len,
				    gfp_t gfp);

const void *wirenic_chain_pulldown(struct sk_buff *skb, unsigned int offset, unsigned int len,
				   gfp_t gfp);
int wirenic_chain_collapse(struct sk_buff *skb, unsigned int max_pieces, gfp_t gfp);

int wirenic_chain_copyback(struct sk_buff *skb, unsigned int offset, const void *data,
			   unsigned int len, gfp_t gfp);
int wirenic_chain_append(struct sk_buff *skb, const void *data, unsigned int len, gfp_t gfp);
int wirenic_chain_attach(struct sk_buff *skb, struct page *page, unsigned int offset,
			 unsigned int len, void (*release)(void *arg), void *arg, gfp_t gfp);
int wirenic_chain_concat(struct sk_buff *skb, struct sk_buff *next, gfp_t gfp);
int wirenic_chain_trim(struct sk_buff *skb, unsigned int front, unsigned int back, gfp_t gfp);
struct sk_buff *wirenic_chain_split(struct sk_buff *skb, unsigned int offset, gfp_t gfp);

#endif /* WIRENIC_CHAIN_H */
