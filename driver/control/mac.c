// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool's flow control, and its standard MAC, control and RMON statistics. Those count the frames
 * that crossed the wire, before any filter. Counters for what cannot happen here, such as
 * collisions, are left unset, so ethtool omits them.
 */
#include "control/control.h"
#include "control/mac.h"
#include "core/pause.h"

void wirenic_get_pauseparam(struct net_device *dev, struct ethtool_pauseparam *pause)
{
	const struct wirenic *wn = netdev_priv(dev);

	pause->autoneg = false;
	pause->rx_pause = wn->flow_control.rx;
	pause->tx_pause = wn->flow_control.tx;
}

/* There is no autonegotiation, and an uplink leaves flow control to its lower device. */
int wirenic_set_pauseparam(struct net_device *dev, struct ethtool_pauseparam *pause)
{
	struct wirenic *wn = netdev_priv(dev);
	bool rx = pause->rx_pause, tx = pause->tx_pause;
	bool changes = rx != wn->flow_control.rx || tx != wn->flow_control.tx;
	int err;

	err = wirenic_check_lacks(wn, WIRENIC_LACKS_PAUSE, NULL) ?:
	      wirenic_check_refuses(wn, WIRENIC_REFUSES_PAUSE_WHILE_DOWN, NULL);
	if (err)
		return err;
	if (pause->autoneg || (wn->lower && (rx || tx)))
		return -EOPNOTSUPP;
	WRITE_ONCE(wn->flow_control.rx, rx);
	WRITE_ONCE(wn->flow_control.tx, tx);
	if (!rx)
		wirenic_cancel_pause(wn);
	wirenic_reset_after(wn, changes ? WIRENIC_RESET_PAUSE : 0);
	return 0;
}

struct totals {
	u64 frames;
	u64 octets;
	u64 by_size[WIRENIC_SIZE_RANGES];
	u64 by_trait[WIRENIC_COUNTED_TRAITS];
};

static void wirenic_add_mac_stats(struct totals *totals, const struct wirenic *wn,
				  enum wirenic_mac_dir dir)
{
	unsigned int queue, i;

	for (queue = 0; queue < wirenic_queue_slots(wn->dev); queue++) {
		const struct wirenic_mac_stats *mac = &wn->rx_stats[queue].mac_stats[dir];

		totals->octets += wirenic_read_counter(&mac->syncp, &mac->octets);
		for (i = 0; i < WIRENIC_SIZE_RANGES; i++) {
			u64 frames = wirenic_read_counter(&mac->syncp, &mac->by_size[i]);

			totals->by_size[i] += frames;
			totals->frames += frames;
		}
		for (i = 0; i < WIRENIC_COUNTED_TRAITS; i++)
			totals->by_trait[i] += wirenic_read_counter(&mac->syncp,
								    &mac->by_trait[i]);
	}
}

/* The PAUSE frames that the driver generates do not pass through a lane, so no lane counts them. */
static void wirenic_add_pause_frames(struct totals *totals, const struct wirenic *sender)
{
	u64 frames = atomic64_read(&sender->events[WIRENIC_TX_XOFF_FRAMES]) +
		     atomic64_read(&sender->events[WIRENIC_TX_XON_FRAMES]);

	totals->frames += frames;
	totals->octets += frames * (ETH_ZLEN + ETH_FCS_LEN);
	totals->by_size[0] += frames;
	totals->by_trait[WIRENIC_MULTICAST] += frames;
	totals->by_trait[WIRENIC_CONTROL] += frames;
	totals->by_trait[WIRENIC_PAUSE] += frames;
}

static struct totals wirenic_mac_rx_totals(const struct wirenic *wn)
{
	const struct wirenic *peer = rtnl_dereference(wn->peer);
	struct totals totals = {};

	wirenic_add_mac_stats(&totals, wn, WIRENIC_MAC_RX);
	if (peer)
		wirenic_add_pause_frames(&totals, peer);
	return totals;
}

/*
 * In a pair, only the receiver counts frames. An end has sent whatever its peer received, or
 * refused as too long.
 */
