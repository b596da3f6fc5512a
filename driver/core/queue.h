/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The part of a lane that each stage of the data path is given: the ends involved, the
 * pool and the counters, and the settings and budget of the current poll.
 */
#ifndef WIRENIC_QUEUE_H
#define WIRENIC_QUEUE_H

#include <linux/jhash.h>

#include "chain.h"
#include "core/event.h"
#include "core/frame.h"

/* Each use of random numbers has its own sequence, so that turning one on changes no other. */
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
	spinlock_t lock; /* the lane's lock, which protects all of struct wirenic_lane */
	enum wirenic_role role;
	struct wirenic *owner; /* the end that the lane belongs to */
	struct wirenic_arbiter *arbiter; /* the rings that the packets come from */
	struct wirenic_rx_stats *stats; /* a lane to a lower device must not write these */
	struct wirenic_mac_stats *mac_stats; /* the entry of stats that this lane may write */
	struct wirenic_pool *pool;
	unsigned int index;

	/* These are valid only during a poll. See wirenic_lane_begin_poll(). */
	int budget; /* frames that the poll may still handle */
	unsigned int slow_paths; /* enum wirenic_slow_path */
	const struct wirenic_settings *settings; /* the owner's */
	const struct wirenic_settings *sender_settings; /* all zero for a lower device */
	netdev_features_t features;
	struct bpf_prog *prog;
	struct wirenic_xsk *xsk;
	struct sk_buff *done; /* skbs that are ready for delivery, linked by skb->next */
	struct sk_buff **done_end;

	u32 generation; /* of the config for which random_counts was last reset */
	u32 random_counts[WIRENIC_RANDOM_STREAMS]; /* numbers drawn from each stream */
	struct napi_struct napi;
};

/* Returns true for an uplink's lane to its lower device. */
static inline bool wirenic_is_egress(const struct wirenic_queue *queue)
{
	return queue->role == WIRENIC_STACK_TO_LOWER;
}

static inline bool wirenic_is_from_lower(const struct wirenic_queue *queue)
{
	return queue->role == WIRENIC_LOWER_TO_STACK;
}

/* Returns the end that sent the lane's packets, or the uplink if its lower device received them. */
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

/* The numbers are repeatable: the same settings and traffic give the same sequence. */
static inline u32 wirenic_random(struct wirenic_queue *queue, enum wirenic_random_stream stream,
				 u32 seed)
{
	return jhash_3words(queue->random_counts[stream]++, stream, queue->index, seed);
}

/* Returns true with a probability of 1 in @n, and never if @n is 0. */
static inline bool wirenic_random_one_in(struct wirenic_queue *queue,
					 enum wirenic_random_stream stream, u32 n, u32 seed)
{
	return unlikely(n) && !reciprocal_scale(wirenic_random(queue, stream, seed), n);
}

/*
 * Building an skb of many tiny pieces costs as much as many frames, so it is charged to
 * the budget. One unit is left for the frame itself.
 */
static inline void wirenic_charge_pieces(struct wirenic_queue *queue, const struct sk_buff *skb)
{
	queue->budget -= min_t(int, wirenic_chain_count(skb) / MAX_SKB_FRAGS, queue->budget - 1);
}

/* Counts a failed allocation, and returns -ENOMEM. */
static inline int wirenic_alloc_failed(struct wirenic_queue *queue)
{
	if (wirenic_is_egress(queue))
		wirenic_count_event(queue->owner, WIRENIC_TX_ALLOC_FAILURES);
	else
		wirenic_count_rx(queue->stats, WIRENIC_RX_ALLOC_FAILURES, 1);
	return -ENOMEM;
}

/* Returns the offset from a 64-byte boundary at which a frame has its IP header at rx-align. */
static inline unsigned int wirenic_align_offset(const struct wirenic_queue *queue)
{
	return (queue->settings->rx_align - ETH_HLEN) % WIRENIC_ALIGN_UNIT;
}

static inline unsigned int wirenic_headroom(const struct wirenic_queue *queue)
{
	return (queue->prog ? XDP_PACKET_HEADROOM : READ_ONCE(queue->owner->rx_headroom)) +
	       wirenic_align_offset(queue);
}

/* Call this before each allocation. It returns false when alloc-fail injects a failure. */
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
