/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_UPLINK_H
#define WIRENIC_UPLINK_H

#include "lane.h"

extern struct notifier_block wirenic_uplink_notifier;

int wirenic_uplink_prepare(struct wirenic *wn, struct net *net, struct nlattr *tb[],
			   struct netlink_ext_ack *extack);
int wirenic_uplink_attach(struct wirenic *wn, struct netlink_ext_ack *extack);
void wirenic_uplink_detach(struct wirenic *wn);
int wirenic_uplink_take(struct wirenic_lane *lane);
void wirenic_uplink_deliver(struct wirenic_lane *lane);

#endif /* WIRENIC_UPLINK_H */
