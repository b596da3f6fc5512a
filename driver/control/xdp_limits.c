// SPDX-License-Identifier: GPL-2.0
/*
 * Decides when to refuse an XDP program, and advertises what XDP can do on an end. The xdp-*
 * settings imitate the limits that real drivers impose.
 */
#include "control/control.h"
#include "core/xdp.h"
#include "rx/hints.h"
#include "tx/xsk.h"

static int wirenic_xdp_errno(const struct wirenic_settings *settings)
{
	return settings->xdp_errno == WIRENIC_XDP_EINVAL ? -EINVAL : -EOPNOTSUPP;
}

static int wirenic_xdp_check_mtu(const struct wirenic_judge *judge, const struct bpf_prog *prog,
				 unsigned int mtu, int err)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	unsigned int most = wirenic_xdp_single_buffer_mtu(settings);

	if (mtu <= most || wirenic_xdp_takes_frags(settings, prog))
		return 0;
	if (settings->xdp_single_buffer)
		return wirenic_forbid(judge, err, "xdp-single-buffer limits XDP to MTU %u", most);
	return wirenic_forbid(judge, err, "a program without frags support is limited to MTU %u",
			      most);
}

/* Checks a change of the MTU against the program that is attached. */
int wirenic_xdp_check_new_mtu(struct wirenic *wn, unsigned int mtu)
{
	const struct wirenic_judge judge = wirenic_judge(wn, NULL);
	const struct bpf_prog *prog = rtnl_dereference(wn->xdp_prog);
	u32 rule = judge.config->settings.xdp_mtu_change;

	if (!prog || rule == WIRENIC_XDP_MTU_UNCHECKED)
		return 0;
	return wirenic_xdp_check_mtu(&judge, prog, mtu,
				     rule == WIRENIC_XDP_MTU_EOPNOTSUPP ? -EOPNOTSUPP : -EINVAL);
}

/* xdp-half-queues imitates the drivers that need a transmit queue for XDP beside each other one. */
static bool wirenic_xdp_has_queues(const struct wirenic *wn,
				   const struct wirenic_settings *settings,
				   const struct wirenic_geometry *geometry)
{
	unsigned int available = wirenic_limit_queues(settings, wirenic_max_channels(wn->dev));

	if (!settings->xdp_half_queues)
		return true;
	return wirenic_num_tx_queues(geometry) == geometry->channels &&
	       2 * geometry->channels <= available;
}

int wirenic_xdp_check_queues(const struct wirenic_judge *judge,
			     const struct wirenic_geometry *geometry)
{
	if (wirenic_xdp_has_queues(judge->wn, &judge->config->settings, geometry))
		return 0;
	return wirenic_forbid(judge, -EINVAL, "xdp-half-queues needs half of the queues free");
}

static bool wirenic_xdp_minds_merging(const struct wirenic_settings *settings,
				      netdev_features_t features)
{
	return settings->xdp_merging == WIRENIC_XDP_MERGING_REFUSED &&
	       features & WIRENIC_MERGING_FEATURES;
}

/* Checks the rules that hold for a program and for a zero-copy socket alike. */
int wirenic_xdp_check_device(const struct wirenic_judge *judge, netdev_features_t features)
{
	const struct wirenic_settings *settings = &judge->config->settings;

	if (settings->xdp_lacks & WIRENIC_XDP_LACKS_NATIVE)
		return wirenic_forbid(judge, -EOPNOTSUPP, "xdp-lacks allows no native XDP");
	if (wirenic_xdp_minds_merging(settings, features))
		return wirenic_forbid(judge, wirenic_xdp_errno(settings),
				      "xdp-merging refuses XDP beside %s",
				      features & NETIF_F_LRO ? "LRO" : "rx-gro-hw");
	return wirenic_xdp_check_queues(judge, &judge->wn->geometry);
}

int wirenic_xdp_check_prog(struct wirenic *wn, const struct bpf_prog *prog,
			   struct netlink_ext_ack *extack)
{
	const struct wirenic_judge judge = wirenic_judge(wn, extack);

	return wirenic_xdp_check_mtu(&judge, prog, wn->dev->mtu,
				     wirenic_xdp_errno(&judge.config->settings)) ?:
	       wirenic_xdp_check_device(&judge, wn->dev->features);
}

/*
 * Under xdp-mtu-change the MTU may already be too large for the program, and the lanes then drop
 * what it cannot take. So only a limit that is new, and is not the default, forbids that.
 */
static bool wirenic_xdp_has_new_mtu_limit(const struct wirenic_settings *settings,
					  const struct wirenic_settings *old)
{
	return (settings->xdp_max_mtu || settings->xdp_single_buffer) &&
	       (settings->xdp_max_mtu != old->xdp_max_mtu ||
		settings->xdp_single_buffer != old->xdp_single_buffer);
}

