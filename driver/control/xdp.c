// SPDX-License-Identifier: GPL-2.0
/* Attaching XDP programs. */
#include "control/control.h"
#include "core/pool.h"

bool wirenic_xdp_allows_mtu(const struct bpf_prog *prog, unsigned int mtu)
{
	return !prog || prog->aux->xdp_has_frags ||
	       mtu + ETH_HLEN + 2 * VLAN_HLEN <= WIRENIC_XDP_MAX_FRAME;
}

static int set_prog(struct wirenic *wn, struct bpf_prog *prog, struct netlink_ext_ack *extack)
{
	struct wirenic_geometry geometry = wn->geometry;
	struct bpf_prog *old;

	if (!wirenic_xdp_allows_mtu(prog, geometry.mtu)) {
		NL_SET_ERR_MSG_MOD(extack,
				   "the MTU is too large for a program without frags support");
		return -EOPNOTSUPP;
	}

	/* Only lanes that were built for XDP run the program. */
	old = rcu_replace_pointer(wn->xdp_prog, prog, lockdep_rtnl_is_held());
	geometry.xdp = prog;
	/* They also work without one, so detaching cannot fail. */
	if (geometry.xdp != wn->geometry.xdp && wirenic_lanes_change(wn, &geometry) && prog) {
		RCU_INIT_POINTER(wn->xdp_prog, NULL);
		NL_SET_ERR_MSG_MOD(extack, "no memory for XDP's receive buffers");
		return -ENOMEM;
	}

	if (old)
		bpf_prog_put(old);
	return 0;
}

int wirenic_bpf(struct net_device *dev, struct netdev_bpf *bpf)
{
	if (bpf->command != XDP_SETUP_PROG)
		return -EOPNOTSUPP;
	return set_prog(netdev_priv(dev), bpf->prog, bpf->extack);
}
