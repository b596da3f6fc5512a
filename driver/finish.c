// SPDX-License-Identifier: GPL-2.0
/* What a receive descriptor would say of a frame: checksum, hash, tag and queue. */
#include <linux/etherdevice.h>
#include <net/busy_poll.h>

#include "finish.h"
#include "layout.h"

/* Queues @skb, whose first or only frame was @frame, for the stack. */
void wirenic_finish_skb(struct wirenic_lane *lane, struct sk_buff *skb,
			const struct wirenic_frame *frame, const struct gso_inspection *flow)
{
	if (lane->features & NETIF_F_RXHASH && flow->hash_type != GSO_HASH_NONE)
		skb_set_hash(skb, flow->hash, flow->hash_type == GSO_HASH_L4 ? PKT_HASH_TYPE_L4 :
									       PKT_HASH_TYPE_L3);
	if (frame->vlan_proto)
		__vlan_hwaccel_put_tag(skb, frame->vlan_proto, frame->vlan_tci);
	skb_record_rx_queue(skb, lane->index);
	skb_mark_napi_id(skb, &lane->napi);
	skb->protocol = eth_type_trans(skb, lane->owner->dev);
	list_add_tail(&skb->list, &lane->done);
}

static enum wirenic_rx_csum csum_mode(const struct wirenic_lane *lane,
				      const struct gso_inspection *flow)
{
	enum wirenic_rx_csum mode = lane->settings->rx_csum;

	/* A sum is no use to SCTP, and the stack's contract forbids it. */
	if (!(lane->features & NETIF_F_RXCSUM) || (mode == WIRENIC_RX_CSUM_COMPLETE && flow->sctp))
		return WIRENIC_RX_CSUM_NONE;
	return mode;
}

/* Consumes the frame, unless there is no memory. */
int wirenic_finish_frame(struct wirenic_lane *lane, struct wirenic_frame *frame,
			 const struct gso_inspection *flow)
{
	enum wirenic_rx_csum mode = csum_mode(lane, flow);
	enum wirenic_rx_counter counter = WIRENIC_RX_CSUM_NONE_FRAMES;
	struct gso_verdict verdict = {};
	struct sk_buff *skb;

	/* Now, because some layouts give the buffer back. */
	if (mode == WIRENIC_RX_CSUM_UNNECESSARY)
		verdict = gso_verify(frame->data, frame->len, frame->sum, &lane->owner->ports);

	skb = wirenic_layout(lane, frame);
	if (unlikely(!skb))
		return -ENOMEM;

	if (mode == WIRENIC_RX_CSUM_COMPLETE) {
		skb->ip_summed = CHECKSUM_COMPLETE;
		skb->csum = (__force __wsum)frame->sum;
		counter = WIRENIC_RX_CSUM_COMPLETE_FRAMES;
	} else if (verdict.verified) {
		skb->ip_summed = CHECKSUM_UNNECESSARY;
		skb->csum_level = verdict.verified - 1;
		counter = WIRENIC_RX_CSUM_UNNECESSARY_FRAMES;
	}
	wirenic_count_rx(lane->stats, counter, 1);
	if (unlikely(verdict.bad))
		wirenic_count_rx(lane->stats, WIRENIC_RX_CSUM_BAD_FRAMES, 1);

	wirenic_finish_skb(lane, skb, frame, flow);
	return 0;
}
