/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_FINISH_H
#define WIRENIC_FINISH_H

#include "rx/layout.h"

/* Linear skbs with CHECKSUM_COMPLETE, which wirenic_finish_batch() makes in one loop. */
static inline bool wirenic_finish_is_plain(const struct wirenic_queue *queue,
					   const struct wirenic_batch *batch)
{
	const struct wirenic_settings *settings = queue->settings;

	return settings->rx_layout == WIRENIC_RX_LAYOUT_LINEAR && !settings->rx_head &&
	       !settings->rx_copybreak && !settings->alloc_fail && batch->buffer_size &&
	       settings->rx_csum == WIRENIC_RX_CSUM_COMPLETE && queue->features & NETIF_F_RXCSUM &&
	       !settings->rx_fault && !batch->flow.has_crc;
}

int wirenic_finish_batch(struct wirenic_queue *queue, struct wirenic_batch *batch);
int wirenic_finish_frame(struct wirenic_queue *queue, struct wirenic_frame *frame,
			 const struct wirenic_flow *flow);
void wirenic_finish_skb(struct wirenic_queue *queue, struct sk_buff *skb,
			const struct wirenic_frame *frame, const struct wirenic_flow *flow);

#endif /* WIRENIC_FINISH_H */
