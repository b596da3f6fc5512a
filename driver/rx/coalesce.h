/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_COALESCE_H
#define WIRENIC_COALESCE_H

#include <linux/hrtimer.h>

#include "rx/aggregate.h"

#define WIRENIC_COALESCE_BUCKETS	32
/* From wirenic_coalesce(): the frame is now the last of the latest aggregate, which may grow. */
#define WIRENIC_HELD			1

struct wirenic_coalescer {
	unsigned int count;
	unsigned int polls;
	struct list_head open; /* the oldest first */
	struct wirenic_aggregate *latest; /* to have taken a frame; NULL once it has gone */
	struct napi_struct *napi;
	struct hrtimer timer; /* schedules it when rx-gro-usecs have passed */
	struct hlist_head buckets[WIRENIC_COALESCE_BUCKETS];
};

void wirenic_coalescer_init(struct wirenic_coalescer *coalescer, struct napi_struct *napi);
int wirenic_coalesce(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
		     struct wirenic_frame *frame, const struct wirenic_flow *flow);
int wirenic_coalesce_expire(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			    bool dry);
int wirenic_coalesce_flush(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer);
void wirenic_coalesce_drop(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			   enum wirenic_event why);

#endif /* WIRENIC_COALESCE_H */
