/* SPDX-License-Identifier: GPL-2.0 */
/* Helpers for filling a batch, which frames.c and copy.c share. */
#ifndef WIRENIC_BATCH_H
#define WIRENIC_BATCH_H

#include "core/queue.h"

void wirenic_pad(struct wirenic_queue *queue, struct gso_frame *frame);
void wirenic_wire_drop_frame(struct wirenic_queue *queue, unsigned int len, u8 traits,
			     enum wirenic_event why);

/*
 * Chooses the batch's buffers, for frames of up to @room bytes. buffer_size becomes 0
 * if the frames need the staging area.
 */
static inline void wirenic_plan_buffers(const struct wirenic_queue *queue,
					struct wirenic_batch *batch, unsigned int headroom,
					unsigned int room)
{
	batch->for_xdp = queue->prog;
	batch->headroom = headroom;
	batch->buffer_size = wirenic_buffer_size(headroom + room, batch->for_xdp);
	batch->buffer_kind = WIRENIC_BUFFER_PAGE;
}

/* Allocates the buffer for frame @index of the batch. Returns false if there is no memory. */
static __always_inline bool wirenic_add_buffer(struct wirenic_queue *queue,
					       struct wirenic_batch *batch, unsigned int index)
{
	struct wirenic_buffer buffer;

	if (!wirenic_pool_get(queue->pool, &buffer, batch->buffer_size))
		return false;
	batch->pages[index] = buffer.page;
	batch->frames[index].data = buffer.start + batch->headroom;
	return true;
}

#endif /* WIRENIC_BATCH_H */
