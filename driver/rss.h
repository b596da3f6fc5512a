/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_RSS_H
#define WIRENIC_RSS_H

#include "wirenic.h"

struct wirenic_rss_key {
	struct rcu_head rcu;
	struct gso_rss expanded;
	u8 bytes[GSO_RSS_KEY_LEN];
};

void wirenic_rss_init_default(void);
void wirenic_rss_init(struct wirenic *wn);
void wirenic_rss_free(struct wirenic *wn);
void wirenic_rss_spread(struct wirenic *wn);
int wirenic_get_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh);
int wirenic_set_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh,
		     struct netlink_ext_ack *extack);
int wirenic_get_rxfh_fields(struct net_device *dev, struct ethtool_rxfh_fields *info);

#endif /* WIRENIC_RSS_H */
