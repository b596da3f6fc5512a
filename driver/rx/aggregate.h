/* SPDX-License-Identifier: GPL-2.0 */
/* A packet that LRO or rx-gro-hw is merging from received frames. */
#ifndef WIRENIC_AGGREGATE_H
#define WIRENIC_AGGREGATE_H

#include "core/queue.h"

#define WIRENIC_MERGE_PIECES	DIV_ROUND_UP(U16_MAX, PAGE_SIZE)

/*
 * The first frame stays in its own buffer, and provides the headers. The payload of
 * later frames is packed into pieces of a page or more. The lane's lock protects an
 * aggregate.
 */
struct wirenic_aggregate {
	/* These five belong to coalesce.c. */
	struct list_head list;
	struct hlist_node in_bucket;
	struct gso_merge_key key;
	unsigned int opening_poll; /* the coalescer's count of polls at the first frame */
	ktime_t opening_time; /* set only with rx-gro-usecs */

	struct gso_merge merge;
	struct wirenic_frame first;
	struct wirenic_flow flow;
	unsigned int stored; /* bytes of payload in the pieces */
	unsigned int capacity; /* the total size of the pieces */
	unsigned int piece_count;
	struct wirenic_buffer pieces[WIRENIC_MERGE_PIECES];
};

void wirenic_aggregate_begin(struct wirenic_aggregate *agg, const struct gso_merge *merge,
			     const struct wirenic_frame *frame, const struct wirenic_flow *flow);
unsigned int wirenic_aggregate_match(const struct wirenic_aggregate *agg,
				     const struct wirenic_frame *frame);
int wirenic_aggregate_append(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
			     struct wirenic_frame *frame, unsigned int payload);
int wirenic_aggregate_reserve(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
			      unsigned int len);
u8 *wirenic_aggregate_claim(struct wirenic_aggregate *agg, unsigned int *len);
int wirenic_aggregate_finish(struct wirenic_queue *queue, struct wirenic_aggregate *agg);
void wirenic_aggregate_drop(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
			    enum wirenic_event why);

#endif /* WIRENIC_AGGREGATE_H */
