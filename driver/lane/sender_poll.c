// SPDX-License-Identifier: GPL-2.0
/*
 * Sender polls, which keep senders that have no qdisc from overrunning a lane.
 *
 * veth delivers a packet on the CPU that sent it, before that CPU can send the next, so
 * it cannot be overrun. A NAPI runs on one CPU, while any number of others can fill the
 * rings that feed it. So when a CPU posts a packet and the lane's poll is due on
 * another CPU, it schedules a sender poll. That runs in a per-CPU NAPI, takes the
 * lane's lock and does the work of the lane's poll, until the lane is empty.
 *
 * Several lanes on one CPU can also feed one ring, for example through a bridge. When
 * that ring is full, the sender poll becomes urgent, and the polls of those lanes yield
 * until the ring is half empty.
 *
 * A sender poll runs in a NAPI, and not directly in ndo_start_xmit, for two reasons. No
 * lane is entered from inside another, so a loop of devices does not deepen the stack.
 * And a CPU gives a lane one NAPI budget in each round of its softirq, which is as much
 * as a tunnel's queue further on can take in the same round.
 */
#include "lane/sender_poll.h"

/* A packet storm can congest a CPU forever, so a yielding lane gets an occasional frame. */
#define YIELDS_PER_FRAME	16

enum wirenic_sender_poll_result {
	SENDER_POLL_DONE,
	SENDER_POLL_AGAIN, /* run it again after this CPU's other sender polls */
	SENDER_POLL_URGENT, /* run it again before them */
};

/* The caller holds the lane's lock. Returns true if the lane may have more work. */
static bool wirenic_sender_poll_process(struct wirenic_lane *lane, struct napi_struct *napi,
					int budget)
{
	struct wirenic_queue *queue = &lane->queue;
	int used;

	wirenic_pool_set_cpu(queue->pool, smp_processor_id());
	used = wirenic_lane_process(lane, napi, budget);
	/* Flush GRO, or the next CPU to work on the lane would overtake the skbs in it. */
	napi_gro_drain(napi);
	wirenic_pool_set_cpu(queue->pool, -1);
	wirenic_lane_note_cpu(lane);
	if (!wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_SENDER_POLLS, 1);
	return used == budget;
}

/* Does one budget of work for @poll. The caller holds the lane's lock. */
static enum wirenic_sender_poll_result
wirenic_sender_poll_locked(const struct wirenic_sender_poll *poll, struct napi_struct *napi,
			   int budget)
{
	struct wirenic_lane *lane = wirenic_lane_of(poll->inbox);
	const struct wirenic_ring *urgent_ring;

	if (!lane->running || lane->gro_holds || !wirenic_lane_has_packet(lane))
		return SENDER_POLL_DONE;
	if (wirenic_lane_would_overtake(lane))
		cpu_relax();
	else if (!wirenic_sender_poll_process(lane, napi, budget))
		return SENDER_POLL_DONE;

	urgent_ring = READ_ONCE(poll->urgent_ring);
	if (urgent_ring && wirenic_ring_over_half(urgent_ring))
		return SENDER_POLL_URGENT;
	return wirenic_poll_is_due_elsewhere(&lane->inbox) ? SENDER_POLL_AGAIN : SENDER_POLL_DONE;
}

static void wirenic_sender_poll_run_first(struct napi_struct *napi, int budget)
{
	struct wirenic_sender_poll *poll = wirenic_sender_poll_first();
	struct wirenic_queue *queue;
	enum wirenic_sender_poll_result result;

	if (!poll)
		return;
	queue = &wirenic_lane_of(poll->inbox)->queue;
	rcu_read_lock();
	spin_lock(&queue->lock);
	result = wirenic_sender_poll_locked(poll, napi, budget);
	spin_unlock(&queue->lock);
	rcu_read_unlock();

	if (result == SENDER_POLL_DONE)
		wirenic_sender_poll_complete(poll);
	else if (result == SENDER_POLL_AGAIN)
		wirenic_sender_poll_defer(poll);
}

/* The poll function of each CPU's poller. Each call works on one lane. */
int wirenic_sender_napi_poll(struct napi_struct *napi, int budget)
{
	/*
	 * When a CPU goes offline, the core moves its NAPI to another. Its sender polls
	 * then stay pending until it is back.
	 */
	if (likely(napi == &this_cpu_ptr(wirenic_sender_pollers)->napi)) {
		if (!wirenic_cpu_backlog_over_half())
			wirenic_sender_poll_run_first(napi, budget);
		if (wirenic_sender_poll_first())
			return budget;
	}
	napi_complete_done(napi, 0);
	return 0;
}

/*
 * Called by a lane's NAPI poll on a congested CPU. Returns how many frames the poll may
 * deliver, which is usually 0.
 */
int wirenic_lane_yield(struct wirenic_lane *lane)
{
	/*
	 * As sender polls, the lanes that have yielded take fair turns. If this lane
	 * cannot have one, the poller must still run, to end the congestion.
	 */
	if (wirenic_poll_is_due_in_softirq(&lane->inbox))
		wirenic_sender_poll_schedule(&lane->inbox, NULL);
	else
		napi_schedule(&this_cpu_ptr(wirenic_sender_pollers)->napi);
	return !(++lane->yields % YIELDS_PER_FRAME);
}
