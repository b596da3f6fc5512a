// SPDX-License-Identifier: GPL-2.0
/*
 * Resets. wirenic can make any change under traffic and lose nothing, but most NICs have to be
 * restarted for some. The reset-on setting names those changes, and this file then takes away the
 * carrier and drops what is in flight.
 */
#include "control/control.h"
#include "core/event.h"

/* Gives the carrier back, if a reset has taken it. */
static void wirenic_reset_end(struct wirenic *wn)
{
	if (!wn->resetting)
		return;
	wn->resetting = false;
	cancel_delayed_work(&wn->reset_work);
	wirenic_cable_connect(wn);
	wirenic_update_carrier(wn);
}

/*
 * A new profile is another NIC. It need not wait for the last one's reset, and unless the end is up
 * now, it has never been up.
 */
void wirenic_reset_start_afresh(struct wirenic *wn)
{
	wn->has_been_up = netif_running(wn->dev);
	wirenic_reset_end(wn);
}

/* ndo_stop waits for this work while it holds RTNL, so the work must not wait for RTNL. */
static void wirenic_reset_worker(struct work_struct *work)
{
	struct wirenic *wn = container_of(to_delayed_work(work), struct wirenic, reset_work);

	if (!rtnl_trylock()) {
		queue_delayed_work(system_long_wq, &wn->reset_work, 1);
		return;
	}
	/* Another reset may have begun while this work was already running. */
	if (!delayed_work_pending(&wn->reset_work))
		wirenic_reset_end(wn);
	rtnl_unlock();
}

void wirenic_reset_init(struct wirenic *wn)
{
	INIT_DELAYED_WORK(&wn->reset_work, wirenic_reset_worker);
}

static void wirenic_reset_start_timer(struct wirenic *wn)
{
	mod_delayed_work(system_long_wq, &wn->reset_work,
			 msecs_to_jiffies(wirenic_settings(wn)->reset_msecs));
}

/*
 * Call this before an end goes up. A real link is up long before a test starts, whereas a virtual
 * one is brought up by the test's own set-up. So the first time costs nothing.
 */
void wirenic_reset_before_up(struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	wn->resetting = wn->has_been_up && settings->reset_on & WIRENIC_RESET_UP &&
			settings->reset_msecs;
	wn->has_been_up = true;
	if (wn->resetting)
		wirenic_reset_start_timer(wn);
}

/* For an end that goes down, or fails to come up. */
void wirenic_reset_cancel(struct wirenic *wn)
{
	cancel_delayed_work_sync(&wn->reset_work);
	wn->resetting = false;
}

/*
 * Call this after a change, which is a set of enum wirenic_reset_on. With reset-msecs 0, only the
 * driver restarts: the carrier is back when the request returns, and the peer keeps its own.
 */
void wirenic_reset_after(struct wirenic *wn, u32 changes)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (!(settings->reset_on & changes) || !rtnl_dereference(wn->ingress))
		return;

	wirenic_count_event(wn, WIRENIC_RESETS);
	wn->resetting = true;
	if (settings->reset_msecs)
		wirenic_update_carrier(wn);
	else
		netif_carrier_off(wn->dev);
	wirenic_cable_disconnect(wn);

	if (settings->reset_msecs)
		wirenic_reset_start_timer(wn);
	else
		wirenic_reset_end(wn);
}
