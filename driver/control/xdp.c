// SPDX-License-Identifier: GPL-2.0
/* ndo_bpf: attaches XDP programs, and the buffer pools of zero-copy sockets. */
#include <linux/bpf.h>

#include "control/control.h"

/* Makes the rest of the end follow a program that has been attached, replaced or detached. */
static void wirenic_xdp_changed(struct wirenic *wn, bool had_prog, bool has_prog)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (wn->dev->reg_state != NETREG_REGISTERED || (!had_prog && !has_prog))
		return;
	if (settings->xdp_merging && (has_prog || settings->xdp_restores_merging))
		wirenic_features_update(wn);
	wirenic_xdp_advertise(wn, wn->dev->features);
	wirenic_reset_after(wn, had_prog && has_prog ? WIRENIC_RESET_XDP_REPLACE :
						       WIRENIC_RESET_XDP);
}

static int wirenic_xdp_prepare(struct wirenic *wn, const struct bpf_prog *prog,
			       struct netlink_ext_ack *extack)
{
	struct wirenic_geometry geometry = wn->geometry;
	int err;

	err = wirenic_xdp_check_prog(wn, prog, extack);
	if (err || geometry.xdp)
		return err;

	/*
	 * Pools for XDP also work without a program, so they are kept, and detaching cannot fail.
	 */
	geometry.xdp = true;
	err = wirenic_lanes_change(wn, &geometry);
	if (err)
		NL_SET_ERR_MSG_MOD(extack, "XDP's receive buffers could not be allocated");
	return err;
}

static int wirenic_xdp_set_prog(struct wirenic *wn, struct bpf_prog *prog,
				struct netlink_ext_ack *extack)
{
	int err = prog ? wirenic_xdp_prepare(wn, prog, extack) : 0;
	struct bpf_prog *old;

	if (err)
		return err;
	old = rcu_replace_pointer(wn->xdp_prog, prog, lockdep_rtnl_is_held());
	wirenic_xdp_changed(wn, old, prog);
	if (old)
		bpf_prog_put(old);
	return 0;
}

static int wirenic_xdp_set_pool(struct wirenic *wn, struct xsk_buff_pool *pool, unsigned int index)
{
	int err = 0;

	if (pool)
		err = wirenic_xsk_bind(wn, pool, index);
	else
		wirenic_xsk_unbind(wn, index);
	if (!err && rtnl_dereference(wn->xdp_prog))
		wirenic_reset_after(wn, WIRENIC_RESET_XSK);
	return err;
}

int wirenic_bpf(struct net_device *dev, struct netdev_bpf *bpf)
{
	struct wirenic *wn = netdev_priv(dev);

	if (bpf->command == XDP_SETUP_PROG)
		return wirenic_xdp_set_prog(wn, bpf->prog, bpf->extack);
	if (bpf->command == XDP_SETUP_XSK_POOL)
		return wirenic_xdp_set_pool(wn, bpf->xsk.pool, bpf->xsk.queue_id);
	return -EOPNOTSUPP;
}
