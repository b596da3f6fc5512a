// SPDX-License-Identifier: GPL-2.0
/*
 * The steps of one queue's life. A lane keeps its NAPI, and so that NAPI's ID and
 * thread, until its end goes down or loses the queue. To change its memory is to
 * allocate a pool, stop the lane, start it with the new pool and retire the old.
 */
#include "core/reclaim.h"
#include "core/sender_poll.h"
#include "lane/lane.h"

static enum hrtimer_restart time_is_up(struct hrtimer *timer)
{
	napi_schedule(container_of(timer, struct wirenic_inbox, timer)->napi);
	return HRTIMER_NORESTART;
}

static enum wirenic_role role_of(const struct wirenic *wn, const struct wirenic_inboxes *inboxes)
{
	if (!inboxes->receiver)
		return WIRENIC_STACK_TO_LOWER;
	return wn->lower ? WIRENIC_LOWER_TO_STACK : WIRENIC_PEER_TO_STACK;
}

/* A stopped lane without a pool, for place @index of @inboxes. NULL if there is no memory. */
struct wirenic_lane *wirenic_lane_alloc(struct wirenic *wn, struct wirenic_inboxes *inboxes,
					unsigned int index)
{
	struct wirenic_lane *lane = kzalloc(sizeof(*lane), GFP_KERNEL_ACCOUNT);
	struct wirenic_queue *queue;

	if (!lane || wirenic_sender_polls_alloc(&lane->inbox)) {
		kfree(lane);
		return NULL;
	}

	queue = &lane->queue;
	spin_lock_init(&queue->lock);
	queue->role = role_of(wn, inboxes);
	queue->owner = wn;
	queue->arbiter = inboxes->arbiter;
	queue->index = index;
	queue->stats = &wn->rx_stats[index];
	/* The core keeps one NAPI's ID and settings for each queue. */
	if (wirenic_is_egress(queue)) {
		queue->mac_stats = &queue->stats->mac_stats[WIRENIC_MAC_TX_LOWER];
		netif_napi_add_locked(wn->dev, &queue->napi, wirenic_lane_poll);
	} else {
		queue->mac_stats = &queue->stats->mac_stats[WIRENIC_MAC_RX];
		netif_napi_add_config_locked(wn->dev, &queue->napi, wirenic_lane_poll, index);
	}

	lane->batch.flow.from_lower = wirenic_is_from_lower(queue);
	lane->inbox.receiver = inboxes->receiver;
	lane->inbox.napi = &queue->napi;
	hrtimer_setup(&lane->inbox.timer, time_is_up, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	wirenic_coalescer_init(&lane->rx.coalescer, &queue->napi);
	return lane;
}

/* The lane may be running. Whoever does not start it with the pool has to retire that. */
struct wirenic_pool *wirenic_lane_alloc_pool(struct wirenic_lane *lane,
					     const struct wirenic_geometry *geometry)
{
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_geometry wanted = *geometry;
	struct wirenic_pool *pool;

	/* What goes to a lower device is not received. */
	if (wirenic_is_egress(queue)) {
		wanted.xdp = false;
		wanted.dma = NULL;
	}
	pool = wirenic_pool_create(&queue->napi, queue->index, &wanted);
	if (!IS_ERR(pool))
		wirenic_reclaim_add(pool, queue->owner->dev, &queue->lock);
	return pool;
}

/* In a pair, one poll receives here and completes the peer's packets. */
static void name_napi(const struct wirenic_queue *queue, struct napi_struct *napi)
{
	netif_queue_set_napi(queue->owner->dev, queue->index, wirenic_is_egress(queue) ?
			     NETDEV_QUEUE_TYPE_TX : NETDEV_QUEUE_TYPE_RX, napi);
}

void wirenic_lane_start(struct wirenic_lane *lane, struct wirenic_pool *pool)
{
	struct wirenic_queue *queue = &lane->queue;

	spin_lock_bh(&queue->lock);
	queue->pool = pool;
	lane->running = true;
	spin_unlock_bh(&queue->lock);

	napi_enable_locked(&queue->napi);
	name_napi(queue, &queue->napi);
	/* The interrupt may have been masked, or have fired, while the NAPI was disabled. */
	local_bh_disable();
	napi_schedule(&queue->napi);
	local_bh_enable();
}

/* Stands in for a poll of the disabled NAPI, if @may_poll. Returns true once the lane is empty. */
static bool finish_begun_work(struct wirenic_lane *lane, bool may_poll)
{
	struct wirenic_queue *queue = &lane->queue;
	struct bpf_net_context context, *own_context;
	bool empty;

	spin_lock_bh(&queue->lock);
	rcu_read_lock();
	own_context = bpf_net_ctx_set(&context);
	lane->running = false;
	wirenic_lane_put_back(lane);
	if (!may_poll)
		wirenic_lane_flush(lane);
	else if (!wirenic_lane_is_idle(lane))
		wirenic_lane_process(lane, &queue->napi, NAPI_POLL_WEIGHT);
	napi_gro_drain(&queue->napi);
	lane->gro_holds = false;
	empty = wirenic_lane_is_idle(lane);
	bpf_net_ctx_clear(own_context);
	rcu_read_unlock();
	spin_unlock_bh(&queue->lock);
	return empty;
}

/*
 * Returns the lane's pool, to be retired or used again. What waits in the inbox
 * stays there. What the lane has begun is finished here and now, in at most
 * *@polls polls, which are taken off; past those it is dropped. Nothing is waited for.
 */
struct wirenic_pool *wirenic_lane_stop(struct wirenic_lane *lane, unsigned int *polls)
{
	name_napi(&lane->queue, NULL);
	napi_disable_locked(&lane->queue.napi);
	while (!finish_begun_work(lane, *polls)) {
		--*polls;
		cond_resched();
	}
	return lane->queue.pool;
}

/* For a stopped lane that no sender can reach. It may be freed after a grace period. */
void wirenic_lane_del(struct wirenic_lane *lane)
{
	hrtimer_cancel(&lane->inbox.timer);
	hrtimer_cancel(&lane->rx.coalescer.timer);
	wirenic_sender_polls_cancel(&lane->inbox);
	__netif_napi_del_locked(&lane->queue.napi);
}

void wirenic_lane_free(struct wirenic_lane *lane)
{
	free_percpu(lane->inbox.sender_polls);
	kfree(lane->packet.mapping.pieces);
	kfree(lane);
}
