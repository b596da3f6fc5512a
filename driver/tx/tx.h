/* SPDX-License-Identifier: GPL-2.0 */
/* What the stack hands down: hand_back.c, then describe.c, steer.h and ring.c. */
#ifndef WIRENIC_TX_H
#define WIRENIC_TX_H

#include "core/inbox.h"
#include "skb/cursor.h"
#include "wire/wire.h"

netdev_features_t wirenic_features_check(struct sk_buff *skb, struct net_device *dev,
					 netdev_features_t features);
netdev_tx_t wirenic_start_xmit(struct sk_buff *skb, struct net_device *dev);
void wirenic_tx_own(struct wirenic *wn, struct sk_buff *skb, unsigned int index);
int wirenic_tx_xdp(struct wirenic *wn, struct xdp_frame **frames, int count);
int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags);
void wirenic_tx_complete(struct wirenic *wn, const struct wirenic_packet *packet, bool whole);
void wirenic_report_too_big(struct wirenic *sender, struct sk_buff *skb,
			    const struct gso_request *request);

/* xsk.c */
extern const struct xsk_tx_metadata_ops wirenic_xsk_metadata_ops;
bool wirenic_xsk_ring(const struct wirenic *wn, unsigned int index);
bool wirenic_xsk_transmit(struct wirenic_queue *queue);

static inline unsigned int wirenic_wire_mtu(const struct wirenic *wn)
{
	unsigned int mtu = min_not_zero(READ_ONCE(wn->dev->mtu), wirenic_settings(wn)->wire_mtu);

	return wn->lower ? min(mtu, READ_ONCE(wn->lower->mtu)) : mtu;
}

/* Copies up to @size bytes from the start of a packet. Returns how many, or 0 for a broken one. */
static inline unsigned int wirenic_copy_front(const struct sk_buff *skb, void *to,
					      unsigned int size)
{
	unsigned int len = min(skb->len, size);
	struct wirenic_cursor cursor;

	wirenic_cursor_init(&cursor, skb);
	return wirenic_cursor_copy(&cursor, 0, to, len) ? 0 : len;
}

enum gso_type wirenic_gso_type(unsigned int gso_type);
void wirenic_describe(const struct wirenic *sender, const struct sk_buff *skb,
		      struct gso_request *request);
void wirenic_describe_received(const struct wirenic *wn, struct sk_buff *skb,
			       struct gso_request *request);
void wirenic_inspect_copy(const struct sk_buff *skb, const struct gso_request *request,
			  const struct gso_rss *rss, struct gso_inspection *inspection);

static inline void wirenic_inspect(const struct sk_buff *skb, const struct gso_request *request,
				   const struct gso_rss *rss, struct gso_inspection *inspection)
{
	if (unlikely(!gso_inspect(request, skb->data, skb_headlen(skb), rss, inspection)))
		wirenic_inspect_copy(skb, request, rss, inspection);
}

/* Whether a device with @features can finish the packet's Internet checksum. */
static inline bool wirenic_can_sum(netdev_features_t features, u8 ip_version, bool simple_csum)
{
	netdev_features_t family = ip_version == 4 ? NETIF_F_IP_CSUM : NETIF_F_IPV6_CSUM;

	return features & NETIF_F_HW_CSUM || (features & family && simple_csum);
}

#endif /* WIRENIC_TX_H */
