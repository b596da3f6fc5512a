/* SPDX-License-Identifier: GPL-2.0 */
/* The set of aggregates that a lane has open for LRO or rx-gro-hw. */
#ifndef WIRENIC_COALESCE_H
#define WIRENIC_COALESCE_H

#include <linux/hrtimer.h>

#include "rx/aggregate.h"

#define WIRENIC_COALESCE_BUCKETS	32

/*
 * What became of a received frame. The first two values match the -ENOMEM and 0 of the
 * functions that never hold a frame, so that their results can be returned unchanged.
 */
enum wirenic_rx_result {
	WIRENIC_FRAME_NO_MEMORY = -ENOMEM, /* the caller keeps the frame, and tries again */
	WIRENIC_FRAME_CONSUMED = 0,
	WIRENIC_FRAME_HELD, /* consumed by the coalescer's latest aggregate, which is still open */
};

/* The lane's lock protects this. */
struct wirenic_coalescer {
	unsigned int count; /* open aggregates */
	unsigned int polls; /* counts the lane's polls, to tell the age of an aggregate */
	struct list_head open; /* the aggregates, oldest first */
	struct wirenic_aggregate *latest; /* the last to take a frame; NULL once it is closed */
	struct napi_struct *napi;
	struct hrtimer timer; /* schedules the NAPI when rx-gro-usecs have passed */
	struct hlist_head buckets[WIRENIC_COALESCE_BUCKETS];
};

void wirenic_coalescer_init(struct wirenic_coalescer *coalescer, struct napi_struct *napi);
enum wirenic_rx_result wirenic_coalesce(struct wirenic_queue *queue,
					struct wirenic_coalescer *coalescer,
					struct wirenic_frame *frame,
					const struct wirenic_flow *flow);
int wirenic_coalesce_expire(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			    bool idle);
int wirenic_coalesce_flush(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer);
void wirenic_coalesce_drop(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			   enum wirenic_event why);

#endif /* WIRENIC_COALESCE_H */
