/* SPDX-License-Identifier: GPL-2.0 */
/* What every way of filling a batch needs: buffers, padding, and counting a frame that has none. */
#ifndef WIRENIC_BATCH_H
#define WIRENIC_BATCH_H

#include "core/queue.h"

void wirenic_pad(struct wirenic_queue *queue, struct gso_frame *frame);
void wirenic_wire_drop_frame(struct wirenic_queue *queue, unsigned int len, u8 traits,
			     enum wirenic_event why);

/* For frames of up to @room bytes. The size is 0 if no buffer will do. */
static inline void wirenic_plan_buffers(const struct wirenic_queue *queue,
					struct wirenic_batch *batch, unsigned int headroom,
					unsigned int room)
{
	batch->for_xdp = queue->prog;
	batch->headroom = headroom;
	batch->buffer_size = wirenic_buffer_size(headroom + room, batch->for_xdp);
	batch->buffer_kind = WIRENIC_BUFFER_PAGE;
}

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
