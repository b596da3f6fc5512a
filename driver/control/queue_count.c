// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -l and -L: how many of an end's queues may be in use, and how many are. channels.c makes
 * the change.
 */
#include "control/control.h"
#include "control/steering.h"

static bool wirenic_channels_are_separate(const struct wirenic *wn,
					  const struct wirenic_settings *settings)
{
	if (settings->channel_kind == WIRENIC_CHANNELS_AUTO)
		return wn->as_veth;
	return settings->channel_kind == WIRENIC_CHANNELS_SEPARATE;
}

int wirenic_channels_check_state(const struct wirenic_judge *judge)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	const struct net_device *dev = judge->wn->dev;
	unsigned int in_use = max(dev->real_num_rx_queues, dev->real_num_tx_queues);

	if (in_use > wirenic_limit_queues(settings, in_use))
		return wirenic_forbid(judge, -EINVAL, "%u queues are in use, and max-queues is %u",
				      in_use, settings->max_queues);
	return 0;
}

/* Call this for a new link, once it has its settings. */
int wirenic_channels_start(struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	struct wirenic_geometry geometry = wn->geometry;
	int err;

	if (!settings->all_queues)
		return 0;
	geometry.channels = wirenic_limit_queues(settings, wirenic_max_channels(wn->dev));
	geometry.tx_queues = 0;
	err = wirenic_lanes_change(wn, &geometry);
	wirenic_xdp_advertise(wn, wn->dev->features);
	return err;
}

void wirenic_get_channels(struct net_device *dev, struct ethtool_channels *channels)
{
	const struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_settings *settings = wirenic_settings(wn);

	channels->max_other = settings->other_channel;
	channels->other_count = settings->other_channel;
	if (wirenic_channels_are_separate(wn, settings)) {
		channels->max_rx = wirenic_limit_queues(settings, dev->num_rx_queues);
		channels->max_tx = wirenic_limit_queues(settings, dev->num_tx_queues);
		channels->rx_count = dev->real_num_rx_queues;
		channels->tx_count = dev->real_num_tx_queues;
		return;
	}

	/* The two counts can differ if they were set while the channels were separate. */
	channels->combined_count = min(dev->real_num_rx_queues, dev->real_num_tx_queues);
	channels->max_combined = wirenic_lacks(wn, WIRENIC_LACKS_SET_CHANNELS) ?
				 channels->combined_count :
				 wirenic_limit_queues(settings, wirenic_max_channels(dev));
}

int wirenic_set_channels(struct net_device *dev, struct ethtool_channels *channels)
{
	struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_judge judge = wirenic_judge(wn, NULL);
	struct wirenic_geometry geometry = wn->geometry;
	int err;

	err = wirenic_check_lacks(wn, WIRENIC_LACKS_CHANNELS, NULL) ?:
	      wirenic_check_lacks(wn, WIRENIC_LACKS_SET_CHANNELS, NULL) ?:
	      wirenic_check_refuses(wn, WIRENIC_REFUSES_CHANNELS_WITH_XDP, NULL) ?:
	      wirenic_check_refuses(wn, WIRENIC_REFUSES_CHANNELS_WITH_RULES, NULL);
	if (err)
		return err;
	if (channels->other_count != judge.config->settings.other_channel)
		return wirenic_forbid(&judge, -EINVAL, "other-channel cannot be removed");

	/* The core allows only the kind of channel that has a maximum. */
	geometry.channels = channels->combined_count + channels->rx_count;
	geometry.tx_queues = channels->tx_count;
	if (rtnl_dereference(wn->xdp_prog))
		err = wirenic_xdp_check_queues(&judge, &geometry);
	err = err ?: wirenic_rss_check_channels(wn, geometry.channels) ?:
	      wirenic_lanes_change(wn, &geometry);
	if (err)
		return err;
	wirenic_xdp_advertise(wn, dev->features);
	wirenic_reset_after(wn, WIRENIC_RESET_CHANNELS);
	return 0;
}
