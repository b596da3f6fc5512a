// SPDX-License-Identifier: GPL-2.0
/* Uplink mode: a lower device takes the peer's place, in both directions. */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <net/sock.h>

#include "buffer.h"
#include "event.h"
#include "layout.h"
#include "request.h"
#include "tx.h"
#include "uplink.h"

/* Drivers read these bytes directly, and may assume that they are linear. */
static unsigned int least_head(const struct wirenic_lane *lane, const struct wirenic_frame *frame)
{
	const struct gso_cut *cut = &lane->packet.cut;

	return cut->deferred_start ? cut->deferred_start + cut->deferred_offset + sizeof(__sum16) :
				     min_t(unsigned int, frame->len, VLAN_ETH_HLEN);
}

static struct sk_buff *build_for_lower(struct wirenic_lane *lane, const struct wirenic_frame *frame)
{
	unsigned int shred = lane->settings->tx_shred;
	struct wirenic_shape shape = {
		.headroom = wirenic_headroom(lane),
		.head = max(least_head(lane, frame), shred),
		.chunk = shred,
		/* Few drivers take a frag_list, and the core would flatten it. */
		.links = WIRENIC_LINKS_FRAGS_ONLY,
	};
	struct sk_buff *skb;

	if (frame->buffer.page && !shred)
		return wirenic_layout_in_place(lane, frame, frame->len);

	skb = wirenic_layout_shaped(lane, frame, &shape);
	if (skb && shred)
		wirenic_event(lane->owner, WIRENIC_TX_SHREDDED);
	return skb;
}

static void address_to_lower(struct wirenic_lane *lane, struct sk_buff *skb)
{
	const struct wirenic_packet *packet = &lane->packet;
	int network = ETH_HLEN;

	skb->dev = lane->owner->lower;
	skb_reset_mac_header(skb);
	skb->protocol = eth_hdr(skb)->h_proto;
	__vlan_get_protocol(skb, skb->protocol, &network);
	skb_set_network_header(skb, network);
	if (packet->cut.deferred_start)
		skb_partial_csum_set(skb, packet->cut.deferred_start, packet->cut.deferred_offset);

	/* The frames are still on this host. Charging them keeps the socket's back-pressure. */
	skb->priority = packet->skb->priority;
	if (packet->skb->sk)
		skb_set_owner_w(skb, packet->skb->sk);
}

/* Takes frames from the batch while the budget lasts. */
int wirenic_uplink_take(struct wirenic_lane *lane)
{
	struct wirenic_batch *batch = &lane->batch;

	for (; batch->next != batch->count && lane->budget > 0; batch->next++, lane->budget--) {
		struct wirenic_frame frame = wirenic_batch_frame(batch, batch->next);
		struct sk_buff *skb = build_for_lower(lane, &frame);

		if (!skb)
			return -ENOMEM;
		address_to_lower(lane, skb);
		wirenic_lane_add_done(lane, skb);
	}
	return 0;
}

void wirenic_uplink_deliver(struct wirenic_lane *lane)
{
	struct sk_buff *skb, *next;

	skb_list_walk_safe(lane->done, skb, next) {
		unsigned int len = skb->len;
		int result;

		skb_mark_not_on_list(skb);
		result = dev_queue_xmit(skb);
		if (net_xmit_eval(result))
			wirenic_drop_frame(lane->owner, len, WIRENIC_TX_DROP_LOWER);
	}
}

