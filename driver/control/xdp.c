// SPDX-License-Identifier: GPL-2.0
/*
 * Attaches XDP programs, and decides when to refuse one. The xdp-* settings imitate the limits that
 * real drivers impose.
 */
#include "control/control.h"
#include "rx/hints.h"
#include "tx/xsk.h"

static unsigned int wirenic_xdp_max_mtu(const struct wirenic_settings *settings)
{
	unsigned int own = WIRENIC_PAGE_MAX_FRAME - ETH_HLEN - 2 * VLAN_HLEN;

	/*
	 * xdp-max-mtu may exceed our own limit by up to half of XDP's headroom, which a long frame
	 * then uses. If skb_shared_info is large, even that can be less than the setting asks for.
	 */
	return min(settings->xdp_max_mtu ?: own, own + XDP_PACKET_HEADROOM / 2);
}

/* Returns the reason why @prog may not run with @mtu, or NULL if it may. */
const char *wirenic_xdp_refuses_mtu(const struct wirenic *wn, const struct bpf_prog *prog,
				    unsigned int mtu)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (!prog || mtu <= wirenic_xdp_max_mtu(settings))
		return NULL;
	if (settings->xdp_single_buffer)
		return KBUILD_MODNAME ": the MTU is too large for XDP under xdp-single-buffer";
	if (!prog->aux->xdp_has_frags)
		return KBUILD_MODNAME ": the MTU is too large for a program without frags support";
	return NULL;
}

/*
 * Likewise for @channels. xdp-half-queues imitates the drivers that need a transmit queue for XDP
 * beside each of the stack's.
 */
const char *wirenic_xdp_refuses_channels(const struct wirenic *wn, const struct bpf_prog *prog,
					 unsigned int channels)
{
	/*
	 * A veth has one queue for each CPU. Assume two at least, or on one CPU XDP could never
	 * attach.
	 */
	unsigned int available =
		max(wirenic_max_channels(wn->dev), wirenic_is_veth(wn->dev) ? 2U : 1U);

	if (prog && wirenic_settings(wn)->xdp_half_queues && 2 * channels > available)
		return KBUILD_MODNAME ": under xdp-half-queues, XDP needs half of the queues free";
	return NULL;
}

static int wirenic_xdp_set_prog(struct wirenic *wn, struct bpf_prog *prog,
				struct netlink_ext_ack *extack)
{
	struct wirenic_geometry geometry = wn->geometry;
	struct bpf_prog *old;
	const char *refusal;
	int err;

	refusal = wirenic_xdp_refuses_mtu(wn, prog, wn->dev->mtu) ?:
		  wirenic_xdp_refuses_channels(wn, prog, geometry.channels);
	if (refusal) {
		if (extack)
			extack->_msg = refusal;
		return -EOPNOTSUPP;
	}

	/*
	 * Pools for XDP also work without a program, so they are kept, and detaching cannot fail.
	 */
	geometry.xdp = true;
	err = prog && !wn->geometry.xdp ? wirenic_lanes_change(wn, &geometry) : 0;
	if (err) {
		NL_SET_ERR_MSG_MOD(extack, "XDP's receive buffers could not be allocated");
		return err;
	}

	old = rcu_replace_pointer(wn->xdp_prog, prog, lockdep_rtnl_is_held());
	if (old)
		bpf_prog_put(old);
	return 0;
}

int wirenic_bpf(struct net_device *dev, struct netdev_bpf *bpf)
{
	struct wirenic *wn = netdev_priv(dev);

	if (bpf->command == XDP_SETUP_PROG)
		return wirenic_xdp_set_prog(wn, bpf->prog, bpf->extack);
	if (bpf->command != XDP_SETUP_XSK_POOL)
		return -EOPNOTSUPP;
	if (bpf->xsk.pool)
		return wirenic_xsk_bind(wn, bpf->xsk.pool, bpf->xsk.queue_id);
	wirenic_xsk_unbind(wn, bpf->xsk.queue_id);
	return 0;
}

void wirenic_xdp_setup(struct net_device *dev)
{
#ifdef HAVE_XDP_FEATURES
	dev->xdp_features = NETDEV_XDP_ACT_BASIC | NETDEV_XDP_ACT_REDIRECT |
			    NETDEV_XDP_ACT_RX_SG | NETDEV_XDP_ACT_NDO_XMIT |
			    NETDEV_XDP_ACT_NDO_XMIT_SG;
	if (IS_ENABLED(CONFIG_XDP_SOCKETS) && wirenic_dma_usable())
		dev->xdp_features |= NETDEV_XDP_ACT_XSK_ZEROCOPY;
#endif
#ifdef HAVE_XDP_HINTS
	dev->xdp_metadata_ops = &wirenic_xdp_metadata_ops;
#endif
#ifdef HAVE_XSK_MULTI_BUFFER
	dev->xdp_zc_max_segs = WIRENIC_XSK_MAX_DESCS;
#endif
#ifdef HAVE_XSK_TX_METADATA
	dev->xsk_tx_metadata_ops = &wirenic_xsk_metadata_ops;
#endif
}
