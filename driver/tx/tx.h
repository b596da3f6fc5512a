/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sending side. xmit.c, xdp.c and xsk.c each describe and steer their kind of
 * packet, and post it to a ring. arbiter.c moves it to a lane's inbox. When the lane
 * has made its frames, complete.c counts and frees it.
 */
#ifndef WIRENIC_TX_H
#define WIRENIC_TX_H

#include "core/inbox.h"
#include "wire/wire.h"

/* features_check.c */
netdev_features_t wirenic_features_check(struct sk_buff *skb, struct net_device *dev,
					 netdev_features_t features);

/* xmit.c */
netdev_tx_t wirenic_start_xmit(struct sk_buff *skb, struct net_device *dev);

/* xdp.c */
int wirenic_tx_xdp(struct wirenic *wn, unsigned int index, struct xdp_frame **frames, int count);
int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags);

/* complete.c */
void wirenic_tx_complete(struct wirenic_arbiter *arbiter, const struct wirenic_packet *packet,
			 struct xdp_frame_bulk *returns);
void wirenic_tx_complete_burst(struct wirenic_arbiter *arbiter, const struct wirenic_burst *burst,
			       struct xdp_frame_bulk *returns);
void wirenic_tx_drop(struct wirenic_arbiter *arbiter, struct wirenic_descriptor *descriptor,
		     const struct wirenic_packet *packet, enum wirenic_event why);
struct sk_buff *wirenic_tx_detach(struct wirenic_arbiter *arbiter,
				  struct wirenic_descriptor *descriptor);
void wirenic_tx_flush(struct wirenic_arbiter *arbiter, const struct wirenic_xsk *xsk);

/* too_big.c */
void wirenic_report_too_big(struct wirenic *sender, const struct wirenic_packet *packet);

/* describe.c */
void wirenic_describe_skb(const struct wirenic *sender, const struct sk_buff *skb,
			  struct gso_request *request);
void wirenic_describe_received(const struct wirenic *wn, struct sk_buff *skb,
			       struct gso_request *request);

/* Returns the smallest of the end's MTU, its wire-mtu and its lower device's MTU. */
static inline unsigned int wirenic_wire_mtu(const struct wirenic *wn)
{
	unsigned int mtu = min_not_zero(READ_ONCE(wn->dev->mtu), wirenic_settings(wn)->wire_mtu);

	return wn->lower ? min(mtu, READ_ONCE(wn->lower->mtu)) : mtu;
}

/*
 * Fills in all of @request but the length, for a packet from XDP or a zero-copy socket.
 * Such a packet is already a frame, and has no offload metadata.
 */
static inline void wirenic_describe_frame_common(const struct wirenic *sender,
						 struct gso_request *request)
{
	/* An initializer would compile to a string instruction, which is slow to start. */
	request->type = GSO_TYPE_NONE;
	request->flags = 0;
	request->mss = 0;
	request->csum_start = 0;
	request->csum_offset = 0;
	request->inner_network = 0;
	request->mtu = READ_ONCE(sender->dev->mtu);
	request->wire_mtu = wirenic_wire_mtu(sender);
	request->fragment_id = 0;
	request->vlan_proto = 0;
	request->vlan_tci = 0;
}

/* Fills in all of @request for one such packet, with any checksum that its socket asked for. */
static inline void wirenic_describe_frame(const struct wirenic *sender,
					  const struct wirenic_descriptor *descriptor,
					  struct gso_request *request)
{
	const struct wirenic_xsk_slot *slot = wirenic_xsk_slot_of(descriptor);

	wirenic_describe_frame_common(sender, request);
	request->len = wirenic_source_len(descriptor);
	if (descriptor->type == WIRENIC_TYPE_XSK && slot->wants_csum) {
		request->flags = GSO_F_CSUM;
		request->csum_start = slot->csum_start;
		request->csum_offset = slot->csum_offset;
	}
	/* CWR may be part of an AccECN counter, so every segment keeps it, as GRO assumes. */
	if (__is_defined(HAVE_GSO_ACCECN) && unlikely(request->len > request->wire_mtu))
		request->flags |= GSO_F_ACCECN;
}

/* Returns true if a device with @features can finish the packet's Internet checksum. */
static inline bool wirenic_can_checksum(netdev_features_t features, u8 ip_version, bool simple_csum)
{
	netdev_features_t family = ip_version == 4 ? NETIF_F_IP_CSUM : NETIF_F_IPV6_CSUM;

	return features & NETIF_F_HW_CSUM || (features & family && simple_csum);
}

#endif /* WIRENIC_TX_H */
