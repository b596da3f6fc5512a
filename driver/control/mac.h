/* SPDX-License-Identifier: GPL-2.0 */
/* ethtool's view of the MAC: flow control, and the standard statistics. */
#ifndef WIRENIC_CONTROL_MAC_H
#define WIRENIC_CONTROL_MAC_H

#include "core/end.h"

void wirenic_get_pauseparam(struct net_device *dev, struct ethtool_pauseparam *pause);
int wirenic_set_pauseparam(struct net_device *dev, struct ethtool_pauseparam *pause);
void wirenic_get_pause_stats(struct net_device *dev, struct ethtool_pause_stats *stats);
void wirenic_get_eth_mac_stats(struct net_device *dev, struct ethtool_eth_mac_stats *stats);
void wirenic_get_eth_ctrl_stats(struct net_device *dev, struct ethtool_eth_ctrl_stats *stats);
void wirenic_get_rmon_stats(struct net_device *dev, struct ethtool_rmon_stats *stats,
			    const struct ethtool_rmon_hist_range **ranges);

#endif /* WIRENIC_CONTROL_MAC_H */
