/* SPDX-License-Identifier: GPL-2.0 */
/* The module's part in "wirenic sweep": what each run of the command sent, and what it left. */
#ifndef WIRENIC_SWEEP_H
#define WIRENIC_SWEEP_H

#include "control/control.h"

int wirenic_sweep_init(const struct genl_family *family);
void wirenic_sweep_exit(void);
int wirenic_sweep_start(struct sk_buff *skb, struct genl_info *info);
int wirenic_sweep_add(struct sk_buff *skb, struct genl_info *info);
int wirenic_sweep_next_run(struct sk_buff *skb, struct genl_info *info);
int wirenic_sweep_dump_counters(struct sk_buff *skb, struct netlink_callback *cb);
int wirenic_sweep_dump_links(struct sk_buff *skb, struct netlink_callback *cb);
int wirenic_sweep_dump_frames(struct sk_buff *skb, struct netlink_callback *cb);
void wirenic_sweep_adopt(struct wirenic *wn);
void wirenic_sweep_socket_closed(const struct net *net, u32 portid);

#endif /* WIRENIC_SWEEP_H */
