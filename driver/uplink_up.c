// SPDX-License-Identifier: GPL-2.0
/* What an uplink's lower device receives crosses a lane too, which undoes its GRO. */
#include <net/dst_metadata.h>

#include "event.h"
#include "request.h"
#include "tx.h"
#include "uplink.h"

rx_handler_result_t wirenic_uplink_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct wirenic *wn = rcu_dereference(skb->dev->rx_handler_data);
	const struct wirenic_lanes *lanes = rcu_dereference(wn->ingress);
	struct gso_request request;
	struct wirenic_lane *lane;

	if (!lanes || skb->pkt_type == PACKET_LOOPBACK)
		return RX_HANDLER_PASS;

	skb = skb_share_check(skb, GFP_ATOMIC);
	if (!skb) {
		wirenic_drop_frame(wn, 0, WIRENIC_RX_DROP_LOWER);
		return RX_HANDLER_CONSUMED;
	}

	/* The packet is about to outlive this RCU section. */
	if (skb_sk_is_prefetched(skb))
		skb_orphan(skb);
	if (skb_valid_dst(skb))
		skb_dst_drop(skb);
	skb_dst_force(skb);

	__skb_push(skb, -skb_mac_offset(skb));
	wirenic_describe_received(wn, skb, &request);
	lane = wirenic_steer(wn, lanes, skb, &request);

	/* A real wire cannot be told to wait. */
	if (atomic_add_unless(&lane->from_lower, 1, lane->ring))
		wirenic_lane_post(lane, skb);
	else
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_LOWER);
	return RX_HANDLER_CONSUMED;
}
