/* SPDX-License-Identifier: GPL-2.0 */
/* An end's PTP clock device, and the configuration of its hardware timestamps. */
#ifndef WIRENIC_PTP_H
#define WIRENIC_PTP_H

#include "core/end.h"

/* ptp.c */
void wirenic_ptp_init(struct wirenic *wn);
int wirenic_ptp_apply(struct wirenic *wn, const struct wirenic_settings *settings);
void wirenic_ptp_stop(struct wirenic *wn);

/* hwtstamp.c */
void wirenic_hwtstamp_update(struct wirenic *wn);
int wirenic_get_ts_info(struct net_device *dev, struct kernel_ethtool_ts_info *info);
#ifdef HAVE_TS_STATS
void wirenic_get_ts_stats(struct net_device *dev, struct ethtool_ts_stats *stats);
#endif
int wirenic_hwtstamp_get(struct net_device *dev, struct kernel_hwtstamp_config *config);
int wirenic_hwtstamp_set(struct net_device *dev, struct kernel_hwtstamp_config *config,
			 struct netlink_ext_ack *extack);
int wirenic_hwtstamp_ioctl(struct net_device *dev, struct ifreq *request, int command);

#endif /* WIRENIC_PTP_H */
