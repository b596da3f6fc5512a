// SPDX-License-Identifier: GPL-2.0
/* Telling a sender the wire's MTU. */
#include <linux/etherdevice.h>
#include <linux/icmpv6.h>
#include <net/dst_metadata.h>
#include <net/icmp.h>

#include "tx/tx.h"

/*
 * Only a routed packet has a network header that the stack's ICMP can trust.
 * Its error reaches a local sender through the loopback device.
 */
static bool tell_by_route(struct sk_buff *skb, unsigned int version, unsigned int mtu)
{
	bool told = true;

	if (!skb_valid_dst(skb) || !netif_running(dev_net(skb->dev)->loopback_dev) ||
	    skb_shared(skb) || !pskb_network_may_pull(skb, sizeof(struct ipv6hdr)))
		return false;

	/* IP would take our request for its own state. */
	memset(skb->cb, 0, sizeof(skb->cb));
	if (version == 4 && skb_dst(skb)->ops->family == AF_INET)
		icmp_ndo_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, htonl(mtu));
	else if (version == 6 && skb_dst(skb)->ops->family == AF_INET6)
		icmpv6_ndo_send(skb, ICMPV6_PKT_TOOBIG, 0, mtu);
	else
		told = false;
	return told;
}

/* A bridged packet has no route, and a bond may have dropped it. So answer as the next hop. */
static noinline void tell_by_reply(struct wirenic *sender, const struct wirenic_packet *packet)
{
	u8 headers[GSO_LIMIT_HEADER];
	struct sk_buff *reply;
	unsigned int len;

	len = wirenic_source_copy_front(packet->descriptor, headers, sizeof(headers));
	if (!len)
		return;
	reply = netdev_alloc_skb_ip_align(sender->dev, GSO_TOO_BIG_LEN);
	if (!reply)
		return;
	len = gso_too_big(headers, len, packet->request.wire_mtu, reply->data);
	if (!len) {
		consume_skb(reply);
		return;
	}

	skb_put(reply, len);
	if (packet->skb)
		__vlan_hwaccel_copy_tag(reply, packet->skb);
	reply->protocol = eth_type_trans(reply, sender->dev);
	wirenic_count_event(sender, WIRENIC_TX_TOO_BIG_REPLIES);
	netif_rx(reply);
}

void wirenic_report_too_big(struct wirenic *sender, const struct wirenic_packet *packet)
{
	const struct gso_request *request = &packet->request;

	if (packet->skb &&
	    tell_by_route(packet->skb, packet->descriptor->summary.ip_version, request->wire_mtu))
		return;
	/* No NIC answers a frame that is over the MTU that it advertises. */
	if (request->wire_mtu < request->mtu)
		tell_by_reply(sender, packet);
}
