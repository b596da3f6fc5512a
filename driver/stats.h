/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_STATS_H
#define WIRENIC_STATS_H

#include "wirenic.h"

void wirenic_stats_setup(struct net_device *dev);
void wirenic_get_stats64(struct net_device *dev, struct rtnl_link_stats64 *stats);
int wirenic_stats_count(const struct net_device *dev);
void wirenic_stats_names(const struct net_device *dev, u8 *names);
void wirenic_stats_values(struct net_device *dev, struct ethtool_stats *unused, u64 *values);

#endif /* WIRENIC_STATS_H */
