/* SPDX-License-Identifier: GPL-2.0 */
/* What a lane's NAPI poll and sender polls check to avoid overflowing or reordering frames. */
#ifndef WIRENIC_LANE_SENDER_POLL_H
#define WIRENIC_LANE_SENDER_POLL_H

#include "core/sender_poll.h"
#include "lane/lane.h"

int wirenic_sender_napi_poll(struct napi_struct *napi, int budget);
int wirenic_lane_yield(struct wirenic_lane *lane);

/*
 * Frames that are forwarded to loopback, macvlan or a real veth wait in this CPU's
 * backlog. Each frame takes an entry there, where a GSO packet would take only one, so
 * the backlog fills quickly.
 */
static inline bool wirenic_cpu_backlog_over_half(void)
{
	return skb_queue_len_lockless(&this_cpu_ptr(&softnet_data)->input_pkt_queue) >
	       netdev_max_backlog_read() / 2;
}

/* Returns true if more frames from this CPU could overflow a ring or the CPU's backlog. */
static inline bool wirenic_cpu_is_congested(void)
{
	return this_cpu_read(wirenic_sender_pollers->urgent) || wirenic_cpu_backlog_over_half();
}

/* Call this after working on the lane, with its lock held, for wirenic_lane_would_overtake(). */
static inline void wirenic_lane_note_cpu(struct wirenic_lane *lane)
{
#ifdef CONFIG_RPS
	lane->last_backlog = this_cpu_ptr(&softnet_data);
	lane->last_backlog_tail = READ_ONCE(lane->last_backlog->input_queue_tail);
#endif
}

/*
 * Returns true if frames of this lane may still wait in another CPU's backlog, so that
 * working on it here could reorder them. As in RFS, they have left once the recorded
 * tail is no longer between that backlog's head and tail.
 */
static inline bool wirenic_lane_would_overtake(const struct wirenic_lane *lane)
{
#ifdef CONFIG_RPS
	const struct softnet_data *last = lane->last_backlog;
	unsigned int head;

	if (likely(!last || last == this_cpu_ptr(&softnet_data)))
		return false;
	head = READ_ONCE(last->input_queue_head);
	return lane->last_backlog_tail - head - 1 < READ_ONCE(last->input_queue_tail) - head;
#else
	return false;
#endif
}

#endif /* WIRENIC_LANE_SENDER_POLL_H */
