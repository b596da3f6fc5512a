/* SPDX-License-Identifier: GPL-2.0 */
/* What every stage of a lane is handed: whose queue it is, and what the poll may spend. */
#ifndef WIRENIC_QUEUE_H
#define WIRENIC_QUEUE_H

#include <linux/jhash.h>

#include "chain.h"
#include "core/event.h"
#include "core/frame.h"

/* Each kind of fault has its own sequence, so that one does not disturb another. */
enum wirenic_random_stream {
	WIRENIC_RANDOM_ALLOC,
	WIRENIC_RANDOM_CORRUPT,
	WIRENIC_RANDOM_PAD,
	WIRENIC_RANDOM_SHAPE,
	WIRENIC_RANDOM_STREAMS
};

/* Where a lane's packets come from, and where its frames go */
enum wirenic_role {
	WIRENIC_PEER_TO_STACK,
	WIRENIC_LOWER_TO_STACK,
	WIRENIC_STACK_TO_LOWER,
};

struct wirenic_queue {
	spinlock_t lock; /* held by whoever works on the lane, for all that is in it */
	enum wirenic_role role;
	struct wirenic *owner;
	struct wirenic_arbiter *arbiter; /* whose rings the packets are in */
	struct wirenic_rx_stats *stats; /* not for WIRENIC_STACK_TO_LOWER to write */
	struct wirenic_mac_stats *mac_stats;
	struct wirenic_pool *pool;
	unsigned int index;

	/* Valid during a poll */
	int budget;
	unsigned int slow_paths; /* enum wirenic_slow_path */
	const struct wirenic_settings *settings; /* the owner's */
	const struct wirenic_settings *sender_settings; /* a lower device's are all zero */
	netdev_features_t features;
	struct bpf_prog *prog;
	struct wirenic_xsk *xsk;
	struct sk_buff *done; /* finished skbs, linked by their next pointers */
	struct sk_buff **done_end;

	u32 generation; /* of the settings that the stream were reset for */
	u32 random_counts[WIRENIC_RANDOM_STREAMS];
	struct napi_struct napi;
};

static inline bool wirenic_is_egress(const struct wirenic_queue *queue)
{
	return queue->role == WIRENIC_STACK_TO_LOWER;
}

static inline bool wirenic_is_from_lower(const struct wirenic_queue *queue)
{
	return queue->role == WIRENIC_LOWER_TO_STACK;
}

/* The end that answers for the packets. For those of a lower device, that is its uplink. */
static inline struct wirenic *wirenic_sender(const struct wirenic_queue *queue)
{
	return queue->arbiter->owner;
}

static inline void wirenic_count_frames(struct wirenic_queue *queue, unsigned int frames,
					unsigned int bytes)
{
	wirenic_count_rx(queue->stats, WIRENIC_RX_FRAMES, frames);
	wirenic_count_rx(queue->stats, WIRENIC_RX_BYTES, bytes);
}

static inline void wirenic_add_done(struct wirenic_queue *queue, struct sk_buff *skb)
{
	*queue->done_end = skb;
	queue->done_end = &skb->next;
}

/* The same settings and traffic give the same numbers. */
static inline u32 wirenic_random(struct wirenic_queue *queue, enum wirenic_random_stream stream,
				 u32 seed)
{
	return jhash_3words(queue->random_counts[stream]++, stream, queue->index, seed);
}

static inline bool wirenic_random_one_in(struct wirenic_queue *queue,
					 enum wirenic_random_stream stream, u32 n, u32 seed)
{
	return unlikely(n) && !reciprocal_scale(wirenic_random(queue, stream, seed), n);
}

/* A chain of tiny pieces is the work of many frames. The frame's own unit of budget remains. */
static inline void wirenic_charge_pieces(struct wirenic_queue *queue, const struct sk_buff *skb)
{
	queue->budget -= min_t(int, wirenic_chain_count(skb) / MAX_SKB_FRAGS, queue->budget - 1);
}

static inline int wirenic_alloc_failed(struct wirenic_queue *queue)
{
	if (wirenic_is_egress(queue))
		wirenic_count_event(queue->owner, WIRENIC_TX_ALLOC_FAILURES);
	else
		wirenic_count_rx(queue->stats, WIRENIC_RX_ALLOC_FAILURES, 1);
	return -ENOMEM;
}

/* Bytes from a 64-byte boundary to a frame whose IP header is then at rx-align. */
static inline unsigned int wirenic_align_offset(const struct wirenic_queue *queue)
{
	return (queue->settings->rx_align - ETH_HLEN) % WIRENIC_ALIGN_UNIT;
}

static inline unsigned int wirenic_headroom(const struct wirenic_queue *queue)
{
	return (queue->prog ? XDP_PACKET_HEADROOM : READ_ONCE(queue->owner->rx_headroom)) +
	       wirenic_align_offset(queue);
}

/* Asked before each allocation, on behalf of alloc-fail. */
static inline bool wirenic_may_alloc(struct wirenic_queue *queue,
				     const struct wirenic_settings *settings)
{
	return !wirenic_random_one_in(queue, WIRENIC_RANDOM_ALLOC, settings->alloc_fail,
				      settings->seed);
}

static inline int wirenic_buffer_get(struct wirenic_queue *queue, struct wirenic_buffer *buffer,
				     unsigned int size)
{
	if (wirenic_may_alloc(queue, queue->settings) &&
	    wirenic_pool_get(queue->pool, buffer, size))
		return 0;
	return wirenic_alloc_failed(queue);
}

#endif /* WIRENIC_QUEUE_H */
