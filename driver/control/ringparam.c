// SPDX-License-Identifier: GPL-2.0
/* ethtool -g and -G: the sizes of the rings, and header split. */
#include "control/control.h"

static u8 wirenic_get_data_split(const struct wirenic *wn)
{
	if (wirenic_lacks(wn, WIRENIC_LACKS_DATA_SPLIT))
		return ETHTOOL_TCP_DATA_SPLIT_UNKNOWN;
	return wirenic_settings(wn)->rx_layout == WIRENIC_RX_LAYOUT_SPLIT ?
	       ETHTOOL_TCP_DATA_SPLIT_ENABLED : ETHTOOL_TCP_DATA_SPLIT_DISABLED;
}

void wirenic_get_ringparam(struct net_device *dev, struct ethtool_ringparam *ring,
			   struct kernel_ethtool_ringparam *more, struct netlink_ext_ack *extack)
{
	const struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_settings *settings = wirenic_settings(wn);

	ring->rx_max_pending = settings->rx_ring_max;
	ring->tx_max_pending = settings->tx_ring_max;
	ring->rx_pending = wirenic_ring_size(settings, wn->chosen_rings, WIRENIC_RX_RING);
	ring->tx_pending = wirenic_ring_size(settings, wn->chosen_rings, WIRENIC_TX_RING);
	more->tcp_data_split = wirenic_get_data_split(wn);
#ifdef HAVE_HDS_THRESH
	more->hds_thresh = settings->rx_linear;
	more->hds_thresh_max = WIRENIC_MAX_BYTES;
#endif
}

/* Adds to @change the settings that tcp-data-split and hds-thresh stand for. */
static int wirenic_request_data_split(struct wirenic *wn, struct wirenic_change *change,
				      const struct kernel_ethtool_ringparam *more,
				      struct netlink_ext_ack *extack)
{
	u8 wanted = more->tcp_data_split;

	/* "auto" undoes an earlier "on" from ethtool, and otherwise leaves rx-layout alone. */
	if (wanted == ETHTOOL_TCP_DATA_SPLIT_UNKNOWN &&
	    netdev_remembered_data_split(wn->dev) == ETHTOOL_TCP_DATA_SPLIT_ENABLED)
		wanted = ETHTOOL_TCP_DATA_SPLIT_DISABLED;
	if (wanted != ETHTOOL_TCP_DATA_SPLIT_UNKNOWN && wanted != wirenic_get_data_split(wn))
		wirenic_change_set(change, IFLA_WIRENIC_RX_LAYOUT,
				   wanted == ETHTOOL_TCP_DATA_SPLIT_ENABLED ?
				   WIRENIC_RX_LAYOUT_SPLIT : WIRENIC_RX_LAYOUT_LINEAR);
#ifdef HAVE_HDS_THRESH
	/* Frames up to this size are not split, so hds-thresh is another name for rx-linear. */
	if (more->hds_thresh != wirenic_settings(wn)->rx_linear)
		wirenic_change_set(change, IFLA_WIRENIC_RX_LINEAR, more->hds_thresh);
#endif
	if (wirenic_change_is_empty(change))
		return 0;
	return wirenic_check_lacks(wn, WIRENIC_LACKS_DATA_SPLIT, extack);
}

/* Gives the rings the sizes in wn->chosen_rings, together with the settings in @change. */
static int wirenic_ringparam_apply(struct wirenic *wn, const struct wirenic_change *change,
				   struct netlink_ext_ack *extack)
{
	struct wirenic_geometry geometry = wn->geometry;

	if (!wirenic_change_is_empty(change))
		return wirenic_config_apply(wn, change, extack);
	wirenic_ring_size_plan(&geometry, wirenic_settings(wn), wn->chosen_rings);
	return wirenic_lanes_change(wn, &geometry);
}

int wirenic_set_ringparam(struct net_device *dev, struct ethtool_ringparam *ring,
			  struct kernel_ethtool_ringparam *more, struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_judge judge = wirenic_judge(wn, extack);
	struct wirenic_change change = {};
	u32 before[WIRENIC_RING_KINDS];
	int err;

	memcpy(before, wn->chosen_rings, sizeof(before));
	err = wirenic_check_lacks(wn, WIRENIC_LACKS_RINGS, extack) ?:
	      wirenic_check_lacks(wn, WIRENIC_LACKS_SET_RINGS, extack) ?:
	      wirenic_request_data_split(wn, &change, more, extack) ?:
	      wirenic_ring_choose(&judge, wn->chosen_rings, WIRENIC_RX_RING, ring->rx_pending) ?:
	      wirenic_ring_choose(&judge, wn->chosen_rings, WIRENIC_TX_RING, ring->tx_pending);
	if (!err && wirenic_change_is_empty(&change) &&
	    !memcmp(before, wn->chosen_rings, sizeof(before)))
		return 0;

	err = err ?: wirenic_check_refuses(wn, WIRENIC_REFUSES_RINGS_WITH_XSK, extack) ?:
	      wirenic_ringparam_apply(wn, &change, extack);
	if (err)
		memcpy(wn->chosen_rings, before, sizeof(before));
	else
		wirenic_reset_after(wn, WIRENIC_RESET_RINGS);
	return err;
}
