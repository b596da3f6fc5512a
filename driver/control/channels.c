// SPDX-License-Identifier: GPL-2.0
/*
 * Making and replacing an end's lanes. New ones are complete before the old
 * ones are touched, so a change that fails changes nothing.
 *
 * A NAPI's settings can be changed under the instance lock alone, which the core
 * does not expect of a disabled one. So the lock is held for as long as any is.
 */
#include "control/control.h"
#include "control/steering.h"
#include "lane/lane.h"

/* A lane that is out of memory must not hold RTNL for long. */
#define DRAIN_TIME	(2 * HZ)

/* Both directions; a pair has no egress. */
struct lane_sets {
	struct wirenic_inboxes *ingress;
	struct wirenic_inboxes *egress;
};

static void free_lanes(struct wirenic_inboxes *lanes)
{
	unsigned int i;

	for (i = 0; lanes && i < lanes->count; i++)
		wirenic_lane_free(wirenic_lane_of(lanes->inbox[i]));
	kfree(lanes);
}

static int alloc_lanes(struct wirenic *wn, const struct wirenic_geometry *geometry, bool egress,
		       struct wirenic_inboxes **result)
{
	struct wirenic_inboxes *lanes;

	lanes = kzalloc(struct_size(lanes, inbox, geometry->channels), GFP_KERNEL_ACCOUNT);
	if (!lanes)
		return -ENOMEM;

	*result = lanes;
	while (lanes->count < geometry->channels) {
		struct wirenic_lane *lane = wirenic_lane_create(wn, geometry, lanes->count, egress);

		if (IS_ERR(lane))
			return PTR_ERR(lane);
		lanes->inbox[lanes->count++] = &lane->inbox;
	}
	return 0;
}

static void free_sets(struct lane_sets sets)
{
	free_lanes(sets.ingress);
	free_lanes(sets.egress);
}

static int alloc_sets(struct wirenic *wn, const struct wirenic_geometry *geometry,
		      struct lane_sets *sets)
{
	int err = alloc_lanes(wn, geometry, false, &sets->ingress);

	if (!err && wn->lower)
		err = alloc_lanes(wn, geometry, true, &sets->egress);
	if (err)
		free_sets(*sets);
	return err;
}

static void start_lanes(struct wirenic_inboxes *lanes)
{
	unsigned int i;

	for (i = 0; lanes && i < lanes->count; i++)
		wirenic_lane_start(wirenic_lane_of(lanes->inbox[i]));
}

static void stop_lanes(struct wirenic_inboxes *lanes, unsigned long deadline)
{
	unsigned int i;

	for (i = 0; lanes && i < lanes->count; i++)
		wirenic_lane_stop(wirenic_lane_of(lanes->inbox[i]), deadline);
}

/*
 * Senders move to the new lanes at once, but these start only when the old ones
 * have run dry. So nothing is lost or reordered, and no sender has to stop.
 */
static void replace_sets(struct wirenic *wn, struct lane_sets sets)
{
	struct lane_sets old = {
		rcu_replace_pointer(wn->ingress, sets.ingress, lockdep_rtnl_is_held()),
		rcu_replace_pointer(wn->egress, sets.egress, lockdep_rtnl_is_held()),
	};
	unsigned long deadline;

	if (old.ingress)
		synchronize_net();
	deadline = jiffies + (sets.ingress ? DRAIN_TIME : 0);
	stop_lanes(old.ingress, deadline);
	stop_lanes(old.egress, deadline);
	free_sets(old);
	start_lanes(sets.ingress);
	start_lanes(sets.egress);
}

int wirenic_lanes_up(struct wirenic *wn)
{
	struct lane_sets sets = {};
	int err;

	netdev_lock(wn->dev);
	err = alloc_sets(wn, &wn->geometry, &sets);
	if (!err)
		replace_sets(wn, sets);
	netdev_unlock(wn->dev);
	return err;
}

void wirenic_lanes_down(struct wirenic *wn)
{
	netdev_lock(wn->dev);
	replace_sets(wn, (struct lane_sets){});
	netdev_unlock(wn->dev);
}

static unsigned int tx_queues(const struct wirenic_geometry *geometry)
{
	return geometry->tx_queues ?: geometry->channels;
}

static int change(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	unsigned int most_tx = max(tx_queues(geometry), tx_queues(&wn->geometry));
	unsigned int most_rx = max(geometry->channels, wn->geometry.channels);
	bool up = rtnl_dereference(wn->ingress);
	struct lane_sets sets = {};
	int err;

	if (up) {
		err = alloc_sets(wn, geometry, &sets);
		if (err)
			return err;
	}

	/* The stack warns of a packet from a queue that it does not count. Only adding can fail. */
	err = netif_set_real_num_queues(wn->dev, most_tx, most_rx);
	if (err) {
		free_sets(sets);
		return err;
	}

	wn->geometry = *geometry;
	if (up)
		replace_sets(wn, sets);
	if (geometry->channels < most_rx || tx_queues(geometry) < most_tx) {
		/* For what RPS has queued */
		if (up)
			synchronize_net();
		netif_set_real_num_queues(wn->dev, tx_queues(geometry), geometry->channels);
	}
	wirenic_rss_follow_channels(wn);
	return 0;
}

int wirenic_lanes_change(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	int err;

	netdev_lock(wn->dev);
	err = change(wn, geometry);
	netdev_unlock(wn->dev);
	return err;
}
