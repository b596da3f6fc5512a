// SPDX-License-Identifier: GPL-2.0
/* Sending an ICMP error for a packet that exceeds the wire's MTU and may not be fragmented. */
#include <linux/etherdevice.h>
#include <linux/icmpv6.h>
#include <net/dst_metadata.h>
#include <net/icmp.h>

#include "tx/tx.h"

/*
 * Has the stack send the error, and returns false if it cannot. The stack's ICMP code
 * can only trust the network header of a routed packet, and it reaches a local sender
 * through the loopback device, which must be up.
 */
static bool wirenic_too_big_by_route(struct sk_buff *skb, unsigned int version, unsigned int mtu)
{
	bool sent = true;

	if (!skb_valid_dst(skb) || !netif_running(dev_net(skb->dev)->loopback_dev) ||
	    skb_shared(skb) || !pskb_network_may_pull(skb, sizeof(struct ipv6hdr)))
		return false;

	/* IP would misread the driver's data in skb->cb as its own control block. */
	memset(skb->cb, 0, sizeof(skb->cb));
	if (version == 4 && skb_dst(skb)->ops->family == AF_INET)
		icmp_ndo_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, htonl(mtu));
	else if (version == 6 && skb_dst(skb)->ops->family == AF_INET6)
		icmpv6_ndo_send(skb, ICMPV6_PKT_TOOBIG, 0, mtu);
	else
		sent = false;
	return sent;
}

/*
 * A bridged packet has no route, and a bond may have released a packet's route. So
 * build the error here, and have the sender receive it as if the packet's destination
 * had replied.
 */
static noinline void wirenic_too_big_by_reply(struct wirenic *sender,
					      const struct wirenic_packet *packet)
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
	    wirenic_too_big_by_route(packet->skb, packet->descriptor->summary.ip_version,
				     request->wire_mtu))
		return;
	/* Reply only for wire-mtu. A real NIC silently drops a frame over its own MTU. */
	if (request->wire_mtu < request->mtu)
		wirenic_too_big_by_reply(sender, packet);
}
