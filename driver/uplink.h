/* SPDX-License-Identifier: GPL-2.0 */
/* Uplink mode: a lower device takes the peer's place, in both directions. */
#ifndef WIRENIC_UPLINK_H
#define WIRENIC_UPLINK_H

#include "lane.h"

/* uplink_link.c */
extern struct notifier_block wirenic_uplink_notifier;

int wirenic_uplink_prepare(struct wirenic *wn, struct net *net, struct nlattr *tb[],
			   struct netlink_ext_ack *extack);
int wirenic_uplink_attach(struct wirenic *wn, struct netlink_ext_ack *extack);
void wirenic_uplink_detach(struct wirenic *wn);
int wirenic_uplink_open(struct wirenic *wn);
void wirenic_uplink_stop(struct wirenic *wn);
int wirenic_uplink_list_address(struct wirenic *wn, const u8 *address);
void wirenic_uplink_pass_allmulti(struct wirenic *wn);

/* uplink_down.c */
void wirenic_uplink_delegate(const struct wirenic *wn, const struct sk_buff *skb,
			     struct gso_request *request);
int wirenic_uplink_take(struct wirenic_lane *lane);
void wirenic_uplink_deliver(struct wirenic_lane *lane);

/* uplink_up.c */
rx_handler_result_t wirenic_uplink_receive(struct sk_buff **pskb);

#endif /* WIRENIC_UPLINK_H */
