// SPDX-License-Identifier: GPL-2.0
/*
 * Allocates, changes and frees an end's transmit rings, lanes and page pools. Everything that a
 * change needs is allocated before anything is touched, so a change that fails has no effect. No
 * step waits for traffic.
 *
 * All of this runs under RTNL. User space can change a NAPI's settings under the netdev instance
 * lock alone, and the core does not expect to find the NAPI disabled then. So that lock is also
 * held for as long as any NAPI is disabled.
 */
#include "control/control.h"
#include "control/steering.h"
#include "core/reclaim.h"
#include "core/xdp.h"
#include "lane/lane.h"
#include "tx/ring.h"

/*
 * How many polls one change may spend on finishing the packets that lanes have partly sent. It is
 * enough for eight packets of the most frames. What is left after that is dropped.
 */
#define POLLS_PER_CHANGE	(8 * GSO_LIMIT_FRAMES / NAPI_POLL_WEIGHT)

/*
 * A prepared change to the lanes of one direction. Every end has ingress lanes, which deliver to
 * its stack. An uplink also has egress lanes, which deliver to its lower device.
 */
struct plan {
	struct wirenic_inboxes *inboxes; /* NULL for the egress of a pair's end, which has none */
	unsigned int old_count; /* lanes before the change */
	unsigned int count; /* lanes after it */
	unsigned int allocated; /* lanes that exist so far, including the old ones */
	struct wirenic_pool **pools; /* each lane's new pool; NULL where it keeps its own */
};

enum { INGRESS, EGRESS, DIRECTIONS };

static bool wirenic_needs_new_pools(const struct wirenic_geometry *old,
				    const struct wirenic_geometry *new)
{
	return old->rx_ring != new->rx_ring || old->dma != new->dma || old->large != new->large ||
	       old->xdp != new->xdp;
}

static int wirenic_plan_rings(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	/* The stack can still send on a queue that is about to be removed. */
	unsigned int count = max(wirenic_num_tx_queues(geometry), wn->dev->real_num_tx_queues);

	return wirenic_rings_alloc(&wn->tx, count, geometry->tx_ring) ?:
	       wirenic_rings_alloc(&wn->from_lower, wn->from_lower.ring_count, geometry->rx_ring);
}

static int wirenic_plan_lanes(struct wirenic *wn, struct plan *plan,
			      const struct wirenic_geometry *geometry)
{
	unsigned int i = wirenic_needs_new_pools(&wn->geometry, geometry) ? 0 : plan->old_count;

	plan->pools = kcalloc(plan->count, sizeof(*plan->pools), GFP_KERNEL);
	if (!plan->pools)
		return -ENOMEM;

	for (; plan->allocated < plan->count; plan->allocated++) {
		struct wirenic_lane *lane = wirenic_lane_alloc(wn, plan->inboxes, plan->allocated);

		if (!lane)
			return -ENOMEM;
		plan->inboxes->inbox[plan->allocated] = &lane->inbox;
	}

	for (; i < plan->count; i++) {
		struct wirenic_lane *lane = wirenic_lane_at(plan->inboxes, i);
		struct wirenic_pool *pool = wirenic_lane_alloc_pool(lane, geometry);

		if (IS_ERR(pool))
			return PTR_ERR(pool);
		plan->pools[i] = pool;
	}
	return 0;
}

/*
 * Frees the pools and lanes that are not in use: those that a successful change removed, or those
 * that a failed one had allocated.
 */
static void wirenic_free_plans(struct plan plans[DIRECTIONS])
{
	bool deleted = false;
	struct plan *plan;
	unsigned int i;

	for (plan = plans; plan != plans + DIRECTIONS && plan->inboxes; plan++) {
		for (i = 0; plan->pools && i < plan->count; i++)
			if (plan->pools[i])
				wirenic_reclaim_retire(plan->pools[i]);
		kfree(plan->pools);
		for (i = plan->inboxes->count; i < plan->allocated; i++, deleted = true)
			wirenic_lane_del(wirenic_lane_at(plan->inboxes, i));
	}
	if (!deleted)
		return;

	/* Senders, sender polls and skbs that RPS has queued may still refer to the lanes. */
	synchronize_net();
	for (plan = plans; plan != plans + DIRECTIONS && plan->inboxes; plan++)
		for (i = plan->inboxes->count; i < plan->allocated; i++)
			wirenic_lane_free(wirenic_lane_at(plan->inboxes, i));
}

/* Starts a plan for @count lanes in each direction that the end has. */
static void wirenic_init_plans(struct plan plans[DIRECTIONS], struct wirenic_inboxes *ingress,
			       struct wirenic_inboxes *egress, unsigned int count)
{
	struct plan plan = { ingress, ingress->count, count, ingress->count };

