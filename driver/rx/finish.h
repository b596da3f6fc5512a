/* SPDX-License-Identifier: GPL-2.0 */
/* Turning received frames into skbs that are ready for the stack. */
#ifndef WIRENIC_FINISH_H
#define WIRENIC_FINISH_H

#include "rx/layout.h"

int wirenic_finish_batch(struct wirenic_queue *queue, struct wirenic_batch *batch);
int wirenic_finish_frame(struct wirenic_queue *queue, struct wirenic_frame *frame,
			 const struct wirenic_flow *flow);
void wirenic_finish_skb(struct wirenic_queue *queue, struct sk_buff *skb,
			const struct wirenic_frame *frame, const struct wirenic_flow *flow);

#endif /* WIRENIC_FINISH_H */
