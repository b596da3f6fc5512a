// SPDX-License-Identifier: GPL-2.0
/* Reading the clocks for a packet's hardware timestamps, and reporting the sender's. */
#include "wire/stamp.h"

/* Both timestamps come from one raw time, so they show exactly how the two clocks differ. */
void __wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_flow *flow)
{
	struct wirenic *sender = wirenic_sender(queue);
	ktime_t raw = ktime_get_raw();

	if (READ_ONCE(sender->clock.stamps_tx))
		packet->sent_at = wirenic_clock_at(&sender->clock, raw - WIRENIC_CABLE_NS);
	if (READ_ONCE(queue->owner->clock.stamps_rx))
		flow->hardware_time = wirenic_clock_at(&queue->owner->clock, raw);
}

void __wirenic_stamp_report(struct wirenic *sender, struct sk_buff *skb, ktime_t sent_at)
{
	struct skb_shared_hwtstamps stamps = { .hwtstamp = sent_at };

	if (sent_at) {
		skb_tstamp_tx(skb, &stamps);
		wirenic_count_event(sender, WIRENIC_TX_HW_TIMESTAMPS);
	} else {
		wirenic_count_event(sender, WIRENIC_TX_HW_TIMESTAMPS_LOST);
	}
}
