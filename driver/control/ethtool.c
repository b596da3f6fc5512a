// SPDX-License-Identifier: GPL-2.0
/* The table of ethtool operations, and those of them that are too small for a file of their own. */
#include "control/control.h"
#include "control/mac.h"
#include "control/ptp.h"
#include "control/steering.h"
#include "wire/simd.h"

#define MAX_RX_USECS	USEC_PER_SEC

static void wirenic_get_drvinfo(struct net_device *dev, struct ethtool_drvinfo *info)
{
	const struct wirenic *wn = netdev_priv(dev);

	strscpy(info->driver, WIRENIC_KIND, sizeof(info->driver));
	strscpy(info->version, WIRENIC_VERSION, sizeof(info->version));
	/* The engine is the nearest thing that this NIC has to firmware. */
	strscpy(info->fw_version, gso_isa_name(wirenic_isa), sizeof(info->fw_version));
	if (wn->geometry.dma)
		strscpy(info->bus_info, dev_name(wn->geometry.dma), sizeof(info->bus_info));
}

static int wirenic_get_link_ksettings(struct net_device *dev, struct ethtool_link_ksettings *cmd)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (wn->lower)
		return __ethtool_get_link_ksettings(wn->lower, cmd);
	cmd->base.speed = wn->speed;
	cmd->base.duplex = wn->duplex;
	cmd->base.port = PORT_OTHER;
	return 0;
}

/* The speed is only reported, to bonds, bridges and qdiscs. It does not limit the rate. */
static int wirenic_set_link_ksettings(struct net_device *dev,
				      const struct ethtool_link_ksettings *cmd)
{
	struct wirenic *wn = netdev_priv(dev);
	int err;

	if (wn->lower)
		return -EOPNOTSUPP;
	err = wirenic_check_lacks(wn, WIRENIC_LACKS_SPEED, NULL) ?:
	      ethtool_virtdev_set_link_ksettings(dev, cmd, &wn->speed, &wn->duplex);
	if (!err)
		wirenic_reset_after(wn, WIRENIC_RESET_SPEED);
	return err;
}

static u32 wirenic_get_msglevel(struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	return wn->msg_enable;
}

static void wirenic_set_msglevel(struct net_device *dev, u32 level)
{
	struct wirenic *wn = netdev_priv(dev);

	WRITE_ONCE(wn->msg_enable, level);
}

static int wirenic_get_sset_count(struct net_device *dev, int set)
{
	if (set == ETH_SS_STATS)
		return wirenic_stats_count(dev);
	if (set != ETH_SS_TEST || wirenic_lacks(netdev_priv(dev), WIRENIC_LACKS_SELF_TEST))
		return -EOPNOTSUPP;
	return wirenic_selftest_count();
}

static void wirenic_get_strings(struct net_device *dev, u32 set, u8 *names)
{
	if (set == ETH_SS_STATS)
		wirenic_stats_names(dev, names);
	else if (set == ETH_SS_TEST)
		wirenic_selftest_names(names);
}

static int wirenic_get_coalesce(struct net_device *dev, struct ethtool_coalesce *coalesce,
				struct kernel_ethtool_coalesce *more,
				struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);

	/*
	 * The core reads the values before it changes them, so this refuses ethtool -C too. A mere
	 * query is not worth a line in the log.
	 */
	if (wirenic_lacks(wn, WIRENIC_LACKS_COALESCE)) {
		if (!extack)
			return -EOPNOTSUPP;
		return wirenic_check_lacks(wn, WIRENIC_LACKS_COALESCE, extack);
	}
	coalesce->rx_coalesce_usecs = wn->rx_usecs;
	coalesce->rx_max_coalesced_frames = wn->rx_frames;
	return 0;
}

static int wirenic_set_coalesce(struct net_device *dev, struct ethtool_coalesce *coalesce,
				struct kernel_ethtool_coalesce *more,
				struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	int err = wirenic_check_lacks(wn, WIRENIC_LACKS_SET_COALESCE, extack);

	if (err)
		return err;
	if (coalesce->rx_coalesce_usecs > MAX_RX_USECS) {
		NL_SET_ERR_MSG_MOD(extack, "rx-usecs must be 0 to 1000000");
		return -ERANGE;
	}
	if (coalesce->rx_max_coalesced_frames > WIRENIC_MAX_RING) {
		NL_SET_ERR_MSG_MOD(extack, "rx-frames must be 0 to 4096");
		return -ERANGE;
	}
	WRITE_ONCE(wn->rx_usecs, coalesce->rx_coalesce_usecs);
	WRITE_ONCE(wn->rx_frames, coalesce->rx_max_coalesced_frames);
	return 0;
}