/* The lower device's frames cross a lane too, which also undoes its GRO. */
static rx_handler_result_t receive_from_lower(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct wirenic *wn = rcu_dereference(skb->dev->rx_handler_data);
	const struct wirenic_lanes *lanes = rcu_dereference(wn->ingress);
	unsigned int mac_len = -skb_mac_offset(skb);
	struct gso_request request;
	struct wirenic_lane *lane;

	if (!lanes || skb->pkt_type == PACKET_LOOPBACK)
		return RX_HANDLER_PASS;

	skb = skb_share_check(skb, GFP_ATOMIC);
	if (!skb) {
		wirenic_drop_frame(wn, 0, WIRENIC_RX_DROP_LOWER);
		return RX_HANDLER_CONSUMED;
	}

	__skb_push(skb, mac_len);
	wirenic_describe(NULL, skb, &request);
	lane = wirenic_steer(wn, lanes, skb, &request);

	/* What the engine cannot cut again is better delivered as it came. */
	if (WIRENIC_CB(skb)->status != GSO_OK) {
		wirenic_event(wn, WIRENIC_RX_LOWER_BYPASSED);
		__skb_pull(skb, mac_len);
		skb->dev = wn->dev;
		*pskb = skb;
		return RX_HANDLER_ANOTHER;
	}

	/* A real wire cannot be told to wait. */
	if (!atomic_add_unless(&lane->from_lower, 1, lane->ring)) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_LOWER);
		return RX_HANDLER_CONSUMED;
	}
	skb_dst_drop(skb);
	wirenic_lane_post(lane, skb);
	return RX_HANDLER_CONSUMED;
}

/* Before registration. */
int wirenic_uplink_prepare(struct wirenic *wn, struct net *net, struct nlattr *tb[],
			   struct netlink_ext_ack *extack)
{
	struct net_device *lower = __dev_get_by_index(net, nla_get_u32(tb[IFLA_LINK]));
	struct net_device *dev = wn->dev;

	if (!lower) {
		NL_SET_ERR_MSG_MOD(extack, "the lower device does not exist");
		return -ENODEV;
	}
	if (lower->type != ARPHRD_ETHER || lower->flags & IFF_LOOPBACK) {
		NL_SET_ERR_MSG_MOD(extack, "the lower device is not Ethernet");
		return -EINVAL;
	}
	if (netdev_is_rx_handler_busy(lower) || lower->priv_flags & IFF_NO_RX_HANDLER) {
		NL_SET_ERR_MSG_MOD(extack,
				   "the lower device's traffic already goes to another device");
		return -EBUSY;
	}

	wn->lower = lower;
	if (!tb[IFLA_ADDRESS])
		eth_hw_addr_inherit(dev, lower);
	if (!tb[IFLA_MTU])
		dev->mtu = clamp(lower->mtu, dev->min_mtu, dev->max_mtu);
	/* Its MTU may come to exceed the lower device's, and ICMP errors need the route. */
	netif_keep_dst(dev);
	return 0;
}

/* After registration. */
int wirenic_uplink_attach(struct wirenic *wn, struct netlink_ext_ack *extack)
{
	int err;

	err = netdev_upper_dev_link(wn->lower, wn->dev, extack);
	if (err)
		return err;

	err = netdev_rx_handler_register(wn->lower, receive_from_lower, wn);
	if (err) {
		netdev_upper_dev_unlink(wn->lower, wn->dev);
		return err;
	}
	dev_disable_lro(wn->lower);
	return 0;
}

static struct wirenic *uplink_above(const struct net_device *lower)
{
	if (rcu_access_pointer(lower->rx_handler) != receive_from_lower)
		return NULL;
	return rtnl_dereference(lower->rx_handler_data);
}

/* Deleting a namespace can ask for this twice. */
void wirenic_uplink_detach(struct wirenic *wn)
{
	if (uplink_above(wn->lower) != wn)
		return;
	netdev_rx_handler_unregister(wn->lower);
	netdev_upper_dev_unlink(wn->lower, wn->dev);
}

static int lower_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *lower = netdev_notifier_info_to_dev(info);
	struct wirenic *wn = uplink_above(lower);

	if (!wn)
		return NOTIFY_DONE;

	switch (event) {
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
		wirenic_update_carrier(wn);
		break;
	case NETDEV_CHANGEMTU:
		/* If this fails, late fragmentation bridges the gap. An uplink has no veto. */
		dev_set_mtu(wn->dev, clamp(lower->mtu, wn->dev->min_mtu, wn->dev->max_mtu));
		break;
	case NETDEV_PRE_TYPE_CHANGE:
		return NOTIFY_BAD;
	case NETDEV_UNREGISTER:
		/* The same event announces a move to another namespace. */
		if (lower->reg_state == NETREG_UNREGISTERING)
			wirenic_link_ops.dellink(wn->dev, NULL);
		break;
	}
	return NOTIFY_DONE;
}

struct notifier_block wirenic_uplink_notifier = {
	.notifier_call = lower_event,
};
