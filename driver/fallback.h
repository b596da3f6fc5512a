/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_FALLBACK_H
#define WIRENIC_FALLBACK_H

#include <linux/netdevice.h>

netdev_features_t wirenic_features_check(struct sk_buff *skb, struct net_device *dev,
					 netdev_features_t features);

#endif /* WIRENIC_FALLBACK_H */
