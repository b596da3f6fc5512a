// SPDX-License-Identifier: GPL-2.0
/*
 * Gives an end new settings. They are first held against the state that the end is in, and all that
 * can fail is done before the data path sees them. So a change is made whole or not at all.
 */
#include "control/control.h"
#include "control/ptp.h"
#include "control/steering.h"
#include "core/dma.h"

static int wirenic_mtu_check_state(const struct wirenic_judge *judge)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	unsigned int mtu = judge->wn->dev->mtu;

	if (mtu > settings->max_mtu)
		return wirenic_forbid(judge, -EINVAL, "the MTU is %u, and max-mtu is %u", mtu,
				      settings->max_mtu);
	if (mtu < settings->min_mtu && settings->min_mtu != ETH_MIN_MTU)
		return wirenic_forbid(judge, -EINVAL, "the MTU is %u, and min-mtu is %u", mtu,
				      settings->min_mtu);
	return 0;
}

/*
 * Refuses settings under which the end could not have come into the state that it is in. Some NICs
 * allow more than the defaults do, which must not keep a link from returning to those. So a limit
 * that is at its default forbids no state.
 */
static int wirenic_check_state(const struct wirenic_judge *judge,
			       const struct wirenic_change *change)
{
	const struct net_device *dev = judge->wn->dev;
	netdev_features_t features = wirenic_features_wanted(judge->wn, change);

	/* What a program has turned off is still wanted, and does not count. */
	if (!(change->offloads_mask & (WIRENIC_OFFLOAD(LRO) | WIRENIC_OFFLOAD(GRO_HW))))
		features = dev->features;
	return wirenic_mtu_check_state(judge) ?: wirenic_channels_check_state(judge) ?:
	       wirenic_ring_size_check_state(judge) ?: wirenic_rules_check_state(judge) ?:
	       wirenic_rss_check_state(judge) ?: wirenic_xdp_check_state(judge, features);
}

static int wirenic_set_geometry_for(struct wirenic *wn, const struct wirenic_settings *settings)
{
	struct wirenic_geometry geometry = wn->geometry;

	geometry.dma = settings->dma ? wirenic_dma_device(wn) : NULL;
	if (settings->dma && !geometry.dma)
		return -ENOMEM;
	wirenic_ring_size_plan(&geometry, settings, wn->chosen_rings);
	geometry.large |= rtnl_dereference(wn->ingress) &&
			  wirenic_needs_large_buffers(settings, wn->dev->mtu, 0);
	if (geometry.dma == wn->geometry.dma && geometry.large == wn->geometry.large &&
	    geometry.rx_ring == wn->geometry.rx_ring && geometry.tx_ring == wn->geometry.tx_ring)
		return 0;
	return wirenic_lanes_change(wn, &geometry);
}

/*
 * The core lowers gso_max_size and gso_max_segs to fit the driver's limits, but never raises them.
 * If the old limit was what held one down, let it rise with the new.
 */
static void wirenic_set_tso_limits(struct net_device *dev, const struct wirenic_settings *settings)
{
	unsigned int segs = min_not_zero(settings->tso_max_segs, (u32)GSO_LIMIT_FRAMES);
	unsigned int size = settings->tso_max_size;
	bool size_held_down = dev->gso_max_size == dev->tso_max_size &&
			      dev->gso_max_size < GSO_LEGACY_MAX_SIZE;
	bool segs_held_down = dev->gso_max_segs == dev->tso_max_segs;

	if (size != dev->tso_max_size) {
		netif_set_tso_max_size(dev, size);
		if (size_held_down)
			netif_raise_gso_max_size(dev, min(size, GSO_LEGACY_MAX_SIZE));
	}
	netif_set_tso_max_segs(dev, segs);
	if (segs_held_down)
		WRITE_ONCE(dev->gso_max_segs, dev->tso_max_segs);
}

/* Makes all that the end shows and does agree with its new settings. None of this can fail. */
static void wirenic_follow_settings(struct wirenic *wn, const struct wirenic_settings *old,
				    const struct wirenic_change *change)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	struct net_device *dev = wn->dev;

	/* Keep each skb's route, which is needed to send an ICMP error if the packet is too big. */
	if (settings->wire_mtu)
		netif_keep_dst(dev);
	wirenic_set_tso_limits(dev, settings);
	if (settings->rx_layout != old->rx_layout || wirenic_lacks(wn, WIRENIC_LACKS_DATA_SPLIT))
		netdev_forget_data_split(dev);
	netdev_remember_hds_thresh(dev, settings->rx_linear);

	dev->min_mtu = settings->min_mtu;
	wirenic_ring_size_follow_settings(wn);
	wirenic_rss_follow_settings(wn);
	wirenic_hwtstamp_update(wn);
	wirenic_features_apply(wn, change);
	wirenic_xdp_follow_settings(wn, old);

	if (test_bit(IFLA_WIRENIC_RESET_ON, change->given) ||
	    test_bit(IFLA_WIRENIC_RESET_MSECS, change->given))
		wirenic_reset_start_afresh(wn);
}

/*
 * Replaces the end's config with a changed copy, so that the data path sees all of the change or
 * none of it. On failure the settings stay as they were.
 */
int wirenic_config_apply(struct wirenic *wn, const struct wirenic_change *change,
			 struct netlink_ext_ack *extack)
{
	struct wirenic_config *old = rtnl_dereference(wn->config);
	struct wirenic_config *config = kmemdup(old, sizeof(*old), GFP_KERNEL_ACCOUNT);
	const struct wirenic_judge judge = { wn, config, extack };
	int err;

	if (!config)
		return -ENOMEM;
	wirenic_config_update(config, change);
	err = wirenic_check_state(&judge, change) ?:
	      wirenic_set_geometry_for(wn, &config->settings);
	if (err)
		goto err_free;
	err = wirenic_ptp_apply(wn, &config->settings);
	if (err)
		goto err_geometry;

	rcu_assign_pointer(wn->config, config);
	wirenic_follow_settings(wn, &old->settings, change);
	kfree_rcu(old, rcu);
	return 0;

err_geometry:
	wirenic_set_geometry_for(wn, &old->settings);
err_free:
	kfree(config);
	return err;
}
