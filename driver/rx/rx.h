/* SPDX-License-Identifier: GPL-2.0 */
/* Frames to skbs: receive.c filters them and runs xdp.c, coalesce.c, layout.c and finish.c. */
#ifndef WIRENIC_RX_H
#define WIRENIC_RX_H

#include "rx/coalesce.h"
#include "rx/xdp.h"

/* How far a batch's next frame has come, so that it can wait there for memory. */
enum wirenic_stage {
	WIRENIC_ON_WIRE,
	WIRENIC_ADMITTED,
	WIRENIC_PAST_XDP,
};

struct wirenic_rx {
	enum wirenic_stage stage;
	struct wirenic_frame admitted; /* that frame, once it is past WIRENIC_ON_WIRE */
	struct wirenic_coalescer coalescer;
	struct wirenic_xdp xdp;
};

/* receive.c */
int wirenic_rx_batch(struct wirenic_queue *queue, struct wirenic_rx *rx,
		     struct wirenic_batch *batch);
void wirenic_rx_uncut(struct wirenic_queue *queue, struct sk_buff *skb,
		      const struct wirenic_flow *flow);
void wirenic_rx_deliver(struct wirenic_queue *queue, struct napi_struct *napi);

#endif /* WIRENIC_RX_H */
