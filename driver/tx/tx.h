/* SPDX-License-Identifier: GPL-2.0 */
/* What the stack hands down: hand_back.c, then describe.c and ring.c. */
#ifndef WIRENIC_TX_H
#define WIRENIC_TX_H

#include "core/inbox.h"
#include "wire/wire.h"

struct wirenic_rss_key {
	struct rcu_head rcu;
	struct gso_rss expanded;
	u8 bytes[GSO_RSS_KEY_LEN];
};

netdev_features_t wirenic_features_check(struct sk_buff *skb, struct net_device *dev,
					 netdev_features_t features);
netdev_tx_t wirenic_start_xmit(struct sk_buff *skb, struct net_device *dev);
struct wirenic_inbox *wirenic_steer(const struct wirenic *receiver,
				    const struct wirenic_inboxes *inboxes, struct sk_buff *skb,
				    struct gso_inspection *inspection);
int wirenic_tx_xdp(struct wirenic *wn, struct xdp_frame **frames, int count);
int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags);
void wirenic_tx_complete(struct wirenic *wn, const struct wirenic_packet *packet, bool whole);
void wirenic_report_too_big(struct wirenic *sender, struct sk_buff *skb,
			    const struct gso_request *request);

#endif /* WIRENIC_TX_H */
