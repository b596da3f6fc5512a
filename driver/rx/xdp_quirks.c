// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a program on the buffer that a particular driver would give it: with less headroom, without
 * metadata, or with part or all of the frame in frags. wirenic_xdp_run() is for an end that has
 * none of those settings.
 */
#include "core/xdp.h"
#include "rx/checksum.h"
#include "rx/xdp.h"

/* Returns how many bytes of a frame belong in the linear part, if that many fit. */
static unsigned int wirenic_xdp_linear_limit(const struct wirenic_queue *queue)
{
	/*
	 * After XDP_PASS the pieces are joined in the staging area. That can be missing just after
	 * the MTU has changed.
	 */
	if (!wirenic_xdp_takes_frags(queue->settings, queue->prog) || !queue->pool->staging)
		return UINT_MAX;
	return wirenic_xdp_max_linear(queue->settings, READ_ONCE(queue->owner->dev->mtu));
}

static int wirenic_xdp_build_buff(struct wirenic_queue *queue, struct wirenic_frame *frame,
				  struct xdp_buff *xdp)
{
	unsigned int linear = wirenic_xdp_linear_limit(queue);

	xdp_init_buff(xdp, PAGE_SIZE, &queue->pool->rxq.info);
	if (frame->buffer.kind == WIRENIC_BUFFER_PAGE && frame->len <= linear) {
		wirenic_xdp_use_page(frame, xdp);
		return 0;
	}
	return wirenic_xdp_scatter(queue, frame, xdp, linear);
}

/*
 * A redirect's target, such as a cpumap, expects the Ethernet header in the linear part, and would
 * hit a BUG without it. No helper can leave less than that header in the linear part and the first
 * frag together.
 */
static void wirenic_xdp_pull_header(struct xdp_buff *xdp)
{
	struct skb_shared_info *shinfo = xdp_get_shared_info_from_buff(xdp);
	unsigned int len = ETH_HLEN - (xdp->data_end - xdp->data);
	skb_frag_t *frag = shinfo->frags;

	memcpy(xdp->data_end, skb_frag_address(frag), len);
	xdp->data_end += len;
	shinfo->xdp_frags_size -= len;
	skb_frag_off_add(frag, len);
	skb_frag_size_sub(frag, len);
	if (shinfo->xdp_frags_size)
		return;

	page_pool_recycle_direct(pp_page_to_nmdesc(skb_frag_page(frag))->pp, skb_frag_page(frag));
	shinfo->nr_frags = 0;
	xdp_buff_clear_frags_flag(xdp);
}

static enum wirenic_xdp_outcome wirenic_xdp_run_reshaped(struct wirenic_queue *queue,
							 struct wirenic_xdp *state,
							 struct wirenic_frame *frame,
							 const struct wirenic_flow *flow)
{
	const struct wirenic_settings *settings = queue->settings;
	bool lacks_meta = settings->xdp_lacks & WIRENIC_XDP_LACKS_META;
	unsigned int hidden = 0;
	struct xdp_buff xdp;
	u32 action;

	if (wirenic_xdp_build_buff(queue, frame, &xdp))
		return WIRENIC_XDP_NO_MEMORY;

	/* The helpers find the buffer's end from its start and size, so both change. */
	if (settings->xdp_headroom)
		hidden = max_t(int, xdp.data - xdp.data_hard_start - settings->xdp_headroom, 0);
	xdp.data_hard_start += hidden;
	xdp.frame_sz -= hidden;
	if (lacks_meta)
		xdp_set_data_meta_invalid(&xdp);

	action = wirenic_xdp_run_prog(queue, &xdp, frame, flow);

	/* XDP_TX and a redirect need room for an xdp_frame, which such a driver gets by copying. */
	xdp.data_hard_start -= hidden;
	xdp.frame_sz += hidden;
	if (lacks_meta)
		xdp.data_meta = xdp.data;
	/* If the program got a copy, the frame's own page was still needed for the hints. */
	if (xdp.data_hard_start != frame->buffer.start) {
		wirenic_buffer_put(&frame->buffer);
		frame->buffer.kind = WIRENIC_BUFFER_STAGING;
	}
	if (xdp.data_end - xdp.data < ETH_HLEN)
		wirenic_xdp_pull_header(&xdp);
	return wirenic_xdp_apply(queue, state, frame, &xdp, action);
}

enum wirenic_xdp_outcome wirenic_xdp_run_with_quirks(struct wirenic_queue *queue,
						     struct wirenic_xdp *state,
						     struct wirenic_frame *frame,
						     const struct wirenic_flow *flow)
{
	bool in_chunk = frame->buffer.kind == WIRENIC_BUFFER_CHUNK;

	/* A chunk's user can change it at any time, so that is checked later, in its copy. */
	if (queue->settings->xdp_wire_csum && !in_chunk) {
		frame->wire_csum = wirenic_rx_check(queue, frame, flow);
		frame->has_wire_csum = true;
	}
	return in_chunk ? wirenic_xsk_run(queue, state, frame, flow) :
			  wirenic_xdp_run_reshaped(queue, state, frame, flow);
}
