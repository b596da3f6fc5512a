// SPDX-License-Identifier: GPL-2.0
/* A lane's NAPI poll, and its side of the contract with the core. */
#include "lane/sender_poll.h"
#include "tx/xsk.h"

/* As on a NIC with combined channels, one NAPI serves both of a socket's directions. */
static noinline bool serve_sockets(struct wirenic_queue *queue)
{
	xsk_pool_follow_napi(queue->xsk->pool, &queue->xsk->rxq.info, &queue->napi);
	return wirenic_xsk_transmit(queue->xsk);
}

/* With the lane locked. Returns the work done, which is @budget if there may be more. */
static int poll_locked(struct wirenic_lane *lane, int share, int budget)
{
	struct wirenic_queue *queue = &lane->queue;
	struct napi_struct *napi = &queue->napi;
	bool more;
	int used;

	wirenic_inbox_mask(&lane->inbox);
	if (unlikely(wirenic_lane_would_overtake(lane))) {
		cpu_relax();
		return budget;
	}
	/* What GRO holds would keep this CPU from paying for the lane. */
	if (unlikely(!share) && !lane->gro_holds)
		return budget;

	wirenic_pool_set_cpu(queue->pool, smp_processor_id());
	used = share ? wirenic_lane_process(lane, napi, share) : 0;
	more = used == share;
	if (unlikely(queue->xsk) && share)
		more |= serve_sockets(queue);
	if (!wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_POLLS, 1);

	if (more) {
		/* A sender may take over before the next poll, and GRO is this one's alone. */
		if (READ_ONCE(lane->inbox.shared))
			napi_gro_drain(napi);
		used = budget;
	} else if (napi_complete_done(napi, used) && !lane->waits_for_memory) {
		wirenic_inbox_unmask(&lane->inbox);
	} else {
		WRITE_ONCE(lane->inbox.deferred, true);
	}
	wirenic_pool_set_cpu(queue->pool, -1);
	wirenic_lane_note_cpu(lane);
	lane->gro_holds = napi_gro_holds_skbs(napi);
	return used;
}

int wirenic_lane_poll(struct napi_struct *napi, int budget)
{
	struct wirenic_lane *lane = container_of(napi, struct wirenic_lane, queue.napi);
	int share = budget, used;

	/* Completing a packet means receiving it, which a budget of 0 forbids. */
	if (unlikely(!budget))
		return 0;

	if (unlikely(wirenic_cpu_is_congested()))
		share = wirenic_lane_yield(lane);

	rcu_read_lock();
	spin_lock(&lane->queue.lock);
	used = poll_locked(lane, share, budget);
	spin_unlock(&lane->queue.lock);
	rcu_read_unlock();
	return used;
}
