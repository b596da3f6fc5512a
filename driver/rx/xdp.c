// SPDX-License-Identifier: GPL-2.0
/*
 * Native XDP. A program sees frames after the engine has segmented and checksummed
 * them, so the sender can keep its offloads while one is attached.
 */
#include <linux/bpf_trace.h>

#include "core/xdp.h"
#include "core/xsk.h"
#include "rx/xdp.h"

/*
 * xdp-max-mtu can allow a frame that does not quite fit in a page after the usual
 * headroom. If the program cannot handle frags, the headroom shrinks to make it fit.
 */
static unsigned int wirenic_xdp_headroom(const struct wirenic_queue *queue, unsigned int len)
{
	unsigned int headroom = wirenic_headroom(queue), need, spare;

	/* xdp_quirks.c can also hide headroom, but a frag then cannot grow. */
	if (queue->settings->xdp_headroom >= sizeof(struct xdp_frame))
		headroom = queue->settings->xdp_headroom;
	need = wirenic_buffer_need(headroom + len);
	spare = min_t(unsigned int, headroom - sizeof(struct xdp_frame), XDP_PACKET_HEADROOM / 2);
	if (need <= PAGE_SIZE || need > PAGE_SIZE + spare ||
	    wirenic_xdp_takes_frags(queue->settings, queue->prog))
		return headroom;
	return headroom - (need - PAGE_SIZE);
}

/* Copies @len bytes into a receive buffer as the device would. Returns true if that used DMA. */
static bool wirenic_xdp_write_page(const struct wirenic_pool *pool, struct page *page, u8 *to,
				   const u8 *from, unsigned int len)
{
	struct wirenic_rx_dma dma = { page, to, len };

	memcpy(pool->dma ? wirenic_pool_dma_begin(pool, &dma) : to, from, len);
	return pool->dma && wirenic_pool_dma_end(pool, &dma);
}

/*
 * Copies @frame into @xdp, with at most @linear bytes in the linear part and the rest in as many
 * pages as it needs. The frame keeps its own buffer.
 */
noinline int wirenic_xdp_scatter(struct wirenic_queue *queue, struct wirenic_frame *frame,
				 struct xdp_buff *xdp, unsigned int linear)
{
	unsigned int headroom = wirenic_xdp_headroom(queue, frame->len);
	unsigned int done = min3(frame->len, linear,
				 (unsigned int)(PAGE_SIZE - WIRENIC_SHINFO_SIZE) - headroom);
	struct skb_shared_info *shinfo;
	struct wirenic_buffer buffer;
	bool by_dma = false;

	if (wirenic_buffer_get(queue, &buffer, PAGE_SIZE))
		return -ENOMEM;
	xdp_prepare_buff(xdp, buffer.start, headroom, done, true);
	if (done)
		by_dma = wirenic_xdp_write_page(queue->pool, buffer.page, xdp->data, frame->data,
						done);

	shinfo = xdp_get_shared_info_from_buff(xdp);
	shinfo->nr_frags = 0;
	shinfo->xdp_frags_size = frame->len - done;
	while (done < frame->len) {
		unsigned int len = min_t(unsigned int, frame->len - done, PAGE_SIZE);

		if (wirenic_buffer_get(queue, &buffer, PAGE_SIZE)) {
			xdp_return_buff(xdp);
			return -ENOMEM;
		}
		by_dma |= wirenic_xdp_write_page(queue->pool, buffer.page, buffer.start,
						 frame->data + done, len);
		skb_frag_fill_page_desc(&shinfo->frags[shinfo->nr_frags++], buffer.page, 0, len);
		xdp_buff_set_frags_flag(xdp);
		done += len;
	}

	if (frame->buffer.kind == WIRENIC_BUFFER_STAGING)
		wirenic_count_rx(queue->stats, WIRENIC_RX_DMA_FRAMES, by_dma);
	return 0;
}

/*
 * Copies @xdp and its metadata back to the staging area and frees it, because the later
 * stages need a contiguous frame.
 */
static void wirenic_xdp_gather(struct wirenic_queue *queue, struct wirenic_frame *frame,
			       struct xdp_buff *xdp)
{
	const struct skb_shared_info *shinfo = xdp_get_shared_info_from_buff(xdp);
	unsigned int i;

	frame->data = queue->pool->staging + wirenic_headroom(queue);
	memcpy(frame->data - frame->meta_len, xdp->data_meta, frame->meta_len + frame->len);
	for (i = 0; xdp_buff_has_frags(xdp) && i < shinfo->nr_frags; i++) {
		const skb_frag_t *frag = &shinfo->frags[i];

		memcpy(frame->data + frame->len, skb_frag_address(frag), skb_frag_size(frag));
		frame->len += skb_frag_size(frag);
	}
	xdp_return_buff(xdp);
}

