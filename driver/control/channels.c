// SPDX-License-Identifier: GPL-2.0
/*
 * An end's rings, lanes and pools: making, changing and freeing them. All that a
 * change needs is allocated before anything is touched, so one that fails
 * changes nothing. No step waits for traffic.
 *
 * A NAPI's settings can be changed under the instance lock alone, which the core
 * does not expect of a disabled one. So the lock is held for as long as any is.
 */
#include "control/control.h"
#include "control/steering.h"
#include "core/reclaim.h"
#include "lane/lane.h"
#include "tx/ring.h"

/* For the packets that lanes are in the middle of. It is enough for eight of the longest. */
#define POLLS_PER_CHANGE	(8 * GSO_LIMIT_FRAMES / NAPI_POLL_WEIGHT)

/* What is to become of the lanes of one direction */
struct plan {
	struct wirenic_inboxes *inboxes; /* NULL for the egress that a pair lacks */
	unsigned int old_count;
	unsigned int count;
	unsigned int allocated; /* lanes, the old ones among them */
	struct wirenic_pool **pools; /* for each lane; NULL where it keeps its own */
};

enum { INGRESS, EGRESS, DIRECTIONS };

static unsigned int tx_queues(const struct wirenic_geometry *geometry)
{
	return geometry->tx_queues ?: geometry->channels;
}

static bool needs_new_pools(const struct wirenic_geometry *old, const struct wirenic_geometry *new)
{
	return old->rx_ring != new->rx_ring || old->dma != new->dma || old->large != new->large ||
	       old->xdp != new->xdp;
}

static int alloc_rings(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	/* A queue that is about to go can still be sent to. */
	unsigned int count = max(tx_queues(geometry), wn->dev->real_num_tx_queues);

	return wirenic_rings_alloc(&wn->tx, count, geometry->tx_ring) ?:
	       wirenic_rings_alloc(&wn->from_lower, wn->from_lower.ring_count, geometry->rx_ring);
}

