// SPDX-License-Identifier: GPL-2.0
/* Native XDP. Programs see finished frames, so the sender keeps its offloads. */
#include <linux/bpf_trace.h>
#include <linux/filter.h>

#include "core/xsk.h"
#include "rx/rx.h"

/* xdp-max-mtu can admit a little more than fits after the usual headroom, which then gives way. */
static unsigned int scatter_headroom(const struct wirenic_queue *queue, unsigned int len)
{
	unsigned int headroom = wirenic_headroom(queue), need = wirenic_buffer_need(headroom + len);

	if (need <= PAGE_SIZE || need > PAGE_SIZE + XDP_PACKET_HEADROOM / 2 ||
	    queue->prog->aux->xdp_has_frags)
		return headroom;
	return headroom - (need - PAGE_SIZE);
}

/* As the device would */
static void write_to_page(struct wirenic_queue *queue, struct page *page, u8 *to, const u8 *from,
			  unsigned int len)
{
	const struct wirenic_pool *pool = &queue->pool;

	memcpy(pool->dma ? wirenic_pool_bus_memory(pool, page, to) : to, from, len);
	if (pool->dma)
		wirenic_pool_sync(pool, page, to, len);
}

/* Copies a frame from the staging area into as many pages as it takes. */
static int scatter(struct wirenic_queue *queue, const struct wirenic_frame *frame,
		   struct xdp_buff *xdp)
{
	unsigned int headroom = scatter_headroom(queue, frame->len);
	unsigned int done = min_t(unsigned int, frame->len,
				  PAGE_SIZE - WIRENIC_SHINFO_SIZE - headroom);
	struct skb_shared_info *shinfo;
	struct wirenic_buffer buffer;

	if (wirenic_buffer_get(queue, &buffer, PAGE_SIZE))
		return -ENOMEM;
	xdp_prepare_buff(xdp, buffer.start, headroom, done, true);
	write_to_page(queue, buffer.page, xdp->data, frame->data, done);

	shinfo = xdp_get_shared_info_from_buff(xdp);
	shinfo->nr_frags = 0;
	shinfo->xdp_frags_size = frame->len - done;
	while (done < frame->len) {
		unsigned int len = min_t(unsigned int, frame->len - done, PAGE_SIZE);

		if (wirenic_buffer_get(queue, &buffer, PAGE_SIZE)) {
			xdp_return_buff(xdp);
			return -ENOMEM;
		}
		write_to_page(queue, buffer.page, buffer.start, frame->data + done, len);
		skb_frag_fill_page_desc(&shinfo->frags[shinfo->nr_frags++], buffer.page, 0, len);
		xdp_buff_set_frags_flag(xdp);
		done += len;
	}
	wirenic_count_rx(queue->stats, WIRENIC_RX_DMA_FRAMES, !!queue->pool.dma);
	return 0;
}

/* And back again, metadata and all, so that it can be laid out like any other. */
static void gather(struct wirenic_queue *queue, struct wirenic_frame *frame, struct xdp_buff *xdp)
{
	const struct skb_shared_info *shinfo = xdp_get_shared_info_from_buff(xdp);
	unsigned int i;

	frame->data = queue->pool.staging + wirenic_headroom(queue);
	memcpy(frame->data - frame->meta_len, xdp->data_meta, frame->meta_len + frame->len);
	for (i = 0; xdp_buff_has_frags(xdp) && i < shinfo->nr_frags; i++) {
		const skb_frag_t *frag = &shinfo->frags[i];

		memcpy(frame->data + frame->len, skb_frag_address(frag), skb_frag_size(frag));
		frame->len += skb_frag_size(frag);
	}
	xdp_return_buff(xdp);
}

