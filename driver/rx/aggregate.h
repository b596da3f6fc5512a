/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_AGGREGATE_H
#define WIRENIC_AGGREGATE_H

#include "core/queue.h"

#define WIRENIC_MERGE_PIECES	DIV_ROUND_UP(U16_MAX, PAGE_SIZE)

/* A first frame, and the payload of those after it, packed into pieces of a page or more. */
struct wirenic_aggregate {
	/* The coalescer's */
	struct list_head list;
	struct hlist_node in_bucket;
	struct gso_merge_key key;
	unsigned int opening_poll;
	ktime_t opening_time;

	struct gso_merge merge;
	struct wirenic_frame first;
	struct wirenic_flow flow;
	unsigned int stored;
	unsigned int capacity;
	unsigned int piece_count;
	struct wirenic_buffer pieces[WIRENIC_MERGE_PIECES];
};

void wirenic_aggregate_begin(struct wirenic_aggregate *held, const struct gso_merge *merge,
			     const struct wirenic_frame *frame, const struct wirenic_flow *flow);
unsigned int wirenic_aggregate_match(const struct wirenic_aggregate *held,
				     const struct wirenic_frame *frame);
int wirenic_aggregate_append(struct wirenic_queue *queue, struct wirenic_aggregate *held,
			     struct wirenic_frame *frame, unsigned int payload);
int wirenic_aggregate_reserve(struct wirenic_queue *queue, struct wirenic_aggregate *held,
			      unsigned int len);
u8 *wirenic_aggregate_claim(struct wirenic_aggregate *held, unsigned int *len);
int wirenic_aggregate_finish(struct wirenic_queue *queue, struct wirenic_aggregate *held);
void wirenic_aggregate_drop(struct wirenic_queue *queue, struct wirenic_aggregate *held,
			    enum wirenic_event why);

#endif /* WIRENIC_AGGREGATE_H */
