// SPDX-License-Identifier: GPL-2.0
/* Making, starting, stopping and freeing a lane. */
#include <linux/delay.h>

#include "lane/lane.h"

static enum hrtimer_restart time_is_up(struct hrtimer *timer)
{
	napi_schedule(container_of(timer, struct wirenic_inbox, timer)->napi);
	return HRTIMER_NORESTART;
}

static int register_xdp(struct wirenic_queue *queue, struct xdp_rxq_info *rxq)
{
	int err;

	err = __xdp_rxq_info_reg(rxq, queue->owner->dev, queue->index, queue->napi.napi_id,
				 PAGE_SIZE);
	return err ?: xdp_rxq_info_reg_mem_model(rxq, MEM_TYPE_PAGE_POOL, queue->pool.pages);
}

struct wirenic_lane *wirenic_lane_create(struct wirenic *wn,
					 const struct wirenic_geometry *geometry,
					 unsigned int index, bool egress)
{
	unsigned int max_frame = geometry->mtu + ETH_HLEN + (egress ? 3 : 2) * VLAN_HLEN;
	struct wirenic_lane *lane = kzalloc(sizeof(*lane), GFP_KERNEL_ACCOUNT);
	bool xdp = geometry->xdp && !egress;
	struct wirenic_queue *queue;
	int err;

	if (!lane)
		return ERR_PTR(-ENOMEM);

	queue = &lane->queue;
	queue->owner = wn;
	/* Ends are closed together before either is freed, so this cannot dangle. */
	queue->sender = egress ? wn : rtnl_dereference(wn->peer);
	queue->stats = egress ? NULL : &wn->rx_stats[index];
	queue->tally = &wn->rx_stats[index].tallies[egress ? WIRENIC_TO_LOWER : WIRENIC_IN];
	queue->index = index;
	/* The core keeps one NAPI's ID and settings for each queue. */
	if (egress)
		netif_napi_add_locked(wn->dev, &queue->napi, wirenic_lane_poll);
	else
		netif_napi_add_config_locked(wn->dev, &queue->napi, wirenic_lane_poll, index);

	lane->inbox.napi = &queue->napi;
	lane->inbox.most_from_lower = geometry->rx_ring;
	hrtimer_setup(&lane->inbox.timer, time_is_up, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	wirenic_coalescer_init(&lane->rx.coalescer, &queue->napi);

	err = wirenic_pool_init(&queue->pool, &queue->napi, geometry->rx_ring, max_frame, xdp,
				egress ? NULL : geometry->dma);
	if (!err && xdp)
		err = register_xdp(queue, &lane->rx.xdp.rxq.info);
	if (!err)
		return lane;
	wirenic_lane_free(lane);
	return ERR_PTR(err);
}

void wirenic_lane_free(struct wirenic_lane *lane)
{
	if (xdp_rxq_info_is_reg(&lane->rx.xdp.rxq.info))
		xdp_rxq_info_unreg(&lane->rx.xdp.rxq.info);
	wirenic_pool_destroy(&lane->queue.pool);
	kfree(lane->packet.mapping.pieces);
	__netif_napi_del_locked(&lane->queue.napi);
	kfree_rcu(lane, rcu);
}

/* In a pair, one poll receives here and completes the peer's packets. */
static void name_napi(const struct wirenic_queue *queue, struct napi_struct *napi)
{
	netif_queue_set_napi(queue->owner->dev, queue->index, wirenic_is_egress(queue) ?
			     NETDEV_QUEUE_TYPE_TX : NETDEV_QUEUE_TYPE_RX, napi);
}

static void enable(struct napi_struct *napi)
{
	napi_enable_locked(napi);
	/* It may have been rung while it was disabled. */
	local_bh_disable();
	napi_schedule(napi);
	local_bh_enable();
}

void wirenic_lane_start(struct wirenic_lane *lane)
{
	wirenic_reclaim_start(&lane->queue.pool);
	enable(&lane->queue.napi);
	name_napi(&lane->queue, &lane->queue.napi);
}

/* With no sender left. What it has not finished by @deadline is dropped. */
void wirenic_lane_stop(struct wirenic_lane *lane, unsigned long deadline)
{
	struct napi_struct *napi = &lane->queue.napi;
	bool more;

	name_napi(&lane->queue, NULL);
	napi_disable_locked(napi);
	lane->draining = true;
	while (!wirenic_lane_is_idle(lane) && time_before(jiffies, deadline)) {
		enable(napi);
		usleep_range(500, 1000);
		napi_disable_locked(napi);
	}
	hrtimer_cancel(&lane->inbox.timer);
	hrtimer_cancel(&lane->rx.coalescer.timer);

	do {
		local_bh_disable();
		more = wirenic_lane_drop_oldest(lane, WIRENIC_RX_DROP_FLUSHED,
						WIRENIC_TX_DROP_FLUSHED);
		local_bh_enable();
		cond_resched();
	} while (more);
}