	plans[INGRESS] = plan;
	plan.inboxes = egress;
	plans[EGRESS] = plan;
}

/* The caller must call wirenic_free_plans() whether or not this succeeds. */
static int wirenic_alloc_plans(struct wirenic *wn, struct plan plans[DIRECTIONS],
			       const struct wirenic_geometry *geometry)
{
	int more = max_t(int, plans->count - plans->old_count, 0) * (wn->lower ? 2 : 1);
	int err = 0;

	if (more || wirenic_needs_new_pools(&wn->geometry, geometry))
		err = wirenic_reclaim_check_quota(wn->dev, more);
	err = err ?: wirenic_plan_rings(wn, geometry) ?:
	      wirenic_plan_lanes(wn, &plans[INGRESS], geometry);
	return err ?: wn->lower ? wirenic_plan_lanes(wn, &plans[EGRESS], geometry) : 0;
}

/*
 * Changes one lane at a time, while the others keep running. If the number of lanes changes, a flow
 * can move to another lane. Every lane is then stopped in turn, which makes it deliver the frames
 * that it holds, so that the flow stays in order.
 */
static void wirenic_apply_plan(struct plan *plan, unsigned int *polls)
{
	unsigned int i;

	for (i = 0; i < plan->allocated; i++) {
		struct wirenic_pool *new = i < plan->count ? plan->pools[i] : NULL, *old = NULL;
		struct wirenic_lane *lane = wirenic_lane_at(plan->inboxes, i);

		if (!new && plan->count == plan->old_count)
			continue;
		if (i < plan->old_count)
			old = wirenic_lane_stop(lane, polls);
		if (i < plan->count) {
			wirenic_lane_start(lane, new ?: old);
			plan->pools[i] = NULL;
		}
		if (old && (new || i >= plan->count))
			wirenic_reclaim_retire(old);
	}
	/* Pairs with wirenic_xsk_inbox(), which takes no lock. */
	smp_store_release(&plan->inboxes->count, plan->count);
}

static void wirenic_set_geometry(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	wn->geometry = *geometry;
	wirenic_rings_resize(&wn->tx, geometry->tx_ring);
	wirenic_rings_resize(&wn->from_lower, geometry->rx_ring);
	wirenic_rss_follow_channels(wn);
}

/*
 * If the number of queues changes, the packets that wait for a lane go back to their rings. They
 * are steered again once the new lanes are in place.
 */
static void wirenic_apply_plans(struct wirenic *wn, struct plan plans[DIRECTIONS],
				const struct wirenic_geometry *geometry)
{
	bool resteer = geometry->channels != wn->geometry.channels;
	unsigned int i, polls = POLLS_PER_CHANGE;

	for (i = 0; resteer && i < DIRECTIONS && plans[i].inboxes; i++)
		wirenic_cable_recall(plans[i].inboxes);
	for (i = 0; i < DIRECTIONS && plans[i].inboxes; i++)
		wirenic_apply_plan(&plans[i], &polls);
	wirenic_set_geometry(wn, geometry);
	for (i = 0; resteer && i < DIRECTIONS && plans[i].inboxes; i++)
		wirenic_arbiter_release(plans[i].inboxes->arbiter);
}

static int wirenic_lanes_change_locked(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	unsigned int most_tx =
		max(wirenic_num_tx_queues(geometry), wirenic_num_tx_queues(&wn->geometry));
	unsigned int most_rx = max(geometry->channels, wn->geometry.channels);
	struct wirenic_inboxes *ingress = rtnl_dereference(wn->ingress);
	struct plan plans[DIRECTIONS] = {};
	int err = 0;

	if (ingress) {
		wirenic_init_plans(plans, ingress, wn->egress, geometry->channels);
		err = wirenic_alloc_plans(wn, plans, geometry);
	}

	/*
	 * The stack warns about a packet on a queue that it does not count. So raise its counts
	 * before the change, and lower them afterwards. Only raising them can fail.
	 */
	err = err ?: netif_set_real_num_queues(wn->dev, most_tx, most_rx);
	if (!err && ingress)
		wirenic_apply_plans(wn, plans, geometry);
	else if (!err)
		wirenic_set_geometry(wn, geometry);
	wirenic_free_plans(plans);
	if (!err && (geometry->channels < most_rx || wirenic_num_tx_queues(geometry) < most_tx))
		netif_set_real_num_queues(wn->dev, wirenic_num_tx_queues(geometry),
					  geometry->channels);
	return err;
}

