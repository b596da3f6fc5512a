/* SPDX-License-Identifier: GPL-2.0 */
/* Hardware timestamps. A packet crosses the wire at one moment, however many frames it makes. */
#ifndef WIRENIC_STAMP_H
#define WIRENIC_STAMP_H

#include "wire/wire.h"

void __wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_flow *flow);
void __wirenic_stamp_report(struct wirenic *sender, struct sk_buff *skb, ktime_t sent_at);

/* By the sender, before the software timestamp, which a promise of this one replaces. */
static inline void wirenic_stamp_start_tx(const struct wirenic *sender, struct sk_buff *skb)
{
	if (unlikely(skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP) &&
	    READ_ONCE(sender->clock.stamps_tx))
		skb_shinfo(skb)->tx_flags |= SKBTX_IN_PROGRESS;
}

static inline bool wirenic_stamp_in_progress(const struct sk_buff *skb)
{
	return skb_shinfo(skb)->tx_flags & SKBTX_IN_PROGRESS;
}

/* As the packet's first frame is about to be cut */
static inline void wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
				 struct wirenic_flow *flow)
{
	if (unlikely(READ_ONCE(queue->owner->clock.stamps_rx) ||
		     (packet->skb && wirenic_stamp_in_progress(packet->skb))))
		__wirenic_stamp(queue, packet, flow);
}

/* Once it has left, or with a @sent_at of 0, once it is known that it will not */
static inline void wirenic_stamp_report(struct wirenic *sender, struct sk_buff *skb,
					ktime_t sent_at)
{
	if (unlikely(wirenic_stamp_in_progress(skb)))
		__wirenic_stamp_report(sender, skb, sent_at);
}

#endif /* WIRENIC_STAMP_H */
