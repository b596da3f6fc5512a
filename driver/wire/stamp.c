// SPDX-License-Identifier: GPL-2.0
/* Reading the clocks for a packet's hardware timestamps, and reporting the sender's. */
#include "wire/stamp.h"

/* Returns true if the receiver's filter wants a timestamp for the packet's frames. */
static bool wirenic_stamp_is_wanted(const struct wirenic *receiver,
				    const struct wirenic_descriptor *descriptor)
{
	u16 classes = READ_ONCE(receiver->clock.stamps_rx);
	u8 front[GSO_LIMIT_HEADER];
	unsigned int len;

	if (!classes || classes == WIRENIC_STAMP_EVERY_FRAME)
		return classes;
	len = wirenic_source_copy_front(descriptor, front, sizeof(front));
	return classes & BIT(gso_time_class_of(front, len));
}

/* Both timestamps come from one raw time, so they show exactly how the two clocks differ. */
void __wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_flow *flow)
{
	struct wirenic *sender = wirenic_sender(queue);
	ktime_t raw = ktime_get_raw();

	if (READ_ONCE(sender->clock.stamps_tx))
		packet->sent_at = wirenic_clock_at(&sender->clock, raw - WIRENIC_CABLE_NS);
	if (wirenic_stamp_is_wanted(queue->owner, packet->descriptor))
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