int wirenic_lanes_change(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	int err;

	netdev_lock(wn->dev);
	err = wirenic_lanes_change_locked(wn, geometry);
	netdev_unlock(wn->dev);
	return err;
}

/* Returns true if the pools need buffers of several pages, or the staging area that they bring. */
bool wirenic_needs_large_buffers(const struct wirenic_settings *settings, unsigned int mtu,
				 netdev_features_t features)
{
	unsigned int longest = mtu + WIRENIC_MAX_LINK_HEADER;

	return longest > WIRENIC_PAGE_MAX_FRAME ||
	       longest > wirenic_xdp_max_linear(settings, mtu) ||
	       features & WIRENIC_MERGING_FEATURES;
}

/*
 * Call this before the end takes on @mtu and @features. If they need buffers of more than a page,
 * it gives the lanes pools that have them. An end keeps those until it goes down.
 */
int wirenic_lanes_prepare(struct wirenic *wn, unsigned int mtu, netdev_features_t features)
{
	struct wirenic_geometry geometry = wn->geometry;

	if (!rtnl_dereference(wn->ingress) || geometry.large ||
	    !wirenic_needs_large_buffers(wirenic_settings(wn), mtu, features))
		return 0;
	geometry.large = true;
	return wirenic_lanes_change(wn, &geometry);
}

static struct wirenic_inboxes *wirenic_alloc_inboxes(struct wirenic *wn,
						     struct wirenic_arbiter *arbiter,
						     const struct wirenic *receiver)
{
	struct wirenic_inboxes *inboxes;

	inboxes = kzalloc(struct_size(inboxes, inbox, wn->dev->num_rx_queues), GFP_KERNEL_ACCOUNT);
	if (inboxes) {
		inboxes->arbiter = arbiter;
		inboxes->receiver = receiver;
	}
	return inboxes;
}

static void wirenic_free_rings_and_inboxes(struct wirenic *wn, struct wirenic_inboxes *ingress)
{
	wirenic_rings_free(&wn->tx);
	wirenic_rings_free(&wn->from_lower);
	kfree(ingress);
	kfree(wn->egress);
	wn->egress = NULL;
}

static int wirenic_start_lanes(struct wirenic *wn, struct wirenic_inboxes *ingress)
{
	struct plan plans[DIRECTIONS];
	int err;

	wn->geometry.large = wirenic_needs_large_buffers(wirenic_settings(wn), wn->dev->mtu,
							 wn->dev->features);
	wn->geometry.xdp = rtnl_dereference(wn->xdp_prog);
	wirenic_init_plans(plans, ingress, wn->egress, wn->geometry.channels);

	netdev_lock(wn->dev);
	err = wirenic_alloc_plans(wn, plans, &wn->geometry);
	if (!err)
		wirenic_apply_plans(wn, plans, &wn->geometry);
	wirenic_free_plans(plans);
	netdev_unlock(wn->dev);
	return err;
}

int wirenic_lanes_up(struct wirenic *wn)
{
	struct wirenic *peer = rtnl_dereference(wn->peer);
	struct wirenic_inboxes *ingress;
	int err = -ENOMEM;

	/*
	 * Both ends are closed before either is freed, so this pointer into the peer stays valid.
	 */
	ingress = wirenic_alloc_inboxes(wn, peer ? &peer->tx : &wn->from_lower, wn);
	wn->egress = peer ? NULL : wirenic_alloc_inboxes(wn, &wn->tx, NULL);
	if (ingress && (peer || wn->egress))
		err = wirenic_start_lanes(wn, ingress);
	if (err) {
		wirenic_free_rings_and_inboxes(wn, ingress);
		return err;
	}

	rcu_assign_pointer(wn->ingress, ingress);
	wirenic_cable_connect(wn);
	return 0;
}

/* Drops whatever has not been sent or delivered yet, in both directions. */
void wirenic_lanes_down(struct wirenic *wn)
{
	struct wirenic_inboxes *ingress = rtnl_dereference(wn->ingress);
	struct plan plans[DIRECTIONS];
	unsigned int i, polls = 0;

	wirenic_cable_disconnect(wn);
	RCU_INIT_POINTER(wn->ingress, NULL);

	netdev_lock(wn->dev);
	wirenic_init_plans(plans, ingress, wn->egress, 0);
	for (i = 0; i < DIRECTIONS && plans[i].inboxes; i++)
		wirenic_apply_plan(&plans[i], &polls);
	wirenic_free_plans(plans);
	netdev_unlock(wn->dev);
	wirenic_free_rings_and_inboxes(wn, ingress);
}