/* Checks the programs and sockets that an end has against new settings and @features. */
int wirenic_xdp_check_state(const struct wirenic_judge *judge, netdev_features_t features)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	struct wirenic *wn = judge->wn;
	const struct wirenic_settings *old = wirenic_settings(wn);
	const struct bpf_prog *prog = rtnl_dereference(wn->xdp_prog);
	int err;

	/*
	 * The core works out a BPF link's mode anew when it detaches the link, by whether there is
	 * an ndo_bpf. If that has changed, it warns and keeps a pointer to the freed link.
	 */
	if ((settings->xdp_lacks ^ old->xdp_lacks) & WIRENIC_XDP_LACKS_NATIVE &&
	    wn->dev->xdp_state[XDP_MODE_SKB].link)
		return wirenic_forbid(judge, -EBUSY, "a generic XDP link keeps xdp-lacks as it is");
	if (wirenic_has_xsk(wn) &&
	    settings->xdp_lacks & (WIRENIC_XDP_LACKS_NATIVE | WIRENIC_XDP_LACKS_ZERO_COPY))
		return wirenic_forbid(judge, -EBUSY, "xdp-lacks allows no zero-copy socket");
	if (!prog)
		return 0;

	err = wirenic_xdp_check_device(judge, features);
	if (err || !wirenic_xdp_has_new_mtu_limit(settings, old))
		return err;
	return wirenic_xdp_check_mtu(judge, prog, wn->dev->mtu, wirenic_xdp_errno(settings));
}

#ifdef HAVE_XDP_FEATURES
static xdp_features_t wirenic_xdp_features(const struct wirenic *wn, netdev_features_t features)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	xdp_features_t offered = NETDEV_XDP_ACT_BASIC | NETDEV_XDP_ACT_REDIRECT;
	u32 lacks = settings->xdp_lacks;

	if (lacks & WIRENIC_XDP_LACKS_NATIVE ||
	    (settings->xdp_hides && (wirenic_xdp_minds_merging(settings, features) ||
				     !wirenic_xdp_has_queues(wn, settings, &wn->geometry))))
		return 0;
	if (!settings->xdp_single_buffer)
		offered |= NETDEV_XDP_ACT_RX_SG;
	if (IS_ENABLED(CONFIG_XDP_SOCKETS) && wirenic_dma_usable() &&
	    !(lacks & WIRENIC_XDP_LACKS_ZERO_COPY))
		offered |= NETDEV_XDP_ACT_XSK_ZEROCOPY;
	if (!wirenic_takes_redirects(wn))
		return offered;
	offered |= NETDEV_XDP_ACT_NDO_XMIT;
	if (!(lacks & WIRENIC_XDP_LACKS_REDIRECT_FRAGS))
		offered |= NETDEV_XDP_ACT_NDO_XMIT_SG;
	return offered;
}
#endif

/* The core lists a hint if the operation for it exists, so each end has tables of its own. */
static void wirenic_xdp_advertise_metadata(struct wirenic *wn, u32 lacks)
{
#ifdef HAVE_XDP_HINTS
	wirenic_hints_offer(&wn->xdp_metadata_ops, lacks);
	wn->dev->xdp_metadata_ops = &wn->xdp_metadata_ops;
#endif
#ifdef HAVE_XSK_TX_METADATA
	wirenic_xsk_offer_metadata(&wn->xsk_metadata_ops, lacks);
	wn->dev->xsk_tx_metadata_ops = &wn->xsk_metadata_ops;
#endif
}

/* Call this after a change to the settings, the queues or the program, or to @features. */
void wirenic_xdp_advertise(struct wirenic *wn, netdev_features_t features)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	const struct bpf_prog *prog = rtnl_dereference(wn->xdp_prog);
	struct net_device *dev = wn->dev;
	u32 lacks = settings->xdp_lacks;

	dev->max_mtu = settings->max_mtu;
	if (prog && settings->xdp_mtu_change == WIRENIC_XDP_MTU_CAPPED &&
	    !wirenic_xdp_takes_frags(settings, prog))
		dev->max_mtu = min(dev->max_mtu, wirenic_xdp_single_buffer_mtu(settings));

	if (lacks & WIRENIC_XDP_LACKS_NATIVE)
		lacks = U32_MAX;
	if (lacks & WIRENIC_XDP_LACKS_ZERO_COPY)
		lacks |= WIRENIC_XDP_LACKS_XSK_CHECKSUM | WIRENIC_XDP_LACKS_XSK_TIMESTAMP;
	wirenic_xdp_advertise_metadata(wn, lacks);
#ifdef HAVE_XSK_MULTI_BUFFER
	dev->xdp_zc_max_segs = lacks & WIRENIC_XDP_LACKS_ZERO_COPY ? 1 : settings->xsk_max_segs;
#endif
#ifdef HAVE_XDP_FEATURES
	xdp_set_features_flag(dev, wirenic_xdp_features(wn, features));
#endif
}

void wirenic_xdp_follow_settings(struct wirenic *wn, const struct wirenic_settings *old)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	u32 was_offered = netdev_xdp_features(wn->dev);

	wirenic_xdp_advertise(wn, wn->dev->features);
	/* The core notifies only if xdp_features change, but its message has the hints too. */
	if (netdev_xdp_features(wn->dev) == was_offered &&
	    (settings->xdp_lacks != old->xdp_lacks || settings->xsk_max_segs != old->xsk_max_segs))
		netdev_xdp_features_change(wn->dev);
}
