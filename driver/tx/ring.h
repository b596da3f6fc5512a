/* SPDX-License-Identifier: GPL-2.0 */
/* Posting descriptors to a transmit ring, and freeing them. */
#ifndef WIRENIC_TX_RING_H
#define WIRENIC_TX_RING_H

#include "tx/arbiter.h"

/* These run under RTNL, except that wirenic_rings_exit() is for the device's destructor. */
int wirenic_rings_init(struct wirenic_arbiter *arbiter, unsigned int count, struct net_device *dev);
void wirenic_rings_exit(struct wirenic_arbiter *arbiter);
int wirenic_rings_alloc(struct wirenic_arbiter *arbiter, unsigned int count, unsigned int size);
void wirenic_rings_resize(struct wirenic_arbiter *arbiter, unsigned int size);
void wirenic_rings_free(struct wirenic_arbiter *arbiter);

/* The callers of all functions below hold the ring's lock. */

bool wirenic_ring_add_to_backlog(struct wirenic_ring *ring,
				 const struct wirenic_descriptor *descriptor);
void wirenic_ring_refill(struct wirenic_ring *ring);

/* Returns the next free descriptor, for the caller to fill in. The ring must not be full. */
static inline struct wirenic_descriptor *wirenic_ring_next(struct wirenic_ring *ring)
{
	return wirenic_descriptor_of(ring->free);
}

/* Posts the descriptor from wirenic_ring_next(). The caller then calls wirenic_doorbell(). */
static inline void wirenic_ring_post_next(struct wirenic_ring *ring)
{
	struct wirenic_descriptor *descriptor = wirenic_ring_next(ring);

	ring->free = ring->free->next;
	ring->in_use++;
	wirenic_ring_append(ring, descriptor);
}

/* Posts a copy of @descriptor, which the caller could fill in before it took the lock. */
static inline void wirenic_ring_post(struct wirenic_ring *ring,
				     struct wirenic_descriptor *descriptor)
{
	descriptor->node.next = ring->free->next;
	*wirenic_ring_next(ring) = *descriptor;
	wirenic_ring_post_next(ring);
}

/* Check this under the lock before posting: without a carrier, the descriptors may be freed. */
static inline bool wirenic_ring_has_carrier(const struct wirenic_ring *ring)
{
	return rcu_access_pointer(ring->arbiter->inboxes);
}

/* The ring of an unused queue may have no descriptors, whatever ring_size says. */
static inline bool wirenic_ring_is_full(const struct wirenic_ring *ring)
{
	return wirenic_ring_room(ring) <= 0 || !ring->free;
}

/*
 * Frees @count descriptors of one type, which are linked from @first to @last. A
 * zero-copy socket's descriptors are part of its slots, so they do not join the free
 * list.
 */
static inline void wirenic_ring_put(struct wirenic_ring *ring, struct wirenic_descriptor *first,
				    struct wirenic_descriptor *last, unsigned int count)
{
	ring->in_use -= count;
	if (likely(first->type != WIRENIC_TYPE_XSK)) {
		last->node.next = ring->free;
		ring->free = &first->node;
	}
	if (unlikely(!skb_queue_empty(&ring->backlog) ||
		     (ring->txq && netif_tx_queue_stopped(ring->txq))))
		wirenic_ring_refill(ring);
}

#endif /* WIRENIC_TX_RING_H */
