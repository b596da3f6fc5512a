// SPDX-License-Identifier: GPL-2.0
/* What an uplink's lower device receives crosses a lane too, which undoes its GRO. */
#include <linux/etherdevice.h>
#include <net/dst_metadata.h>

#include "tx/steer.h"
#include "uplink/uplink.h"

rx_handler_result_t wirenic_uplink_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct wirenic *wn = rcu_dereference(skb->dev->rx_handler_data);
	const struct wirenic_inboxes *inboxes = rcu_dereference(wn->ingress);
	struct gso_inspection inspection;
	struct wirenic_inbox *inbox;

	if (!inboxes || skb->pkt_type == PACKET_LOOPBACK)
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
	wirenic_describe_received(wn, skb, &wirenic_descriptor(skb)->request);
	inbox = wirenic_steer(wn, inboxes, skb, &inspection);

	/* A real wire cannot be told to wait. */
	if (atomic_add_unless(&inbox->from_lower, 1, inbox->most_from_lower))
		wirenic_inbox_post(inbox, skb, wn);
	else
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_LOWER);
	return RX_HANDLER_CONSUMED;
}

void wirenic_uplink_inherit(struct wirenic_flow *flow, struct sk_buff *skb)
{
	flow->for_this_host = skb->pkt_type == PACKET_HOST &&
			      !ether_addr_equal(eth_hdr(skb)->h_dest, skb->dev->dev_addr);
#ifdef CONFIG_NET_SCHED
	flow->tc_index = skb->tc_index;
#endif
	flow->mark = skb->mark;
	flow->priority = skb->priority;
	/* With this flag it is a cookie that only the lower device can read. */
	flow->hardware_time = skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP_NETDEV ?
			      0 : skb_hwtstamps(skb)->hwtstamp;
}
