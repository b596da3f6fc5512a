/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_COALESCE_H
#define WIRENIC_COALESCE_H

#include "core/queue.h"

#define WIRENIC_MERGE_PIECES	DIV_ROUND_UP(U16_MAX, PAGE_SIZE)
/* From wirenic_coalesce(): the frame is now the last of a packet that may yet grow. */
#define WIRENIC_HELD		1

/* A first frame, and the payload of those after it, packed into pieces of a page or more. */
struct wirenic_coalescer {
	bool active;
	struct gso_merge merge;
	struct wirenic_frame first;
	struct wirenic_flow flow;
	unsigned int stored;
	unsigned int capacity;
	unsigned int piece_count;
	struct wirenic_buffer pieces[WIRENIC_MERGE_PIECES];
};

int wirenic_coalesce(struct wirenic_queue *queue, struct wirenic_coalescer *held,
		     struct wirenic_frame *frame, const struct wirenic_flow *flow);
int wirenic_coalesce_reserve(struct wirenic_queue *queue, struct wirenic_coalescer *held,
			     unsigned int len);
u8 *wirenic_coalesce_claim(struct wirenic_coalescer *held, unsigned int *len);
int wirenic_coalesce_flush(struct wirenic_queue *queue, struct wirenic_coalescer *held);
void wirenic_coalesce_drop(struct wirenic_queue *queue, struct wirenic_coalescer *held,
			   enum wirenic_event why);

#endif /* WIRENIC_COALESCE_H */
