// SPDX-License-Identifier: GPL-2.0
/* The XDP receive metadata kfuncs, which give a program the hash, VLAN tag and timestamp. */
#include <linux/ip.h>
#include <linux/ipv6.h>

#include "rx/hints.h"

#ifdef HAVE_XDP_HINTS
#define MAX_TAGS	2

/* Each header field is read only once, because the frame may be in a UMEM that its user changes. */
static u32 wirenic_xdp_rss_type(const struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	u32 type = flow->hash_type == GSO_HASH_L4 ? XDP_RSS_L4 : 0;
	unsigned int network = ETH_HLEN;
	u8 transport;
	__be16 proto;

	for (;; network += VLAN_HLEN) {
		if (network + sizeof(struct iphdr) > frame->len)
			return type;
		proto = READ_ONCE(((const __be16 *)(frame->data + network))[-1]);
		if (!eth_type_vlan(proto) || network == ETH_HLEN + MAX_TAGS * VLAN_HLEN)
			break;
	}

	if (proto == htons(ETH_P_IP)) {
		type |= XDP_RSS_L3_IPV4;
		transport = READ_ONCE(frame->data[network + offsetof(struct iphdr, protocol)]);
	} else if (proto == htons(ETH_P_IPV6)) {
		type |= XDP_RSS_L3_IPV6;
		transport = READ_ONCE(frame->data[network + offsetof(struct ipv6hdr, nexthdr)]);
	} else {
		return type;
	}

	if (type & XDP_RSS_L4 && transport == IPPROTO_TCP)
		type |= XDP_RSS_L4_TCP;
	else if (type & XDP_RSS_L4 && transport == IPPROTO_UDP)
		type |= XDP_RSS_L4_UDP;
	return type;
}

/* This runs before the program, which may rewrite the headers that the hints come from. */
void wirenic_hints_fill(struct wirenic_hints *hints, const struct wirenic_queue *queue,
			const struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	bool hashed = queue->features & NETIF_F_RXHASH && flow->hash_type != GSO_HASH_NONE;

	hints->time = flow->hardware_time ?:
		      wirenic_clock_at(&queue->owner->clock, ktime_get_raw());
	hints->hash = flow->hash;
	hints->hash_type = hashed ? wirenic_xdp_rss_type(frame, flow) : XDP_RSS_TYPE_NONE;
	hints->vlan_proto = frame->vlan_proto;
	hints->vlan_tci = frame->vlan_tci;
}

static const struct wirenic_hints *wirenic_hints_of(const struct xdp_md *ctx)
{
	static const struct wirenic_hints none;
	const struct xdp_rxq_info *info = ((const struct xdp_buff *)ctx)->rxq;

	/* A packet that an uplink cannot cut runs through generic XDP, with the core's rxq. */
	if (info == &__netif_get_rx_queue(info->dev, info->queue_index)->xdp_rxq)
		return &none;
	return &container_of(info, struct wirenic_rxq, info)->hints;
}

static int wirenic_xdp_rx_timestamp(const struct xdp_md *ctx, u64 *timestamp)
{
	const struct wirenic_hints *hints = wirenic_hints_of(ctx);

	if (!hints->time)
		return -ENODATA;
	*timestamp = hints->time;
	return 0;
}

static int wirenic_xdp_rx_hash(const struct xdp_md *ctx, u32 *hash, enum xdp_rss_hash_type *type)
{
	const struct wirenic_hints *hints = wirenic_hints_of(ctx);

	if (!hints->hash_type)
		return -ENODATA;
	*hash = hints->hash;
	*type = hints->hash_type;
	return 0;
}

static int __maybe_unused wirenic_xdp_rx_vlan_tag(const struct xdp_md *ctx, __be16 *proto, u16 *tci)
{
	const struct wirenic_hints *hints = wirenic_hints_of(ctx);

	if (!hints->vlan_proto)
		return -ENODATA;
	*proto = hints->vlan_proto;
	*tci = hints->vlan_tci;
	return 0;
}

/* The core binds a program's calls when it is loaded, so one that is loaded keeps its hints. */
void wirenic_hints_offer(struct xdp_metadata_ops *ops, u32 xdp_lacks)
{
	WRITE_ONCE(ops->xmo_rx_timestamp,
		   xdp_lacks & WIRENIC_XDP_LACKS_TIMESTAMP_HINT ? NULL : wirenic_xdp_rx_timestamp);
	WRITE_ONCE(ops->xmo_rx_hash,
		   xdp_lacks & WIRENIC_XDP_LACKS_HASH_HINT ? NULL : wirenic_xdp_rx_hash);
#ifdef HAVE_XDP_VLAN_HINT
	WRITE_ONCE(ops->xmo_rx_vlan_tag,
		   xdp_lacks & WIRENIC_XDP_LACKS_VLAN_HINT ? NULL : wirenic_xdp_rx_vlan_tag);
#endif
}
#endif
