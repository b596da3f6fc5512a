// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating, starting, stopping and freeing one lane.
 *
 * A lane keeps its NAPI, and with it the NAPI's ID and thread, until its end goes down
 * or the queue is removed. To change a lane's memory, the caller allocates a new pool,
 * stops the lane, starts it with the new pool and retires the old one.
 */
#include "core/reclaim.h"
#include "core/sender_poll.h"
#include "lane/lane.h"

static enum hrtimer_restart wirenic_inbox_timer(struct hrtimer *timer)
{
	napi_schedule(container_of(timer, struct wirenic_inbox, timer)->napi);
	return HRTIMER_NORESTART;
}

static enum wirenic_role wirenic_lane_role(const struct wirenic *wn,
					   const struct wirenic_inboxes *inboxes)
{
	if (!inboxes->receiver)
		return WIRENIC_STACK_TO_LOWER;
	return wn->lower ? WIRENIC_LOWER_TO_STACK : WIRENIC_PEER_TO_STACK;
}

/* Returns a stopped lane without a pool, for entry @index of @inboxes, or NULL. */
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
	queue->role = wirenic_lane_role(wn, inboxes);
	queue->owner = wn;
	queue->arbiter = inboxes->arbiter;
	queue->index = index;
	queue->stats = &wn->rx_stats[index];
	/* The core has one persistent NAPI config for each index, which the receiving lane gets. */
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
	hrtimer_setup(&lane->inbox.timer, wirenic_inbox_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	wirenic_coalescer_init(&lane->rx.coalescer, &queue->napi);
	return lane;
}

/*
 * Allocates a pool for @lane, which may be running. The caller must either start the
 * lane with the pool or pass the pool to wirenic_reclaim_retire().
 */
struct wirenic_pool *wirenic_lane_alloc_pool(struct wirenic_lane *lane,
					     const struct wirenic_geometry *geometry)
{
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_geometry wanted = *geometry;
	struct wirenic_pool *pool;

	/* XDP and receive DMA do not apply to frames that go to a lower device. */
	if (wirenic_is_egress(queue)) {
		wanted.xdp = false;
		wanted.dma = NULL;
	}
	pool = wirenic_pool_create(&queue->napi, queue->index, &wanted);
	if (!IS_ERR(pool))
		wirenic_reclaim_add(pool, queue->owner->dev, &queue->lock);
	return pool;
}

/*
 * Links @napi to its queue for netlink. A pair's transmit queues are linked to none,
 * because the peer's polls complete their packets.
 */
static void wirenic_lane_set_queue_napi(const struct wirenic_queue *queue, struct napi_struct *napi)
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
	wirenic_lane_set_queue_napi(queue, &queue->napi);
	/* Poll once, in case the interrupt fired or was left masked while the NAPI was disabled. */
	local_bh_disable();
	napi_schedule(&queue->napi);
	local_bh_enable();
}

/*
 * Does one poll's worth of the work that the lane has begun, in place of its disabled
 * NAPI. Without @may_poll it drops that work instead. Returns true once none is left.
 */
static bool wirenic_lane_drain(struct wirenic_lane *lane, bool may_poll)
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
 * Stops the lane and returns its pool, which the caller retires or uses again.
 *
 * Descriptors in the inbox stay there. Work that the lane has begun is finished by this
 * call, which subtracts each poll that it needs from *@polls and drops the rest if that
 * reaches 0. It therefore never waits for traffic or for memory.
 */
struct wirenic_pool *wirenic_lane_stop(struct wirenic_lane *lane, unsigned int *polls)
{
	wirenic_lane_set_queue_napi(&lane->queue, NULL);
	napi_disable_locked(&lane->queue.napi);
	while (!wirenic_lane_drain(lane, *polls)) {
		--*polls;
		cond_resched();
	}
	return lane->queue.pool;
}

/*
 * Removes the timers, sender polls and NAPI of a stopped lane that no sender can reach.
 * The lane may be freed after an RCU grace period.
 */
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
