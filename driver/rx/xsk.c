// SPDX-License-Identifier: GPL-2.0
/* Running XDP on a frame that is in a chunk of a zero-copy socket's UMEM. */
#include "core/xsk.h"
#include "rx/xdp.h"

/*
 * Returns true if @action sends the frame anywhere but to a socket. The core would copy
 * a redirected chunk by itself, but leaks that copy if the target refuses it.
 */
static bool wirenic_xsk_needs_copy(u32 action)
{
	if (action == XDP_REDIRECT)
		return bpf_net_ctx_get_ri()->map_type != BPF_MAP_TYPE_XSKMAP;
	return action == XDP_PASS || action == XDP_TX;
}

static int wirenic_xsk_copy_chunk(struct wirenic_queue *queue, struct wirenic_frame *frame,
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

/* The program has already run and cannot run again, so without memory the frame is dropped. */
static noinline enum wirenic_xdp_outcome wirenic_xsk_copy_and_apply(struct wirenic_queue *queue,
								    struct wirenic_xdp *state,
								    struct wirenic_frame *frame,
								    u32 action)
{
	struct xdp_buff copy;

	xdp_init_buff(&copy, PAGE_SIZE, &queue->pool->rxq.info);
	if (!wirenic_xsk_copy_chunk(queue, frame, queue->xsk->chunk, &copy))
		return wirenic_xdp_apply(queue, state, frame, &copy, action);
	wirenic_drop_frame(queue->owner, frame->len, WIRENIC_RX_DROP_NO_MEMORY);
	return WIRENIC_XDP_CONSUMED;
}

/* Only a redirect to a socket leaves the frame in its chunk. Any other user gets a copy. */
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
	if (wirenic_xsk_needs_copy(action))
		return wirenic_xsk_copy_and_apply(queue, state, frame, action);
	queue->xsk->chunk = NULL;
	return wirenic_xdp_apply(queue, state, frame, chunk, action);
}
