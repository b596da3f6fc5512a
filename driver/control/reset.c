// SPDX-License-Identifier: GPL-2.0
/*
 * Resets. wirenic can make any change under traffic and lose nothing, but most NICs have to be
 * restarted for some. The reset-on setting names those changes, and this file then takes away the
 * carrier and drops what is in flight.
 */
#include "control/control.h"
#include "core/event.h"

static void wirenic_reset_worker(struct work_struct *work);

/*
 * The ends that wait for their carrier, with the earliest first. RTNL protects the list. One work
 * serves them all, so that ndo_stop need not wait for it, and it can take its turn for RTNL.
 */
static LIST_HEAD(reset_list);
static DECLARE_DELAYED_WORK(reset_work, wirenic_reset_worker);

static void wirenic_reset_reconnect(struct wirenic *wn)
{
	wirenic_cable_connect(wn);
	wirenic_update_carrier(wn);
}

/* For an end that goes down, or fails to come up. */
void wirenic_reset_cancel(struct wirenic *wn)
{
	list_del_init(&wn->resetting);
}

/* Gives the carrier back, if a reset has taken it. */
static void wirenic_reset_end(struct wirenic *wn)
{
	if (list_empty(&wn->resetting))
		return;
	wirenic_reset_cancel(wn);
	wirenic_reset_reconnect(wn);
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

static void wirenic_reset_schedule_work(void)
{
	const struct wirenic *first = list_first_entry_or_null(&reset_list, struct wirenic,
							       resetting);

	if (first)
		mod_delayed_work(system_long_wq, &reset_work,
				 max_t(long, first->reset_until - jiffies, 0));
}

static void wirenic_reset_worker(struct work_struct *work)
{
	struct wirenic *wn, *next;

	rtnl_lock();
	list_for_each_entry_safe(wn, next, &reset_list, resetting) {
		if (time_before(jiffies, wn->reset_until))
			break;
		wirenic_reset_end(wn);
	}
	wirenic_reset_schedule_work();
	rtnl_unlock();
}

/* Keeps the end from being ready for reset-msecs from now. */
static void wirenic_reset_begin(struct wirenic *wn)
{
	struct list_head *earlier;

	wirenic_reset_cancel(wn);
	wn->reset_until = jiffies + msecs_to_jiffies(wirenic_settings(wn)->reset_msecs);
	list_for_each_prev(earlier, &reset_list)
		if (time_before_eq(list_entry(earlier, struct wirenic, resetting)->reset_until,
				   wn->reset_until))
			break;
	list_add(&wn->resetting, earlier);
	wirenic_reset_schedule_work();
}

/*
 * Call this before an end goes up. A real link is up long before a test starts, whereas a virtual
 * one is brought up by the test's own set-up. So the first time costs nothing.
 */
void wirenic_reset_before_up(struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (wn->has_been_up && settings->reset_on & WIRENIC_RESET_UP && settings->reset_msecs)
		wirenic_reset_begin(wn);
	wn->has_been_up = true;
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
	/* This comes first, because losing the carrier ends a pause and lets its packets go. */
	wirenic_cable_disconnect(wn);
	if (settings->reset_msecs) {
		wirenic_reset_begin(wn);
		wirenic_update_carrier(wn);
	} else {
		wirenic_set_carrier(wn, false);
		wirenic_reset_reconnect(wn);
	}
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

/* All links are gone by now, so the work does not schedule itself again. */
void wirenic_reset_exit(void)
{
	cancel_delayed_work_sync(&reset_work);
}