static int wirenic_get_tunable(struct net_device *dev, const struct ethtool_tunable *tunable,
			       void *value)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (tunable->id != ETHTOOL_RX_COPYBREAK || wirenic_lacks(wn, WIRENIC_LACKS_COPYBREAK))
		return -EOPNOTSUPP;
	*(u32 *)value = wirenic_settings(wn)->rx_copybreak;
	return 0;
}

static int wirenic_set_tunable(struct net_device *dev, const struct ethtool_tunable *tunable,
			       const void *value)
{
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic_change change = {};

	if (tunable->id != ETHTOOL_RX_COPYBREAK)
		return -EOPNOTSUPP;
	return wirenic_check_lacks(wn, WIRENIC_LACKS_COPYBREAK, NULL) ?:
	       wirenic_change_request(&change, IFLA_WIRENIC_RX_COPYBREAK, *(const u32 *)value,
				      NULL) ?:
	       wirenic_check_refuses(wn, WIRENIC_REFUSES_COPYBREAK_WHILE_UP, NULL) ?:
	       wirenic_config_apply(wn, &change, NULL);
}

#ifdef HAVE_RX_RING_COUNT
static u32 wirenic_get_rx_ring_count(struct net_device *dev)
{
	return dev->real_num_rx_queues;
}
#endif

#ifdef HAVE_RXFH_PARAM
#define wirenic_get_rxfh_op wirenic_get_rxfh
#define wirenic_set_rxfh_op wirenic_set_rxfh
#else
static int wirenic_get_rxfh_op(struct net_device *dev, u32 *indir, u8 *key, u8 *hfunc)
{
	struct ethtool_rxfh_param rxfh = { .indir = indir, .key = key };
	int err = wirenic_get_rxfh(dev, &rxfh);

	if (hfunc)
		*hfunc = rxfh.hfunc;
	return err;
}

static int wirenic_set_rxfh_op(struct net_device *dev, const u32 *indir, const u8 *key,
			       const u8 hfunc)
{
	struct ethtool_rxfh_param rxfh = { hfunc, (u32 *)indir, (u8 *)key };

	return wirenic_set_rxfh(dev, &rxfh, NULL);
}
#endif

/*
 * An end can lack some operations only by leaving them out of its table. Those that read channels,
 * rings and flow control cannot fail, and an error from get_rxfh ends a dump of every device's RSS.
 *
 * But for a netlink request the core looks at the table before it takes RTNL, and a profile may
 * remove an operation before the core then calls it. So the table is complete between ethtool's
 * begin() and complete(), and the operations check too.
 */
static void wirenic_ethtool_offer(struct wirenic *wn, u32 lacks)
{
	WRITE_ONCE(wn->ethtool_ops.get_channels,
		   lacks & WIRENIC_LACKS_CHANNELS ? NULL : wirenic_get_channels);
	WRITE_ONCE(wn->ethtool_ops.set_channels,
		   lacks & WIRENIC_LACKS_SET_CHANNELS ? NULL : wirenic_set_channels);
	WRITE_ONCE(wn->ethtool_ops.get_ringparam,
		   lacks & WIRENIC_LACKS_RINGS ? NULL : wirenic_get_ringparam);
	WRITE_ONCE(wn->ethtool_ops.set_ringparam,
		   lacks & WIRENIC_LACKS_SET_RINGS ? NULL : wirenic_set_ringparam);
	WRITE_ONCE(wn->ethtool_ops.get_pauseparam,
		   lacks & WIRENIC_LACKS_PAUSE ? NULL : wirenic_get_pauseparam);
	WRITE_ONCE(wn->ethtool_ops.get_rxfh,
		   lacks & WIRENIC_LACKS_RSS ? NULL : wirenic_get_rxfh_op);
}

static int wirenic_ethtool_begin(struct net_device *dev)
{
	wirenic_ethtool_offer(netdev_priv(dev), 0);
	return 0;
}

void wirenic_ethtool_advertise(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);

	wirenic_ethtool_offer(wn, wirenic_settings(wn)->lacks);
}

