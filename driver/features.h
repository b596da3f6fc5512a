/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_FEATURES_H
#define WIRENIC_FEATURES_H

#include <linux/netdevice.h>

void wirenic_features_setup(struct net_device *dev);
netdev_features_t wirenic_fix_features(struct net_device *dev, netdev_features_t features);

/* In bits of enum wirenic_offload */
void wirenic_features_request(struct net_device *dev, u64 offloads, u64 mask);
u64 wirenic_features_requested(const struct net_device *dev);

#endif /* WIRENIC_FEATURES_H */
