/* SPDX-License-Identifier: GPL-2.0 */
/* Transmit rings, and the arbiter that lets their descriptors onto the wire. */
#ifndef WIRENIC_RING_H
#define WIRENIC_RING_H

#include <linux/hrtimer.h>

#include "core/counters.h"
#include "core/descriptor.h"

#define WIRENIC_MIN_RING	16
#define WIRENIC_MAX_RING	4096

/*
 * Packets go to different receive queues, and one that stalls must not hold up
 * the others. So descriptors complete in any order, and as in virtio the ring
 * keeps the free ones on a list.
 */
struct wirenic_ring {
	spinlock_t lock; /* for all that changes here; any lane may complete a packet */
	unsigned int in_use;
	struct llist_node *free;
	struct llist_node *waiting; /* posted, and not yet let onto the wire; the oldest first */
	struct llist_node **waiting_end;
	struct sk_buff_head backlog; /* what found the ring full, and has no qdisc to wait in */
	struct wirenic_arbiter *arbiter;
	struct netdev_queue *txq; /* NULL for what a lower device received */
	u16 backlog_mtu; /* the largest that the receiver had when one of those was sent */
	u8 index;
	bool noqueue; /* the latest skb came without a qdisc */
	struct wirenic_tx_stats stats;

	/* Descriptors in use cannot move, so a ring grows by another block. Under RTNL. */
	unsigned int capacity;
	struct wirenic_descriptor *blocks[const_ilog2(WIRENIC_MAX_RING / WIRENIC_MIN_RING) + 1];
} ____cacheline_aligned_in_smp;

/* The rings that feed one wire */
struct wirenic_arbiter {
	struct wirenic_inboxes __rcu *inboxes; /* where the wire leads; NULL without a carrier */
	struct wirenic *owner;
	struct wirenic_ring *rings;
	unsigned int ring_count;
	unsigned int ring_size;
	bool held; /* while the receiver's queues change */
	bool paused; /* by a PAUSE frame */

	spinlock_t pause_lock; /* keeps paused, pause_end and the timer in step */
	ktime_t pause_end;
	struct hrtimer pause_timer;
};

/* It is negative after the ring has been made smaller. */
static inline int wirenic_ring_room(const struct wirenic_ring *ring)
{
	return READ_ONCE(ring->arbiter->ring_size) - ring->in_use;
}

/* More than half of it is in use. */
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

/* The oldest descriptor that waits. There has to be one. */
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
