// SPDX-License-Identifier: GPL-2.0
/* XDP on a frame that is in a zero-copy socket's buffer. */
#include "core/xsk.h"
#include "rx/xdp.h"

/* The core would copy a redirected chunk itself, and leak the copy if the target refused it. */
static bool leaves_chunk(u32 action)
{
	if (action == XDP_REDIRECT)
		return bpf_net_ctx_get_ri()->map_type != BPF_MAP_TYPE_XSKMAP;
	return action == XDP_PASS || action == XDP_TX;
}

static int copy_chunk(struct wirenic_queue *queue, struct wirenic_frame *frame,
		      const struct xdp_buff *chunk, struct xdp_buff *copy)
{
	unsigned int headroom = chunk->data - chunk->data_hard_start;
	unsigned int meta_len = chunk->data - chunk->data_meta;
	unsigned int len = chunk->data_end - chunk->data;

	if (wirenic_buffer_get(queue, &frame->buffer, PAGE_SIZE))
		return -ENOMEM;
	if (headroom + wirenic_align_offset(queue) + len <= PAGE_SIZE - WIRENIC_SHINFO_SIZE)
		headroom += wirenic_align_offset(queue);

	xdp_prepare_buff(copy, frame->buffer.start, headroom, len, true);
	copy->data_meta = memcpy(copy->data - meta_len, chunk->data_meta, meta_len + len);
	return 0;
}

static noinline enum wirenic_xdp_outcome leave_chunk(struct wirenic_queue *queue,
						     struct wirenic_xdp *state,
						     struct wirenic_frame *frame, u32 action)
{
	struct xdp_buff copy;

	xdp_init_buff(&copy, PAGE_SIZE, &queue->pool->rxq.info);
	if (!copy_chunk(queue, frame, queue->xsk->chunk, &copy))
		return wirenic_xdp_apply(queue, state, frame, &copy, action);
	wirenic_drop_frame(queue->owner, frame->len, WIRENIC_RX_DROP_NO_MEMORY);
	return WIRENIC_XDP_CONSUMED;
}

/* Only a socket gets the frame where it is. For anyone else it moves to a page of ours. */
enum wirenic_xdp_outcome wirenic_xsk_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
					 struct wirenic_frame *frame,
					 const struct wirenic_flow *flow)
{
	struct xdp_buff *chunk = queue->xsk->chunk;
	u32 action;

	chunk->flags = 0;
	chunk->data = frame->data;
	chunk->data_meta = frame->data;
	chunk->data_end = frame->data + frame->len;
	action = wirenic_xdp_run_prog(queue, chunk, frame, flow);
	if (leaves_chunk(action))
		return leave_chunk(queue, state, frame, action);
	queue->xsk->chunk = NULL;
	return wirenic_xdp_apply(queue, state, frame, chunk, action);
}
