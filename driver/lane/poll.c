// SPDX-License-Identifier: GPL-2.0
/* A lane's NAPI poll function: its budget, its completion and unmasking its interrupt. */
#include "lane/sender_poll.h"
#include "tx/xsk.h"

/*
 * As on a NIC with combined channels, the NAPI that receives for a zero-copy socket
 * also transmits for it. Returns true if there may be more to send.
 */
static noinline bool wirenic_lane_poll_xsk(struct wirenic_queue *queue)
{
	xsk_pool_follow_napi(queue->xsk->pool, &queue->xsk->rxq.info, &queue->napi);
	return wirenic_xsk_transmit(queue->xsk);
}

/*
 * Delivers up to @allowed frames, which is less than @budget if the lane is yielding.
 * Returns the value for the NAPI core, which is @budget to be polled again.
 */
static int wirenic_lane_poll_locked(struct wirenic_lane *lane, int allowed, int budget)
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
	/* A yielding poll goes on only to flush GRO, whose skbs would block sender polls. */
	if (unlikely(!allowed) && !lane->gro_holds)
		return budget;

	wirenic_pool_set_cpu(queue->pool, smp_processor_id());
	used = allowed ? wirenic_lane_process(lane, napi, allowed) : 0;
	more = used == allowed;
	if (unlikely(queue->xsk) && allowed)
		more |= wirenic_lane_poll_xsk(queue);
	if (!wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_POLLS, 1);

	if (more) {
		/* A sender poll may run next, and cannot flush this NAPI's GRO. */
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
	int allowed = budget, used;

	/* netpoll allows only TX completions, but here completing a packet means receiving it. */
	if (unlikely(!budget))
		return 0;

	if (unlikely(wirenic_cpu_is_congested()))
		allowed = wirenic_lane_yield(lane);

	rcu_read_lock();
	spin_lock(&lane->queue.lock);
	used = wirenic_lane_poll_locked(lane, allowed, budget);
	spin_unlock(&lane->queue.lock);
	rcu_read_unlock();
	return used;
}