/* After XDP_PASS, brings @frame up to date with the program's changes. */
static void wirenic_xdp_update_frame(struct wirenic_queue *queue, struct wirenic_frame *frame,
				     struct xdp_buff *xdp)
{
	frame->data = xdp->data;
	frame->len = xdp->data_end - xdp->data;
	frame->meta_len = xdp->data - xdp->data_meta;
	if (frame->buffer.kind == WIRENIC_BUFFER_STAGING)
		wirenic_xdp_gather(queue, frame, xdp);
	/* The program may have written anywhere. */
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

/* xdp_return_buff() would look up the page of a UMEM chunk, which has only a vmap() address. */
static void wirenic_xdp_free_buff(struct xdp_buff *xdp)
{
	if (xdp->rxq->mem.type == MEM_TYPE_XSK_BUFF_POOL)
		xsk_buff_free(xdp);
	else
		xdp_return_buff(xdp);
}

/* Returns the counter for the outcome. XDP_TX can still fail, so wirenic_xdp_sent() counts that. */
static __always_inline enum wirenic_rx_counter wirenic_xdp_do_action(struct wirenic_queue *queue,
								     struct wirenic_xdp *state,
								     struct xdp_buff *xdp,
								     u32 action)
{
	struct net_device *dev = queue->owner->dev;
	struct xdp_frame *frame;

	switch (action) {
	case XDP_PASS:
		return WIRENIC_RX_XDP_PASS;
	case XDP_DROP:
		wirenic_xdp_free_buff(xdp);
		return WIRENIC_RX_XDP_DROP;
	case XDP_TX:
		frame = xdp_convert_buff_to_frame(xdp);
		if (!frame)
			break;
		state->to_send[state->to_send_count++] = frame;
		return WIRENIC_RX_XDP_TX;
	case XDP_REDIRECT:
		if (xdp_do_redirect(dev, xdp, queue->prog))
			break;
		state->redirected = true;
		return WIRENIC_RX_XDP_REDIRECT;
	case XDP_ABORTED:
		break;
	default:
		bpf_warn_invalid_xdp_action(dev, queue->prog, action);
	}

	trace_xdp_exception(dev, queue->prog, action);
	wirenic_xdp_free_buff(xdp);
	return WIRENIC_RX_XDP_ERRORS;
}

/* Carries out and counts the program's @action for @xdp, which holds @frame. */
enum wirenic_xdp_outcome wirenic_xdp_apply(struct wirenic_queue *queue, struct wirenic_xdp *state,
					   struct wirenic_frame *frame, struct xdp_buff *xdp,
					   u32 action)
{
	enum wirenic_rx_counter counter = wirenic_xdp_do_action(queue, state, xdp, action);

	if (counter != WIRENIC_RX_XDP_TX)
		wirenic_count_rx(queue->stats, counter, 1);
	if (counter != WIRENIC_RX_XDP_PASS)
		return WIRENIC_XDP_CONSUMED;
	wirenic_xdp_update_frame(queue, frame, xdp);
	return WIRENIC_XDP_PASSED;
}

/* Runs the program on a frame that is in a page or in the staging area. */
enum wirenic_xdp_outcome wirenic_xdp_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
					 struct wirenic_frame *frame,
					 const struct wirenic_flow *flow)
{
	struct xdp_buff xdp;

	xdp_init_buff(&xdp, PAGE_SIZE, &queue->pool->rxq.info);
	if (likely(frame->buffer.kind == WIRENIC_BUFFER_PAGE))
		wirenic_xdp_use_page(frame, &xdp);
	else if (wirenic_xdp_scatter(queue, frame, &xdp, UINT_MAX))
		return WIRENIC_XDP_NO_MEMORY;
	return wirenic_xdp_apply(queue, state, frame, &xdp,
				 wirenic_xdp_run_prog(queue, &xdp, frame, flow));
}

/* Counts the first @sent frames of to_send, which the transmit ring took, and frees the others. */
void wirenic_xdp_sent(struct wirenic_queue *queue, struct wirenic_xdp *state, unsigned int sent)
{
	wirenic_count_rx(queue->stats, WIRENIC_RX_XDP_TX, sent);
	wirenic_count_rx(queue->stats, WIRENIC_RX_XDP_ERRORS, state->to_send_count - sent);
	while (sent < state->to_send_count) {
		trace_xdp_exception(queue->owner->dev, queue->prog, XDP_TX);
		xdp_return_frame(state->to_send[sent++]);
	}
	state->to_send_count = 0;
}