static void pass(struct wirenic_queue *queue, struct wirenic_frame *frame, struct xdp_buff *xdp)
{
	frame->data = xdp->data;
	frame->len = xdp->data_end - xdp->data;
	frame->meta_len = xdp->data - xdp->data_meta;
	if (!frame->buffer.page)
		gather(queue, frame, xdp);
	/* The program may have written anywhere. */
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

/* xdp_return_buff() would look for the page of a chunk, which has only a vmap() address. */
static void discard(struct xdp_buff *xdp)
{
	if (xdp->rxq->mem.type == MEM_TYPE_XSK_BUFF_POOL)
		xsk_buff_free(xdp);
	else
		xdp_return_buff(xdp);
}

/* Returns what to count, which for XDP_TX is not known yet. */
static __always_inline enum wirenic_rx_counter act(struct wirenic_queue *queue,
						   struct wirenic_xdp *state, struct xdp_buff *xdp,
						   u32 action)
{
	struct net_device *dev = queue->owner->dev;
	struct xdp_frame *frame;

	switch (action) {
	case XDP_PASS:
		return WIRENIC_RX_XDP_PASS;
	case XDP_DROP:
		discard(xdp);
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
	discard(xdp);
	return WIRENIC_RX_XDP_ERRORS;
}

static __always_inline u32 ask_program(const struct wirenic_queue *queue, struct xdp_buff *xdp,
				       const struct wirenic_frame *frame,
				       const struct wirenic_flow *flow)
{
#ifdef HAVE_XDP_HINTS
	if (bpf_prog_is_dev_bound(queue->prog->aux))
		wirenic_hints_fill(&container_of(xdp->rxq, struct wirenic_rxq, info)->hints, queue,
				   frame, flow);
#endif
	return bpf_prog_run_xdp(queue->prog, xdp);
}

/* Returns true if the frame goes on, and otherwise has consumed it. */
static bool obey(struct wirenic_queue *queue, struct wirenic_xdp *state,
		 struct wirenic_frame *frame, struct xdp_buff *xdp, u32 action)
{
	enum wirenic_rx_counter outcome = act(queue, state, xdp, action);

	wirenic_count_rx(queue->stats, outcome, outcome != WIRENIC_RX_XDP_TX);
	if (outcome != WIRENIC_RX_XDP_PASS)
		return false;
	pass(queue, frame, xdp);
	return true;
}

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
	if (headroom + wirenic_skew(queue) + len <= PAGE_SIZE - WIRENIC_SHINFO_SIZE)
		headroom += wirenic_skew(queue);

	xdp_prepare_buff(copy, frame->buffer.start, headroom, len, true);
	copy->data_meta = memcpy(copy->data - meta_len, chunk->data_meta, meta_len + len);
	return 0;
}

static noinline bool leave_chunk(struct wirenic_queue *queue, struct wirenic_xdp *state,
				 struct wirenic_frame *frame, u32 action)
{
	struct xdp_buff copy;

	xdp_init_buff(&copy, PAGE_SIZE, &state->rxq.info);
	if (!copy_chunk(queue, frame, queue->xsk->chunk, &copy))
		return obey(queue, state, frame, &copy, action);
	wirenic_drop_frame(queue->owner, frame->len, WIRENIC_RX_DROP_NO_MEMORY);
	return false;
}

/* Only a socket gets the frame where it is. For anyone else it moves to a page of ours. */
static bool run_in_chunk(struct wirenic_queue *queue, struct wirenic_xdp *state,
			 struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	struct xdp_buff *chunk = queue->xsk->chunk;
	u32 action;

	chunk->flags = 0;
	chunk->data = frame->data;
	chunk->data_meta = frame->data;
	chunk->data_end = frame->data + frame->len;
	action = ask_program(queue, chunk, frame, flow);
	if (leaves_chunk(action))
		return leave_chunk(queue, state, frame, action);
	queue->xsk->chunk = NULL;
	wirenic_count_rx(queue->stats, act(queue, state, chunk, action), 1);
	return false;
}

static noinline int run_in_pages(struct wirenic_queue *queue, struct wirenic_xdp *state,
				 struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	struct xdp_buff xdp;

	xdp_init_buff(&xdp, PAGE_SIZE, &state->rxq.info);
	if (frame->buffer.page)
		xdp_prepare_buff(&xdp, frame->buffer.start, frame->data - frame->buffer.start,
				 frame->len, true);
	else if (scatter(queue, frame, &xdp))
		return -ENOMEM;
	return obey(queue, state, frame, &xdp, ask_program(queue, &xdp, frame, flow));
}

/* Returns 1 if the frame goes on, 0 if it was consumed, or -ENOMEM before the program ran. */
int wirenic_xdp_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
		    struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	if (queue->xsk && queue->xsk->chunk)
		return run_in_chunk(queue, state, frame, flow);
	return run_in_pages(queue, state, frame, flow);
}

/* The transmit ring has taken the first @sent of those that were to be sent. */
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
