/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Transmit rings, and the arbiter, which moves their descriptors to the receiver's
 * inboxes. The code that uses them is in tx/.
 */
#ifndef WIRENIC_RING_H
#define WIRENIC_RING_H

#include <linux/hrtimer.h>

#include "core/counters.h"
#include "core/descriptor.h"
#include "uapi/wirenic.h"

/*
 * One ring's packets go to different receive queues, and a queue that stalls must not
 * hold up the others. So descriptors complete in any order, and as in virtio the ring
 * keeps the free ones on a list.
 */
struct wirenic_ring {
	spinlock_t lock; /* taken by senders, and by any lane that completes a packet */
	unsigned int in_use; /* descriptors that are posted and not yet completed */
	struct llist_node *free;
	struct llist_node *waiting; /* posted but not yet in an inbox, oldest first */
	struct llist_node **waiting_end;
	struct sk_buff_head backlog; /* skbs that found the ring full */
	struct wirenic_arbiter *arbiter;
	struct netdev_queue *txq; /* NULL if the stack does not send to this ring */
	u16 backlog_mtu; /* the receiver's largest MTU when an skb joined the backlog */
	u8 index;
	bool noqueue; /* the queue had no qdisc when the latest skb was sent */
	struct wirenic_tx_stats stats;

	/* Descriptors cannot move while in use, so a ring grows by adding a block, under RTNL. */
	unsigned int capacity;
	struct wirenic_descriptor *blocks[const_ilog2(WIRENIC_MAX_RING / WIRENIC_MIN_RING) + 1];
} ____cacheline_aligned_in_smp;

/* The sending side of one direction of a link */
struct wirenic_arbiter {
	struct wirenic_inboxes __rcu *inboxes; /* the receiving side; NULL without a carrier */
	struct wirenic *owner;
	struct wirenic_ring *rings;
	unsigned int ring_count;
	unsigned int ring_size; /* how many descriptors each ring may have in use */
	bool held; /* descriptors stay in the rings, because the receiver's queues are changing */
	bool paused; /* descriptors stay in the rings, because of a PAUSE frame */

	spinlock_t pause_lock; /* serializes changes to paused, pause_end and pause_timer */
	ktime_t pause_end;
	struct hrtimer pause_timer;
};

/* The result can be negative after the ring has been made smaller. */
static inline int wirenic_ring_room(const struct wirenic_ring *ring)
{
	return READ_ONCE(ring->arbiter->ring_size) - ring->in_use;
}

/* This may be called without the ring's lock. */
static inline bool wirenic_ring_over_half(const struct wirenic_ring *ring)
{
	return READ_ONCE(ring->in_use) > READ_ONCE(ring->arbiter->ring_size) / 2;
}

static inline void wirenic_ring_append(struct wirenic_ring *ring,
				       struct wirenic_descriptor *descriptor)
{
	descriptor->node.next = NULL;
	*ring->waiting_end = &descriptor->node;
	ring->waiting_end = &descriptor->node.next;
}

/* Removes the oldest waiting descriptor. The caller has checked that there is one. */
static inline struct wirenic_descriptor *wirenic_ring_pop(struct wirenic_ring *ring)
{
	struct llist_node *node = ring->waiting;

	ring->waiting = node->next;
	if (!ring->waiting)
		ring->waiting_end = &ring->waiting;
	return wirenic_descriptor_of(node);
}

/* Undoes wirenic_ring_pop(). */
static inline void wirenic_ring_unpop(struct wirenic_ring *ring,
				      struct wirenic_descriptor *descriptor)
{
	if (!ring->waiting)
		ring->waiting_end = &descriptor->node.next;
	descriptor->node.next = ring->waiting;
	ring->waiting = &descriptor->node;
}

#endif /* WIRENIC_RING_H */
