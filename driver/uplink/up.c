// SPDX-License-Identifier: GPL-2.0
/*
 * An uplink's receive side. Packets that the lower device receives are posted to a ring
 * as if a peer had sent them, so a lane cuts what GRO has merged back into frames.
 */
#include <linux/etherdevice.h>
#include <net/dst_metadata.h>

#include "tx/ring.h"
#include "tx/steer.h"
#include "uplink/uplink.h"

/* Returns false if the ring has no room. Nothing can make the remote sender wait. */
static bool wirenic_uplink_post(struct wirenic *wn, const struct wirenic_inboxes *inboxes,
				struct sk_buff *skb)
{
	struct gso_request *request = &wirenic_skb_cb(skb)->request;
	struct wirenic_descriptor descriptor;
	struct gso_inspection inspection;
	struct wirenic_ring *ring = wn->from_lower.rings;
	bool has_room;

	descriptor.type = WIRENIC_TYPE_SKB;
	descriptor.skb = skb;
	descriptor.ring = 0;
	wirenic_describe_received(wn, skb, request);
	wirenic_steer(inboxes, request, &descriptor, &inspection);
	if (descriptor.summary.hash_type != GSO_HASH_NONE)
		__skb_set_hash(skb, descriptor.hash, false,
			       descriptor.summary.hash_type == GSO_HASH_L4);

	spin_lock(&ring->lock);
	has_room = wirenic_ring_has_carrier(ring) && !wirenic_ring_is_full(ring);
	if (has_room) {
		wirenic_ring_post(ring, &descriptor);
		wirenic_doorbell(ring);
	}
	spin_unlock(&ring->lock);
	return has_room;
}

rx_handler_result_t wirenic_uplink_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct wirenic *wn = rcu_dereference(skb->dev->rx_handler_data);
	const struct wirenic_inboxes *inboxes = rcu_dereference(wn->from_lower.inboxes);

	if (skb->pkt_type == PACKET_LOOPBACK || (!inboxes && !rcu_access_pointer(wn->ingress)))
		return RX_HANDLER_PASS;
	/* In a reset, the lower device's stack would take what the uplink's filters may drop. */
	if (unlikely(!inboxes)) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_LOWER);
		return RX_HANDLER_CONSUMED;
	}

	skb = skb_share_check(skb, GFP_ATOMIC);
	if (!skb) {
		wirenic_drop_frame(wn, 0, WIRENIC_RX_DROP_LOWER);
		return RX_HANDLER_CONSUMED;
	}

	/* The skb will outlive this RCU section, so it cannot keep uncounted references. */
	if (skb_sk_is_prefetched(skb))
		skb_orphan(skb);
	if (skb_valid_dst(skb))
		skb_dst_drop(skb);
	skb_dst_force(skb);

	__skb_push(skb, -skb_mac_offset(skb));
	if (!wirenic_uplink_post(wn, inboxes, skb))
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_LOWER);
	return RX_HANDLER_CONSUMED;
}

/* Saves the fields of a lower device's @skb that the skbs of its frames must have too. */
void wirenic_uplink_save_metadata(struct wirenic_flow *flow, struct sk_buff *skb)
{
	flow->for_this_host = skb->pkt_type == PACKET_HOST &&
			      !ether_addr_equal(eth_hdr(skb)->h_dest, skb->dev->dev_addr);
#ifdef CONFIG_NET_SCHED
	flow->tc_index = skb->tc_index;
#endif
	flow->mark = skb->mark;
	flow->priority = skb->priority;
	/* With this flag, hwtstamp holds a cookie that only the lower device can interpret. */
	flow->hardware_time = skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP_NETDEV ?
			      0 : skb_hwtstamps(skb)->hwtstamp;
}
