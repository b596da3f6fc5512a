/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An uplink is an end that is stacked on another device, its lower device, which takes
 * the place of the peer in both directions.
 */
#ifndef WIRENIC_UPLINK_H
#define WIRENIC_UPLINK_H

#include "tx/tx.h"

/* stacking.c */
int wirenic_uplink_prepare(struct wirenic *wn, struct net *net, struct nlattr *tb[],
			   struct netlink_ext_ack *extack);
int wirenic_uplink_attach(struct wirenic *wn, struct netlink_ext_ack *extack);
void wirenic_uplink_detach(struct wirenic *wn);
void wirenic_uplink_exit(void);
int wirenic_uplink_open(struct wirenic *wn);
void wirenic_uplink_stop(struct wirenic *wn);
int wirenic_uplink_set_unicast(struct wirenic *wn, const u8 *address);
void wirenic_uplink_pass_allmulti(struct wirenic *wn);
int wirenic_uplink_pass_vlan(struct wirenic *wn,
			     const struct netdev_notifier_changeupper_info *change);
void wirenic_uplink_update_carrier(struct wirenic *wn);
int wirenic_uplink_lower_event(struct net_device *lower, unsigned long event);

/* down.c */
void wirenic_uplink_delegate(const struct wirenic_queue *queue,
			     const struct wirenic_descriptor *descriptor,
			     struct gso_request *request);
int wirenic_uplink_build_skbs(struct wirenic_queue *queue, struct wirenic_packet *packet,
			      struct wirenic_batch *batch);
void wirenic_uplink_deliver(struct wirenic_queue *queue);

/* up.c */
rx_handler_result_t wirenic_uplink_receive(struct sk_buff **pskb);
void wirenic_uplink_save_metadata(struct wirenic_flow *flow, struct sk_buff *skb);

#endif /* WIRENIC_UPLINK_H */
