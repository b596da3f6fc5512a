/* SPDX-License-Identifier: GPL-2.0 */
/* Running an XDP program on received frames. */
#ifndef WIRENIC_RX_XDP_H
#define WIRENIC_RX_XDP_H

#include <linux/filter.h>

#include "rx/hints.h"

/* XDP_TX frames are sent after a batch once this many wait, and at the end of the poll. */
#define WIRENIC_XDP_BULK	16

/* The work that XDP has batched up during a poll. The lane's lock protects it. */
struct wirenic_xdp {
	bool redirected; /* xdp_do_flush() is needed */
	unsigned int to_send_count;
	struct xdp_frame *to_send[WIRENIC_XDP_BULK + WIRENIC_BATCH];
};

enum wirenic_xdp_outcome {
	WIRENIC_XDP_PASSED,
	WIRENIC_XDP_CONSUMED,
	WIRENIC_XDP_NO_MEMORY, /* the program has not run, and the frame is as it was */
};

/* xdp.c */
enum wirenic_xdp_outcome wirenic_xdp_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
					 struct wirenic_frame *frame,
					 const struct wirenic_flow *flow);
enum wirenic_xdp_outcome wirenic_xdp_apply(struct wirenic_queue *queue, struct wirenic_xdp *state,
					   struct wirenic_frame *frame, struct xdp_buff *xdp,
					   u32 action);
void wirenic_xdp_sent(struct wirenic_queue *queue, struct wirenic_xdp *state, unsigned int sent);
int wirenic_xdp_scatter(struct wirenic_queue *queue, struct wirenic_frame *frame,
			struct xdp_buff *xdp, unsigned int linear);

/* xdp_quirks.c */
enum wirenic_xdp_outcome wirenic_xdp_run_with_quirks(struct wirenic_queue *queue,
						     struct wirenic_xdp *state,
						     struct wirenic_frame *frame,
						     const struct wirenic_flow *flow);

/* xsk.c */
enum wirenic_xdp_outcome wirenic_xsk_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
					 struct wirenic_frame *frame,
					 const struct wirenic_flow *flow);

/* Points @xdp at a frame that has a page of its own. */
static inline void wirenic_xdp_use_page(const struct wirenic_frame *frame, struct xdp_buff *xdp)
{
	xdp_prepare_buff(xdp, frame->buffer.start, frame->data - frame->buffer.start, frame->len,
			 true);
}

/* Fills in the hints if the program can read them, runs it and returns its action. */
static __always_inline u32 wirenic_xdp_run_prog(const struct wirenic_queue *queue,
						struct xdp_buff *xdp,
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

#endif /* WIRENIC_RX_XDP_H */
