/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CAPTURE_H
#define WIRENIC_CAPTURE_H

#include <net/genetlink.h>

#include "wirenic.h"

extern struct notifier_block wirenic_capture_notifier;

void wirenic_capture_frame(struct wirenic *wn, const u8 *data, unsigned int len, bool outgoing);
int wirenic_capture_start(struct sk_buff *skb, struct genl_info *info);
int wirenic_capture_stop(struct sk_buff *skb, struct genl_info *info);
void wirenic_capture_socket_closed(const struct net *net, u32 portid);

#endif /* WIRENIC_CAPTURE_H */