static struct totals wirenic_mac_tx_totals(const struct wirenic *wn)
{
	const struct wirenic *peer = rtnl_dereference(wn->peer);
	struct totals totals = {};

	if (peer) {
		totals = wirenic_mac_rx_totals(peer);
		wirenic_add_mac_stats(&totals, peer, WIRENIC_MAC_RX_TOO_LONG);
	} else {
		wirenic_add_mac_stats(&totals, wn, WIRENIC_MAC_TX_LOWER);
	}
	return totals;
}

void wirenic_get_pause_stats(struct net_device *dev, struct ethtool_pause_stats *stats)
{
	const struct wirenic *wn = netdev_priv(dev);

	stats->tx_pause_frames = wirenic_mac_tx_totals(wn).by_trait[WIRENIC_PAUSE];
	stats->rx_pause_frames = wirenic_mac_rx_totals(wn).by_trait[WIRENIC_PAUSE];
}

void wirenic_get_eth_mac_stats(struct net_device *dev, struct ethtool_eth_mac_stats *stats)
{
	const struct wirenic *wn = netdev_priv(dev);
	struct totals tx = wirenic_mac_tx_totals(wn), rx = wirenic_mac_rx_totals(wn);
	struct rtnl_link_stats64 link = {};

	stats->FramesTransmittedOK = tx.frames;
	stats->OctetsTransmittedOK = tx.octets;
	stats->MulticastFramesXmittedOK = tx.by_trait[WIRENIC_MULTICAST];
	stats->BroadcastFramesXmittedOK = tx.by_trait[WIRENIC_BROADCAST];
	stats->FramesReceivedOK = rx.frames;
	stats->OctetsReceivedOK = rx.octets;
	stats->MulticastFramesReceivedOK = rx.by_trait[WIRENIC_MULTICAST];
	stats->BroadcastFramesReceivedOK = rx.by_trait[WIRENIC_BROADCAST];

	dev->netdev_ops->ndo_get_stats64(dev, &link);
	stats->FramesLostDueToIntMACXmitError = link.tx_dropped;
	stats->FramesLostDueToIntMACRcvError = link.rx_missed_errors;
	stats->FrameTooLongErrors = link.rx_length_errors;
}

void wirenic_get_eth_ctrl_stats(struct net_device *dev, struct ethtool_eth_ctrl_stats *stats)
{
	const struct wirenic *wn = netdev_priv(dev);
	struct totals rx = wirenic_mac_rx_totals(wn);

	stats->MACControlFramesTransmitted = wirenic_mac_tx_totals(wn).by_trait[WIRENIC_CONTROL];
	stats->MACControlFramesReceived = rx.by_trait[WIRENIC_CONTROL];
	/*
	 * The two counters are not read at the same instant, so their difference can be negative.
	 */
	stats->UnsupportedOpcodesReceived =
		max_t(s64, rx.by_trait[WIRENIC_CONTROL] - rx.by_trait[WIRENIC_PAUSE], 0);
}

void wirenic_get_rmon_stats(struct net_device *dev, struct ethtool_rmon_stats *stats,
			    const struct ethtool_rmon_hist_range **ranges)
{
	/* These must match wirenic_size_range(). The last range also counts any longer frames. */
	static const struct ethtool_rmon_hist_range sizes[WIRENIC_SIZE_RANGES + 1] = {
		{ 0, 64 }, { 65, 127 }, { 128, 255 }, { 256, 511 }, { 512, 1023 }, { 1024, 1518 },
		{ 1519, 2047 }, { 2048, 4095 }, { 4096, 8191 }, { 8192, U16_MAX },
	};
	const struct wirenic *wn = netdev_priv(dev);
	struct totals tx = wirenic_mac_tx_totals(wn), rx = wirenic_mac_rx_totals(wn);

	BUILD_BUG_ON(WIRENIC_SIZE_RANGES > ETHTOOL_RMON_HIST_MAX);
	memcpy(stats->hist, rx.by_size, sizeof(rx.by_size));
	memcpy(stats->hist_tx, tx.by_size, sizeof(tx.by_size));
	stats->oversize_pkts = atomic64_read(&wn->events[WIRENIC_RX_DROP_OVERSIZE]);
	*ranges = sizes;
}
