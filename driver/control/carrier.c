// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the carrier up to date. A pair has a carrier while both ends are up, and an uplink while
 * its lower device has one, unless an end is being reset.
 */
#include "control/control.h"
#include "core/pause.h"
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
