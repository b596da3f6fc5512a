/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_TX_H
#define WIRENIC_TX_H

#include "lanes.h"

netdev_tx_t wirenic_start_xmit(struct sk_buff *skb, struct net_device *dev);
struct wirenic_lane *wirenic_steer(const struct wirenic *receiver,
				   const struct wirenic_lanes *lanes, struct sk_buff *skb,
				   const struct gso_request *request);
int wirenic_tx_xdp(struct wirenic *wn, struct xdp_frame **frames, int count);
void wirenic_tx_complete(struct wirenic *wn, const struct wirenic_packet *packet, bool whole);

#endif /* WIRENIC_TX_H */
