/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The receiving side, which turns frames into skbs. receive.c filters each frame, and
 * then calls xdp.c, coalesce.c and finish.c, of which the last two use layout.c.
 */
#ifndef WIRENIC_RX_H
#define WIRENIC_RX_H

#include "rx/coalesce.h"
#include "rx/xdp.h"

/* How far the batch's next frame has come. After a failed allocation, it resumes from there. */
enum wirenic_stage {
	WIRENIC_ON_WIRE,
	WIRENIC_ADMITTED, /* it has passed the filters and has been counted */
	WIRENIC_PAST_XDP,
};

/* A lane's receive state. The lane's lock protects it. */
struct wirenic_rx {
	enum wirenic_stage stage;
	struct wirenic_frame admitted; /* the batch's next frame, once past WIRENIC_ON_WIRE */
	struct wirenic_coalescer coalescer;
	struct wirenic_xdp xdp;
};

/* receive.c */
enum wirenic_rx_result wirenic_rx_batch(struct wirenic_queue *queue, struct wirenic_rx *rx,
					struct wirenic_batch *batch);
void wirenic_rx_uncut(struct wirenic_queue *queue, struct sk_buff *skb,
		      const struct wirenic_flow *flow);
void wirenic_rx_deliver(struct wirenic_queue *queue, struct napi_struct *napi);

#endif /* WIRENIC_RX_H */
