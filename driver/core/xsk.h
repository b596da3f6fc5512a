/* SPDX-License-Identifier: GPL-2.0 */
/* A queue to which AF_XDP sockets are bound in zero-copy mode. */
#ifndef WIRENIC_XSK_H
#define WIRENIC_XSK_H

#include "compat/xsk.h"
#include "core/dma.h"
#include "core/hints.h"

/* Each can cross a page, and all must fit an skb's frags. */
#define WIRENIC_XSK_MAX_DESCS	8
#define WIRENIC_XSK_SLOTS	256
#define WIRENIC_XSK_BATCH	64

/* A packet on its way from the socket's transmit ring to its completion ring */
struct wirenic_xsk_slot {
	struct wirenic_xsk *xsk;
	__u64 *stamp_to; /* in the user's memory, if a timestamp was asked for */
	u64 stamp;
	unsigned int descs;
	bool done;
};

/* It outlasts the queue's lanes, and belongs to whichever of them is polling. */
struct wirenic_xsk {
	struct xsk_buff_pool *pool;
	struct wirenic *owner;
	struct device *device; /* that the pool is mapped for */
	unsigned int index;
	unsigned int max_frame; /* that is written straight into a chunk */

	struct wirenic_rxq rxq;
	struct xdp_buff *chunk; /* that holds the current frame; never kept after a poll */

	/* Packets finish on any lane and in any order, but the user is told in order. */
	unsigned int posted;
	unsigned int reaped;
	struct sk_buff *unfinished; /* its last descriptor is yet to come */
	bool skipping; /* the rest of a packet that was dropped */
	refcount_t users; /* the binding, and each skb */
	struct rcu_head rcu;
	struct wirenic_xsk_slot slots[WIRENIC_XSK_SLOTS];
};

static inline void wirenic_xsk_put(struct wirenic_xsk *xsk)
{
	if (refcount_dec_and_test(&xsk->users))
		kfree_rcu(xsk, rcu);
}

static inline void wirenic_xsk_free_chunk(struct wirenic_xsk *xsk)
{
	if (xsk->chunk)
		xsk_buff_free(xsk->chunk);
	xsk->chunk = NULL;
}

#endif /* WIRENIC_XSK_H */
