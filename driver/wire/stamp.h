/* SPDX-License-Identifier: GPL-2.0 */
/* Hardware timestamps. All frames of a packet get the same one. */
#ifndef WIRENIC_STAMP_H
#define WIRENIC_STAMP_H

#include "wire/wire.h"

void __wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_flow *flow);
void __wirenic_stamp_report(struct wirenic *sender, struct sk_buff *skb, ktime_t sent_at);

/*
 * Marks @skb as waiting for a hardware timestamp, if it asks for one, and takes the
 * software timestamp. The mark comes first, because it can suppress the other.
 */
static inline void wirenic_stamp_start_tx(const struct wirenic *sender, struct sk_buff *skb)
{
	if (unlikely(skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP) &&
	    READ_ONCE(sender->clock.stamps_tx))
		skb_shinfo(skb)->tx_flags |= SKBTX_IN_PROGRESS;
	if (likely(!skb_shinfo(skb)->tx_flags) ||
	    !wirenic_lacks(sender, WIRENIC_LACKS_TX_SW_STAMPS))
		skb_tx_timestamp(skb);
}

static inline bool wirenic_stamp_in_progress(const struct sk_buff *skb)
{
	return skb_shinfo(skb)->tx_flags & SKBTX_IN_PROGRESS;
}

/* Takes the timestamps that are wanted, at the moment when a lane begins the packet. */
static inline void wirenic_stamp(const struct wirenic_queue *queue, struct wirenic_packet *packet,
				 struct wirenic_flow *flow)
{
	if (unlikely(READ_ONCE(queue->owner->clock.stamps_rx) ||
		     (packet->skb && wirenic_stamp_in_progress(packet->skb))))
		__wirenic_stamp(queue, packet, flow);
}

/* Gives the socket its transmit timestamp. A @sent_at of 0 counts the timestamp as lost. */
static inline void wirenic_stamp_report(struct wirenic *sender, struct sk_buff *skb,
					ktime_t sent_at)
{
	if (unlikely(wirenic_stamp_in_progress(skb)))
		__wirenic_stamp_report(sender, skb, sent_at);
}

#endif /* WIRENIC_STAMP_H */
