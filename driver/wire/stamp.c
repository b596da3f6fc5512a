// SPDX-License-Identifier: GPL-2.0
#include "wire/stamp.h"

/* Both clocks are read for one instant, so the two stamps show exactly how they differ. */
void __wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_flow *flow)
{
	ktime_t raw = ktime_get_raw();

	if (queue->sender && READ_ONCE(queue->sender->clock.stamps_tx))
		packet->sent_at = wirenic_clock_at(&queue->sender->clock, raw - WIRENIC_CABLE_NS);
	if (READ_ONCE(queue->owner->clock.stamps_rx))
		flow->hardware_time = wirenic_clock_at(&queue->owner->clock, raw);
}

void __wirenic_stamp_report(struct wirenic *sender, const struct wirenic_packet *packet,
			    bool whole)
{
	struct skb_shared_hwtstamps stamps = { .hwtstamp = packet->sent_at };

	if (whole && packet->sent_at) {
		skb_tstamp_tx(packet->skb, &stamps);
		wirenic_event(sender, WIRENIC_TX_HW_TIMESTAMPS);
	} else {
		wirenic_event(sender, WIRENIC_TX_HW_TIMESTAMPS_LOST);
	}
}
