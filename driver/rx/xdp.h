/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_RX_XDP_H
#define WIRENIC_RX_XDP_H

#include <linux/filter.h>

#include "rx/hints.h"

/* The frames of XDP_TX go to the transmit ring once there are this many, or the poll ends. */
#define WIRENIC_XDP_BULK	16

struct wirenic_xdp {
	bool redirected;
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

/* xsk.c */
enum wirenic_xdp_outcome wirenic_xsk_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
					 struct wirenic_frame *frame,
					 const struct wirenic_flow *flow);

/* Returns the program's action. */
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
