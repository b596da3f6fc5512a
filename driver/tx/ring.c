// SPDX-License-Identifier: GPL-2.0
/* Allocating and resizing transmit rings, and the backlog for skbs that find a ring full. */
#include "tx/ring.h"

/*
 * Creates @count rings without descriptors. They last as long as the device, so that
 * their counters do. @dev is NULL for the ring that holds what a lower device received.
 */
int wirenic_rings_init(struct wirenic_arbiter *arbiter, unsigned int count, struct net_device *dev)
{
	unsigned int i;

	arbiter->rings = kvcalloc(count, sizeof(*arbiter->rings), GFP_KERNEL_ACCOUNT);
	if (!arbiter->rings)
		return -ENOMEM;
	arbiter->ring_count = count;

	for (i = 0; i < count; i++) {
		struct wirenic_ring *ring = &arbiter->rings[i];

		spin_lock_init(&ring->lock);
		ring->waiting_end = &ring->waiting;
		__skb_queue_head_init(&ring->backlog);
		ring->arbiter = arbiter;
		ring->txq = dev && i < dev->num_tx_queues ? netdev_get_tx_queue(dev, i) : NULL;
		ring->index = i;
		u64_stats_init(&ring->stats.syncp);
	}
	return 0;
}

void wirenic_rings_exit(struct wirenic_arbiter *arbiter)
{
	hrtimer_cancel(&arbiter->pause_timer);
	kvfree(arbiter->rings);
}

static int wirenic_ring_grow(struct wirenic_ring *ring, unsigned int capacity)
{
	unsigned int i, count = capacity - ring->capacity;
	struct wirenic_descriptor *block;

	block = kvmalloc_array(count, sizeof(*block), GFP_KERNEL_ACCOUNT);
	if (!block)
		return -ENOMEM;
	for (i = 1; i < count; i++)
		block[i - 1].node.next = &block[i].node;
	ring->blocks[ilog2(capacity / WIRENIC_MIN_RING)] = block;
	ring->capacity = capacity;

	spin_lock_bh(&ring->lock);
	block[count - 1].node.next = ring->free;
	ring->free = &block->node;
	spin_unlock_bh(&ring->lock);
	return 0;
}

/*
 * Gives each of the first @count rings at least @size descriptors. Senders cannot use
 * more than before until wirenic_rings_resize(), which cannot fail.
 */
int wirenic_rings_alloc(struct wirenic_arbiter *arbiter, unsigned int count, unsigned int size)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < count && !err; i++)
		if (arbiter->rings[i].capacity < size)
			err = wirenic_ring_grow(&arbiter->rings[i], roundup_pow_of_two(size));
	return err;
}

/* A ring that holds more than @size packets keeps them, and accepts no more until it has room. */
void wirenic_rings_resize(struct wirenic_arbiter *arbiter, unsigned int size)
{
	unsigned int i;

	if (size == arbiter->ring_size)
		return;
	WRITE_ONCE(arbiter->ring_size, size);
	for (i = 0; i < arbiter->ring_count; i++) {
		struct wirenic_ring *ring = &arbiter->rings[i];

		spin_lock_bh(&ring->lock);
		wirenic_ring_refill(ring);
		spin_unlock_bh(&ring->lock);
	}
}

/* Frees the descriptors. The rings must be empty and have no carrier. */
void wirenic_rings_free(struct wirenic_arbiter *arbiter)
{
	unsigned int i, block;

	for (i = 0; i < arbiter->ring_count; i++) {
		struct wirenic_ring *ring = &arbiter->rings[i];

		ring->free = NULL;
		ring->capacity = 0;
		for (block = 0; block < ARRAY_SIZE(ring->blocks); block++) {
			kvfree(ring->blocks[block]);
			ring->blocks[block] = NULL;
		}
	}
}

/*
 * Queues the skb of a @descriptor for which the ring has no room, or returns false if
 * the backlog is full too. On veth the skb would wait in its CPU's backlog, so the
 * limit is that of all CPUs' backlogs together.
 */
bool wirenic_ring_add_to_backlog(struct wirenic_ring *ring,
				 const struct wirenic_descriptor *descriptor)
{
	struct sk_buff *skb = descriptor->skb;

	if (skb_queue_len(&ring->backlog) / num_online_cpus() > netdev_max_backlog_read())
		return false;
	if (skb_queue_empty(&ring->backlog) || descriptor->mtu > ring->backlog_mtu)
		ring->backlog_mtu = descriptor->mtu;
	/* Keep what steering found in the skb, so that its headers are not parsed again. */
	wirenic_skb_cb(skb)->summary = descriptor->summary;
	if (descriptor->summary.hash_type != GSO_HASH_NONE)
		__skb_set_hash(skb, descriptor->hash, false, false);
	__skb_queue_tail(&ring->backlog, skb);
	wirenic_count_tx(&ring->stats, WIRENIC_TX_BACKLOG_PACKETS);
	return true;
}

static void wirenic_ring_post_from_backlog(struct wirenic_ring *ring)
{
	struct sk_buff *skb = __skb_dequeue(&ring->backlog);
	struct wirenic_descriptor descriptor = {
		.type = WIRENIC_TYPE_SKB,
		.skb = skb,
		.ring = ring->index,
		.hash = wirenic_skb_cb(skb)->summary.hash_type != GSO_HASH_NONE ? skb->hash : 0,
		.summary = wirenic_skb_cb(skb)->summary,
		.frames = skb_shinfo(skb)->gso_segs ?: 1,
		.mtu = ring->backlog_mtu,
	};

	wirenic_ring_post(ring, &descriptor);
}

/* Offers the room in @ring to its backlog first, and then to the qdisc. */
void wirenic_ring_refill(struct wirenic_ring *ring)
{
	while (!skb_queue_empty(&ring->backlog) && !wirenic_ring_is_full(ring))
		wirenic_ring_post_from_backlog(ring);
	wirenic_doorbell(ring);

	/* Wake the queue only when half the ring is free, or it would stop again at once. */
	if (ring->txq && netif_tx_queue_stopped(ring->txq) && !wirenic_ring_over_half(ring)) {
		netif_tx_wake_queue(ring->txq);
		wirenic_count_tx(&ring->stats, WIRENIC_TX_QUEUE_WAKES);
	}
}
