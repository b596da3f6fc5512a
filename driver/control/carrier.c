// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the carrier up to date. A pair has a carrier while both ends are up, and an uplink while
 * its lower device has one, unless an end is being reset.
 */
#include "control/control.h"
#include "control/mac.h"
#include "uplink/uplink.h"

void wirenic_set_carrier(struct wirenic *wn, bool on)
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
	bool on = peer && wirenic_is_ready(wn) && wirenic_is_ready(peer);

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
	int err;

	err = wirenic_check_lacks(wn, WIRENIC_LACKS_RESTART, NULL) ?:
	      wirenic_check_refuses(wn, WIRENIC_REFUSES_RESTART_WHILE_DOWN, NULL);
	if (err)
		return err;
	if (wirenic_settings(wn)->reset_on & WIRENIC_RESET_RESTART) {
		wirenic_reset_after(wn, WIRENIC_RESET_RESTART);
		return 0;
	}

	if (!netif_running(dev))
		return -ENETDOWN;
	wirenic_set_carrier(wn, false);
	if (peer)
		wirenic_set_carrier(peer, false);
	wirenic_update_carrier(wn);
	return 0;
}
