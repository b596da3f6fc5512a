// SPDX-License-Identifier: GPL-2.0
/* A pair has a carrier while both ends are up, and an uplink while its lower device has. */
#include "control/control.h"
#include "control/mac.h"
#include "uplink/uplink.h"

static void set_carrier(struct wirenic *wn, bool on)
{
	if (on) {
		netif_carrier_on(wn->dev);
	} else {
		netif_carrier_off(wn->dev);
		wirenic_end_pause(wn);
	}
}

void wirenic_update_carrier(struct wirenic *wn)
{
	struct wirenic *peer = rtnl_dereference(wn->peer);
	bool on = peer && rtnl_dereference(wn->ingress) && rtnl_dereference(peer->ingress);

	if (wn->lower)
		wirenic_uplink_update_carrier(wn);
	else
		set_carrier(wn, on);
	if (peer)
		set_carrier(peer, on);
}

/* ethtool -r. There is nothing to negotiate, but both ends lose the link for a moment. */
int wirenic_restart_link(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic *peer = rtnl_dereference(wn->peer);

	if (!netif_running(dev))
		return -ENETDOWN;
	set_carrier(wn, false);
	if (peer)
		set_carrier(peer, false);
	wirenic_update_carrier(wn);
	return 0;
}
