// SPDX-License-Identifier: GPL-2.0
/*
 * Making a sender with no qdisc pay for its own packets.
 *
 * veth delivers a packet on the CPU that sent it, before that CPU can send the
 * next, so it cannot be overrun. A NAPI runs on one CPU, and any number of others
 * could fill the rings that feed it. So a CPU that posts a packet while the lane's
 * poll is due on another owes that lane work. It pays in a NAPI of its own: it takes
 * the lane's lock and does what the poll would do, until the lane is empty.
 *
 * Several lanes on one CPU can also feed one ring, as through a bridge. Once that
 * is full the debt is urgent, and their polls yield until it is half empty.
 *
 * No lane is ever entered from inside another, so a circle of devices does not
 * deepen the stack. And a CPU gives a lane one NAPI budget in each round of its
 * softirq, which is what a tunnel's queue further on takes in the same round.
 */
#include "lane/sender_poll.h"

/* A storm can keep a CPU congested for good, so every so often a lane gets one frame. */
#define YIELDS_PER_FRAME	16

enum payment { PAID, PARTLY_PAID, STILL_URGENT };

/* With the lane locked. Returns true if it may have more to do. */
static bool serve_for_poll(struct wirenic_lane *lane, struct napi_struct *napi, int budget)
{
	struct wirenic_queue *queue = &lane->queue;
	int used;

	wirenic_pool_set_cpu(queue->pool, smp_processor_id());
	used = wirenic_lane_process(lane, napi, budget);
	/* Whoever is next must not overtake what this CPU's GRO holds. */
	napi_gro_drain(napi);
	wirenic_pool_set_cpu(queue->pool, -1);
	wirenic_lane_note_cpu(lane);
	if (!wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_SENDER_POLLS, 1);
	return used == budget;
}

/* With the lane locked */
static enum payment pay(const struct wirenic_sender_poll *debt, struct napi_struct *napi,
			int budget)
{
	struct wirenic_lane *lane = wirenic_lane_of(debt->inbox);
	const struct wirenic_ring *crowded;

	if (!lane->running || lane->gro_holds || !wirenic_lane_has_packet(lane))
		return PAID;
	if (wirenic_lane_would_overtake(lane))
		cpu_relax();
	else if (!serve_for_poll(lane, napi, budget))
		return PAID;

	crowded = READ_ONCE(debt->crowded);
	if (crowded && wirenic_ring_over_half(crowded))
		return STILL_URGENT;
	return wirenic_poll_is_due_elsewhere(&lane->inbox) ? PARTLY_PAID : PAID;
}

static void pay_first_debt(struct napi_struct *napi, int budget)
{
	struct wirenic_sender_poll *debt = wirenic_sender_poll_first();
	struct wirenic_queue *queue;
	enum payment payment;

	if (!debt)
		return;
	queue = &wirenic_lane_of(debt->inbox)->queue;
	rcu_read_lock();
	spin_lock(&queue->lock);
	payment = pay(debt, napi, budget);
	spin_unlock(&queue->lock);
	rcu_read_unlock();

	if (payment == PAID)
		wirenic_sender_poll_complete(debt);
	else if (payment == PARTLY_PAID)
		wirenic_sender_poll_defer(debt);
}

/* The poll of each CPU's own NAPI, which a new debt schedules */
int wirenic_sender_napi_poll(struct napi_struct *napi, int budget)
{
	/* When its CPU goes offline, the NAPI moves. The debts wait for it to come back. */
	if (likely(napi == &this_cpu_ptr(wirenic_sender_pollers)->napi)) {
		if (!wirenic_cpu_backlog_over_half())
			pay_first_debt(napi, budget);
		if (wirenic_sender_poll_first())
			return budget;
	}
	napi_complete_done(napi, 0);
	return 0;
}

/* For a lane's poll on a CPU that is congested. Returns how many frames it may deliver. */
int wirenic_lane_yield(struct wirenic_lane *lane)
{
	/* Among the debts, lanes that have yielded take fair turns. Paying has to go on anyway. */
	if (wirenic_poll_is_due_in_softirq(&lane->inbox))
		wirenic_sender_poll_schedule(&lane->inbox, NULL);
	else
		napi_schedule(&this_cpu_ptr(wirenic_sender_pollers)->napi);
	return !(++lane->yields % YIELDS_PER_FRAME);
}