static const struct ethtool_ops wirenic_ethtool_ops = {
	.supported_coalesce_params = ETHTOOL_COALESCE_RX_USECS | ETHTOOL_COALESCE_RX_MAX_FRAMES,
#if defined(HAVE_HDS_THRESH)
	.supported_ring_params	= ETHTOOL_RING_USE_TCP_DATA_SPLIT | ETHTOOL_RING_USE_HDS_THRS,
#elif defined(HAVE_SET_DATA_SPLIT)
	.supported_ring_params	= ETHTOOL_RING_USE_TCP_DATA_SPLIT,
#endif
	.begin			= wirenic_ethtool_begin,
	.complete		= wirenic_ethtool_advertise,
	.get_drvinfo		= wirenic_get_drvinfo,
	.get_msglevel		= wirenic_get_msglevel,
	.set_msglevel		= wirenic_set_msglevel,
	.nway_reset		= wirenic_restart_link,
	.get_link		= ethtool_op_get_link,
	.get_link_ksettings	= wirenic_get_link_ksettings,
	.set_link_ksettings	= wirenic_set_link_ksettings,
	.get_ts_info		= wirenic_get_ts_info,
#ifdef HAVE_TS_STATS
	.get_ts_stats		= wirenic_get_ts_stats,
#endif
	.get_sset_count		= wirenic_get_sset_count,
	.get_strings		= wirenic_get_strings,
	.get_ethtool_stats	= wirenic_stats_values,
	.get_eth_mac_stats	= wirenic_get_eth_mac_stats,
	.get_eth_ctrl_stats	= wirenic_get_eth_ctrl_stats,
	.get_rmon_stats		= wirenic_get_rmon_stats,
	.get_pause_stats	= wirenic_get_pause_stats,
	.get_pauseparam		= wirenic_get_pauseparam,
	.set_pauseparam		= wirenic_set_pauseparam,
	.self_test		= wirenic_selftest,
	.get_ringparam		= wirenic_get_ringparam,
	.set_ringparam		= wirenic_set_ringparam,
	.get_channels		= wirenic_get_channels,
	.set_channels		= wirenic_set_channels,
	.get_coalesce		= wirenic_get_coalesce,
	.set_coalesce		= wirenic_set_coalesce,
	.get_tunable		= wirenic_get_tunable,
	.set_tunable		= wirenic_set_tunable,
#ifdef HAVE_RX_RING_COUNT
	.get_rx_ring_count	= wirenic_get_rx_ring_count,
#endif
	.get_rxnfc		= wirenic_get_rxnfc,
	.set_rxnfc		= wirenic_set_rxnfc,
#ifdef HAVE_RXNFC_ADDS
	.cap_rss_rxnfc_adds	= true,
#endif
#ifdef HAVE_RXFH_FIELDS
	.get_rxfh_fields	= wirenic_get_rxfh_fields,
	.set_rxfh_fields	= wirenic_set_rxfh_fields,
#endif
	.get_rxfh_key_size	= wirenic_get_rxfh_key_size,
	.get_rxfh_indir_size	= wirenic_get_rxfh_indir_size,
	.get_rxfh		= wirenic_get_rxfh_op,
	.set_rxfh		= wirenic_set_rxfh_op,
#ifdef HAVE_INPUT_XFRM
	.supported_input_xfrm	= RXH_XFRM_SYM_XOR | RXH_XFRM_SYM_OR_XOR,
#endif
#ifdef HAVE_RXFH_CONTEXTS
	.rxfh_per_ctx_key	= true,
#ifdef HAVE_RXFH_FIELDS
	.rxfh_per_ctx_fields	= true,
#endif
	.rxfh_indir_space	= WIRENIC_RSS_ENTRIES,
	.rxfh_max_num_contexts	= WIRENIC_MAX_RSS_CONTEXTS + 1,
	.create_rxfh_context	= wirenic_create_rxfh_context,
	.modify_rxfh_context	= wirenic_modify_rxfh_context,
	.remove_rxfh_context	= wirenic_remove_rxfh_context,
#elif !defined(HAVE_RXFH_PARAM)
	.get_rxfh_context	= wirenic_get_rxfh_context,
	.set_rxfh_context	= wirenic_set_rxfh_context,
#endif
};

void wirenic_ethtool_setup(struct wirenic *wn)
{
	wn->ethtool_ops = wirenic_ethtool_ops;
	wn->dev->ethtool_ops = &wn->ethtool_ops;
}
