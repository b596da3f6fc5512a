// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -T and SIOCSHWTSTAMP: which timestamps an end offers, and turning them on and off.
 *
 * A driver may stamp more frames than it was asked to, if its reply says so. So a request gets the
 * narrowest of the NIC's filters that covers it, and ERANGE if none does.
 */
#include <linux/uaccess.h>

#include "control/ptp.h"
#include "control/refuse.h"

#define FRAMES(name)	BIT(GSO_TIME_##name)
#define V2(message)	(FRAMES(V2_L4_##message) | FRAMES(V2_L2_##message))
#define V2_EVENT(layer)	(FRAMES(V2_##layer##_SYNC) | FRAMES(V2_##layer##_DELAY_REQ) | \
			 FRAMES(V2_##layer##_PDELAY))

/* The frames that each filter stamps, as a bit for each enum gso_time_class */
static const u16 filter_classes[__HWTSTAMP_FILTER_CNT] = {
	[HWTSTAMP_FILTER_ALL]			= WIRENIC_STAMP_EVERY_FRAME,
	[HWTSTAMP_FILTER_SOME]			= WIRENIC_STAMP_EVERY_FRAME,
	[HWTSTAMP_FILTER_PTP_V1_L4_EVENT]	= FRAMES(V1_SYNC) | FRAMES(V1_DELAY_REQ),
	[HWTSTAMP_FILTER_PTP_V1_L4_SYNC]	= FRAMES(V1_SYNC),
	[HWTSTAMP_FILTER_PTP_V1_L4_DELAY_REQ]	= FRAMES(V1_DELAY_REQ),
	[HWTSTAMP_FILTER_PTP_V2_L4_EVENT]	= V2_EVENT(L4),
	[HWTSTAMP_FILTER_PTP_V2_L4_SYNC]	= FRAMES(V2_L4_SYNC),
	[HWTSTAMP_FILTER_PTP_V2_L4_DELAY_REQ]	= FRAMES(V2_L4_DELAY_REQ),
	[HWTSTAMP_FILTER_PTP_V2_L2_EVENT]	= V2_EVENT(L2),
	[HWTSTAMP_FILTER_PTP_V2_L2_SYNC]	= FRAMES(V2_L2_SYNC),
	[HWTSTAMP_FILTER_PTP_V2_L2_DELAY_REQ]	= FRAMES(V2_L2_DELAY_REQ),
	[HWTSTAMP_FILTER_PTP_V2_EVENT]		= V2_EVENT(L4) | V2_EVENT(L2),
	[HWTSTAMP_FILTER_PTP_V2_SYNC]		= V2(SYNC),
	[HWTSTAMP_FILTER_PTP_V2_DELAY_REQ]	= V2(DELAY_REQ),
	[HWTSTAMP_FILTER_NTP_ALL]		= FRAMES(NTP),
};

/* Turns a setting's set of filters into one that has bit N for the filter N. */
static u32 wirenic_filter_bits(u32 set)
{
	return set << 1;
}

/* Returns the filter that a request for @wanted gets, or -ERANGE. */
static int wirenic_grant_filter(const struct wirenic_settings *settings, unsigned int wanted)
{
	unsigned long offered = wirenic_filter_bits(settings->stamp_grants ?:
						    settings->stamp_filters);
	int filter, best = -ERANGE;

	if (wanted == HWTSTAMP_FILTER_NONE)
		return wanted;
	if (wanted >= ARRAY_SIZE(filter_classes) ||
	    wirenic_filter_bits(settings->stamp_refuses) & BIT(wanted))
		return -ERANGE;

	offered &= ~BIT(HWTSTAMP_FILTER_SOME);
	for_each_set_bit(filter, &offered, ARRAY_SIZE(filter_classes)) {
		u16 classes = filter_classes[filter];

		if (filter_classes[wanted] & ~classes)
			continue;
		if (best < 0 || hweight16(classes) < hweight16(filter_classes[best]))
			best = filter;
	}
	return best;
}

/* A NIC that grants "some", as e1000e does, gives that reply for a single type of PTPv2 message. */
static bool wirenic_replies_some(const struct wirenic_settings *settings, int filter)
{
	u16 classes = filter_classes[filter];

	return wirenic_filter_bits(settings->stamp_grants) & BIT(HWTSTAMP_FILTER_SOME) && classes &&
	       (!(classes & ~V2(SYNC)) || !(classes & ~V2(DELAY_REQ)));
}

/*
 * Makes the timestamps follow the end's settings and the user's last request. What new settings
 * cannot grant is turned off, as it is when the clock goes.
 */
void wirenic_hwtstamp_update(struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (!settings->ptp || wirenic_grant_filter(settings, wn->wanted_filter) < 0)
		wn->wanted_filter = HWTSTAMP_FILTER_NONE;
	if (!settings->ptp || wirenic_lacks(wn, WIRENIC_LACKS_TX_HW_STAMPS))
		WRITE_ONCE(wn->clock.stamps_tx, false);
	WRITE_ONCE(wn->clock.stamps_rx,
		   filter_classes[wirenic_grant_filter(settings, wn->wanted_filter)]);
}

/* This needs RCU, because a socket that binds to a clock calls it without RTNL. */
int wirenic_get_ts_info(struct net_device *dev, struct kernel_ethtool_ts_info *info)
{
	const struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_settings *settings;

	ethtool_op_get_ts_info(dev, info);

	rcu_read_lock();
	settings = wirenic_settings(wn);
	if (settings->lacks & WIRENIC_LACKS_TX_SW_STAMPS)
		info->so_timestamping &= ~SOF_TIMESTAMPING_TX_SOFTWARE;
	if (settings->ptp) {
		info->so_timestamping |= SOF_TIMESTAMPING_RX_HARDWARE |
					 SOF_TIMESTAMPING_RAW_HARDWARE;
		info->rx_filters = BIT(HWTSTAMP_FILTER_NONE) |
				   wirenic_filter_bits(settings->stamp_filters);
		info->phc_index = READ_ONCE(wn->phc_index);
	}
	if (settings->ptp && !(settings->lacks & WIRENIC_LACKS_TX_HW_STAMPS)) {
		info->so_timestamping |= SOF_TIMESTAMPING_TX_HARDWARE;
		info->tx_types = BIT(HWTSTAMP_TX_OFF) | BIT(HWTSTAMP_TX_ON);
	}
	rcu_read_unlock();
	return 0;
}

#ifdef HAVE_TS_STATS
void wirenic_get_ts_stats(struct net_device *dev, struct ethtool_ts_stats *stats)
{
	const struct wirenic *wn = netdev_priv(dev);

	stats->pkts = atomic64_read(&wn->events[WIRENIC_TX_HW_TIMESTAMPS]);
	stats->lost = atomic64_read(&wn->events[WIRENIC_TX_HW_TIMESTAMPS_LOST]);
}
#endif

int wirenic_hwtstamp_get(struct net_device *dev, struct kernel_hwtstamp_config *config)
{
	const struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_settings *settings = wirenic_settings(wn);
	int filter = wirenic_grant_filter(settings, wn->wanted_filter);

	if (!settings->ptp)
		return -EOPNOTSUPP;
	config->tx_type = wn->clock.stamps_tx ? HWTSTAMP_TX_ON : HWTSTAMP_TX_OFF;
	config->rx_filter = wirenic_replies_some(settings, filter) ? wn->wanted_filter : filter;
	return 0;
}

int wirenic_hwtstamp_set(struct net_device *dev, struct kernel_hwtstamp_config *config,
			 struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_judge judge = wirenic_judge(wn, extack);
	const struct wirenic_settings *settings = &judge.config->settings;
	int filter = wirenic_grant_filter(settings, config->rx_filter);
	bool tx = config->tx_type != HWTSTAMP_TX_OFF;
	int err;

	if (!settings->ptp)
		return wirenic_forbid(&judge, -EOPNOTSUPP,
				      "hardware timestamps need the setting \"ptp on\"");
	if (tx && config->tx_type != HWTSTAMP_TX_ON)
		return wirenic_refuse(dev, extack, -ERANGE,
				      "one-step timestamps are not supported");
	if (filter < 0)
		return wirenic_forbid(&judge, filter,
				      "stamp-filters has no filter for these frames");
	err = tx ? wirenic_check_lacks(wn, WIRENIC_LACKS_TX_HW_STAMPS, extack) : 0;
	if (err)
		return err;

	wn->wanted_filter = config->rx_filter;
	WRITE_ONCE(wn->clock.stamps_tx, tx);
	wirenic_hwtstamp_update(wn);
	config->rx_filter = wirenic_replies_some(settings, filter) ? HWTSTAMP_FILTER_SOME : filter;
	return 0;
}

#ifndef HAVE_HWTSTAMP_OPS
int wirenic_hwtstamp_ioctl(struct net_device *dev, struct ifreq *request, int command)
{
	struct hwtstamp_config config = {};
	int err;

	if (command == SIOCGHWTSTAMP)
		err = wirenic_hwtstamp_get(dev, &config);
	else if (command != SIOCSHWTSTAMP)
		err = -EOPNOTSUPP;
	else if (copy_from_user(&config, request->ifr_data, sizeof(config)))
		err = -EFAULT;
	else
		err = wirenic_hwtstamp_set(dev, &config, NULL);

	if (!err && copy_to_user(request->ifr_data, &config, sizeof(config)))
		err = -EFAULT;
	return err;
}
#endif
