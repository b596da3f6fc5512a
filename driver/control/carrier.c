// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the carrier up to date. A pair has a carrier while both ends are up, and an uplink while
 * its lower device has one.
 */
#include "control/control.h"
#include "control/mac.h"
#include "uplink/uplink.h"

static void wirenic_set_carrier(struct wirenic *wn, bool on)
{
	if (on) {
		netif_carrier_on(wn->dev);
	} else {
		netif_carrier_off(wn->dev);
		wirenic_cancel_pause(wn);
	}
}

void wirenic_update_carrier(struct wirenic *wn)
{
	struct wirenic *peer = rtnl_dereference(wn->peer);
	bool on = peer && rtnl_dereference(wn->ingress) && rtnl_dereference(peer->ingress);

	if (wn->lower)
		wirenic_uplink_update_carrier(wn);
	else
		wirenic_set_carrier(wn, on);
	if (peer)
		wirenic_set_carrier(peer, on);
}

/* ethtool -r. There is nothing to negotiate, but both ends lose the carrier for a moment. */
int wirenic_restart_link(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic *peer = rtnl_dereference(wn->peer);

	if (!netif_running(dev))
		return -ENETDOWN;
	wirenic_set_carrier(wn, false);
	if (peer)
		wirenic_set_carrier(peer, false);
	wirenic_update_carrier(wn);
	return 0;
}
