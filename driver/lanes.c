// SPDX-License-Identifier: GPL-2.0
/*
 * Making and replacing an end's lanes. New ones are complete before the old
 * ones are touched, so a change that fails changes nothing.
 *
 * A NAPI's settings can be changed under the instance lock alone, which the core
 * does not expect of a disabled one. So the lock is held for as long as any is.
 */
#include <linux/delay.h>

#include "buffer.h"
#include "lanes.h"
#include "reclaim.h"
#include "rss.h"

/* A lane that is out of memory must not hold RTNL for long. */
#define DRAIN_TIME	(2 * HZ)

/* Both directions; a pair has no egress. */
struct lane_sets {
	struct wirenic_lanes *ingress;
	struct wirenic_lanes *egress;
};

static int register_xdp(struct wirenic_lane *lane)
{
	int err;

	err = __xdp_rxq_info_reg(&lane->xdp_rxq, lane->owner->dev, lane->index, lane->napi.napi_id,
				 PAGE_SIZE);
	return err ?: xdp_rxq_info_reg_mem_model(&lane->xdp_rxq, MEM_TYPE_PAGE_POOL, lane->pool);
}

static void free_lane(struct wirenic_lane *lane)
{
	if (xdp_rxq_info_is_reg(&lane->xdp_rxq))
		xdp_rxq_info_unreg(&lane->xdp_rxq);
	wirenic_buffers_free(lane);
	__netif_napi_del_locked(&lane->napi);
	kfree_rcu(lane, rcu);
}

static void free_lanes(struct wirenic_lanes *lanes)
{
	unsigned int i;

	for (i = 0; lanes && i < lanes->count; i++)
		wirenic_reclaim_remove(lanes->lane[i]);
	for (i = 0; lanes && i < lanes->count; i++)
		free_lane(lanes->lane[i]);
	kfree(lanes);
}

static struct wirenic_lane *alloc_lane(struct wirenic *wn, const struct wirenic_geometry *geometry,
				       unsigned int index, bool egress)
{
	struct wirenic_lane *lane = kzalloc(sizeof(*lane), GFP_KERNEL_ACCOUNT);
	int err;

	if (!lane)
		return ERR_PTR(-ENOMEM);

	lane->owner = wn;
	/* Ends are closed together before either is freed, so this cannot dangle. */
	lane->sender = egress ? wn : rtnl_dereference(wn->peer);
	lane->stats = egress ? NULL : &wn->rx_stats[index];
	lane->index = index;
	lane->ring = geometry->rx_ring;
	lane->xdp = geometry->xdp && !egress;
	lane->max_frame = geometry->mtu + ETH_HLEN + (egress ? 3 : 2) * VLAN_HLEN;
	hrtimer_setup(&lane->timer, wirenic_lane_timeout, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	/* The core keeps one NAPI's ID and settings for each queue. */
	if (egress)
		netif_napi_add_locked(wn->dev, &lane->napi, wirenic_lane_poll);
	else
		netif_napi_add_config_locked(wn->dev, &lane->napi, wirenic_lane_poll, index);

	err = wirenic_buffers_alloc(lane);
	if (!err && lane->xdp)
		err = register_xdp(lane);
	err = err ?: wirenic_reclaim_add(lane);
	if (err) {
		free_lane(lane);
		return ERR_PTR(err);
	}
	return lane;
}

static int alloc_lanes(struct wirenic *wn, const struct wirenic_geometry *geometry, bool egress,
		       struct wirenic_lanes **result)
{
	struct wirenic_lanes *lanes;

	lanes = kzalloc(struct_size(lanes, lane, geometry->channels), GFP_KERNEL_ACCOUNT);
	if (!lanes)
		return -ENOMEM;

	*result = lanes;
	while (lanes->count < geometry->channels) {
		struct wirenic_lane *lane = alloc_lane(wn, geometry, lanes->count, egress);

		if (IS_ERR(lane))
			return PTR_ERR(lane);
		lanes->lane[lanes->count++] = lane;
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

static void name_napi(struct wirenic_lane *lane, struct napi_struct *napi)
{
	struct net_device *dev = lane->owner->dev;

	/* In a pair, one poll receives here and completes the peer's packets. */
	if (wirenic_lane_is_egress(lane))
		netif_queue_set_napi(dev, lane->index, NETDEV_QUEUE_TYPE_TX, napi);
	else
		netif_queue_set_napi(dev, lane->index, NETDEV_QUEUE_TYPE_RX, napi);
}

static void start_lanes(struct wirenic_lanes *lanes)
{
	unsigned int i;

	for (i = 0; lanes && i < lanes->count; i++) {
		struct wirenic_lane *lane = lanes->lane[i];

		lane->started = true;
		napi_enable_locked(&lane->napi);
		name_napi(lane, &lane->napi);
		/* It may have been rung while it was disabled. */
		wirenic_lane_kick(lane);
	}
}

/* Only a stopped lane can be seen to be idle. */
static void drain_and_disable(struct wirenic_lane *lane, unsigned long deadline)
{
	napi_disable_locked(&lane->napi);
	while (!wirenic_lane_is_idle(lane) && time_before(jiffies, deadline)) {
		napi_enable_locked(&lane->napi);
		wirenic_lane_kick(lane);
		usleep_range(500, 1000);
		napi_disable_locked(&lane->napi);
	}
}

static void stop_lanes(struct wirenic_lanes *lanes, unsigned long deadline)
{
	unsigned int i;

	for (i = 0; lanes && i < lanes->count; i++) {
		struct wirenic_lane *lane = lanes->lane[i];

		name_napi(lane, NULL);
		drain_and_disable(lane, deadline);
		hrtimer_cancel(&lane->timer);
		wirenic_lane_flush(lane);
	}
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

static int change(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	unsigned int most = max(geometry->channels, wn->geometry.channels);
	bool up = rtnl_dereference(wn->ingress);
	struct lane_sets sets = {};
	int err;

	if (up) {
		err = alloc_sets(wn, geometry, &sets);
		if (err)
			return err;
	}

	/* The stack warns of a packet from a queue that it does not count. Only adding can fail. */
	err = netif_set_real_num_queues(wn->dev, most, most);
	if (err) {
		free_sets(sets);
		return err;
	}

	wn->geometry = *geometry;
	if (up)
		replace_sets(wn, sets);
	if (geometry->channels < most) {
		/* For what RPS has queued */
		if (up)
			synchronize_net();
		netif_set_real_num_queues(wn->dev, geometry->channels, geometry->channels);
	}
	wirenic_rss_spread(wn);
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