static int alloc_lanes(struct wirenic *wn, struct plan *plan,
		       const struct wirenic_geometry *geometry)
{
	unsigned int i = needs_new_pools(&wn->geometry, geometry) ? 0 : plan->old_count;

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

/* Frees the lanes that are not in use: those that a change removed, or those it failed to add. */
static void discard_plans(struct plan plans[DIRECTIONS])
{
	bool unlisted = false;
	struct plan *plan;
	unsigned int i;

	for (plan = plans; plan != plans + DIRECTIONS && plan->inboxes; plan++) {
		for (i = 0; plan->pools && i < plan->count; i++)
			if (plan->pools[i])
				wirenic_reclaim_retire(plan->pools[i]);
		kfree(plan->pools);
		for (i = plan->inboxes->count; i < plan->allocated; i++, unlisted = true)
			wirenic_lane_del(wirenic_lane_at(plan->inboxes, i));
	}
	if (!unlisted)
		return;

	/* For senders, for sender polls, and for what RPS has queued */
	synchronize_net();
	for (plan = plans; plan != plans + DIRECTIONS && plan->inboxes; plan++)
		for (i = plan->inboxes->count; i < plan->allocated; i++)
			wirenic_lane_free(wirenic_lane_at(plan->inboxes, i));
}

/* For @count lanes in each direction that the end has. */
static void begin_plans(struct plan plans[DIRECTIONS], struct wirenic_inboxes *ingress,
			struct wirenic_inboxes *egress, unsigned int count)
{
	struct plan plan = { ingress, ingress->count, count, ingress->count };

	plans[INGRESS] = plan;
	plan.inboxes = egress;
	plans[EGRESS] = plan;
}

/* The plans have to be discarded even if this fails. */
static int alloc_plans(struct wirenic *wn, struct plan plans[DIRECTIONS],
		       const struct wirenic_geometry *geometry)
{
	int more = max_t(int, plans->count - plans->old_count, 0) * (wn->lower ? 2 : 1);
	int err = 0;

	if (more || needs_new_pools(&wn->geometry, geometry))
		err = wirenic_reclaim_check_quota(wn->dev, more);
	err = err ?: alloc_rings(wn, geometry) ?: alloc_lanes(wn, &plans[INGRESS], geometry);
	return err ?: wn->lower ? alloc_lanes(wn, &plans[EGRESS], geometry) : 0;
}

/*
 * One queue after another, while the rest go on. If their number changes, a flow
 * can move to another, so then each has to be stopped: that empties it of the flow.
 */
static void carry_out(struct plan *plan, unsigned int *polls)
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

static void take_geometry(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	wn->geometry = *geometry;
	wirenic_rings_resize(&wn->tx, geometry->tx_ring);
	wirenic_rings_resize(&wn->from_lower, geometry->rx_ring);
	wirenic_rss_follow_channels(wn);
}

/* What waits goes back to its ring, and is steered anew once the queues are in place. */
static void change_running(struct wirenic *wn, struct plan plans[DIRECTIONS],
			   const struct wirenic_geometry *geometry)
{
	bool resteer = geometry->channels != wn->geometry.channels;
	unsigned int i, polls = POLLS_PER_CHANGE;

	for (i = 0; resteer && i < DIRECTIONS && plans[i].inboxes; i++)
		wirenic_cable_recall(plans[i].inboxes);
	for (i = 0; i < DIRECTIONS && plans[i].inboxes; i++)
		carry_out(&plans[i], &polls);
	take_geometry(wn, geometry);
	for (i = 0; resteer && i < DIRECTIONS && plans[i].inboxes; i++)
		wirenic_arbiter_release(plans[i].inboxes->arbiter);
}

static int change(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	unsigned int most_tx = max(tx_queues(geometry), tx_queues(&wn->geometry));
	unsigned int most_rx = max(geometry->channels, wn->geometry.channels);
	struct wirenic_inboxes *ingress = rtnl_dereference(wn->ingress);
	struct plan plans[DIRECTIONS] = {};
	int err = 0;

	if (ingress) {
		begin_plans(plans, ingress, wn->egress, geometry->channels);
		err = alloc_plans(wn, plans, geometry);
	}

	/* The stack warns of a packet from a queue that it does not count. Only adding can fail. */
	err = err ?: netif_set_real_num_queues(wn->dev, most_tx, most_rx);
	if (!err && ingress)
		change_running(wn, plans, geometry);
	else if (!err)
		take_geometry(wn, geometry);
	discard_plans(plans);
	if (!err && (geometry->channels < most_rx || tx_queues(geometry) < most_tx))
		netif_set_real_num_queues(wn->dev, tx_queues(geometry), geometry->channels);
	return err;
}

int wirenic_lanes_change(struct wirenic *wn, const struct wirenic_geometry *geometry)
{
	int err;

	netdev_lock(wn->dev);
	err = change(wn, geometry);
	netdev_unlock(wn->dev);
	return err;
}

static bool needs_large_buffers(unsigned int mtu, netdev_features_t features)
{
	return mtu + WIRENIC_MAX_LINK_HEADER > WIRENIC_PAGE_MAX_FRAME ||
	       features & (NETIF_F_GRO_HW | NETIF_F_LRO);
}

/* Before the end takes @mtu and @features. Once it has large buffers, this costs nothing. */
int wirenic_lanes_provide(struct wirenic *wn, unsigned int mtu, netdev_features_t features)
{
	struct wirenic_geometry geometry = wn->geometry;

	if (!rtnl_dereference(wn->ingress) || geometry.large || !needs_large_buffers(mtu, features))
		return 0;
	geometry.large = true;
	return wirenic_lanes_change(wn, &geometry);
}

static struct wirenic_inboxes *alloc_inboxes(struct wirenic *wn, struct wirenic_arbiter *arbiter,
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

static void free_rings_and_inboxes(struct wirenic *wn, struct wirenic_inboxes *ingress)
{
	wirenic_rings_free(&wn->tx);
	wirenic_rings_free(&wn->from_lower);
	kfree(ingress);
	kfree(wn->egress);
	wn->egress = NULL;
}

static int start_lanes(struct wirenic *wn, struct wirenic_inboxes *ingress)
{
	struct plan plans[DIRECTIONS];
	int err;

	wn->geometry.large = needs_large_buffers(wn->dev->mtu, wn->dev->features);
	wn->geometry.xdp = rtnl_dereference(wn->xdp_prog);
	begin_plans(plans, ingress, wn->egress, wn->geometry.channels);

	netdev_lock(wn->dev);
	err = alloc_plans(wn, plans, &wn->geometry);
	if (!err)
		change_running(wn, plans, &wn->geometry);
	discard_plans(plans);
	netdev_unlock(wn->dev);
	return err;
}

int wirenic_lanes_up(struct wirenic *wn)
{
	struct wirenic *peer = rtnl_dereference(wn->peer);
	struct wirenic_inboxes *ingress;
	int err = -ENOMEM;

	/* Ends are closed together before either is freed, so the peer's arbiter cannot dangle. */
	ingress = alloc_inboxes(wn, peer ? &peer->tx : &wn->from_lower, wn);
	wn->egress = peer ? NULL : alloc_inboxes(wn, &wn->tx, NULL);
	if (ingress && (peer || wn->egress))
		err = start_lanes(wn, ingress);
	if (err) {
		free_rings_and_inboxes(wn, ingress);
		return err;
	}

	rcu_assign_pointer(wn->ingress, ingress);
	if (!peer || rtnl_dereference(peer->ingress)) {
		wirenic_cable_plug(ingress);
		wirenic_cable_plug(peer ? rtnl_dereference(peer->ingress) : wn->egress);
	}
	return 0;
}

/* What has not been sent or delivered is dropped, in both directions. */
void wirenic_lanes_down(struct wirenic *wn)
{
	struct wirenic_inboxes *ingress = rtnl_dereference(wn->ingress);
	struct plan plans[DIRECTIONS];
	unsigned int i, polls = 0;

	wirenic_cable_unplug(&wn->tx);
	wirenic_cable_unplug(ingress->arbiter);
	RCU_INIT_POINTER(wn->ingress, NULL);

	netdev_lock(wn->dev);
	begin_plans(plans, ingress, wn->egress, 0);
	for (i = 0; i < DIRECTIONS && plans[i].inboxes; i++)
		carry_out(&plans[i], &polls);
	discard_plans(plans);
	netdev_unlock(wn->dev);
	free_rings_and_inboxes(wn, ingress);
}
