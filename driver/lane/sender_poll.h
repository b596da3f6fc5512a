/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_LANE_SENDER_POLL_H
#define WIRENIC_LANE_SENDER_POLL_H

#include "core/sender_poll.h"
#include "lane/lane.h"

int wirenic_sender_napi_poll(struct napi_struct *napi, int budget);
int wirenic_lane_yield(struct wirenic_lane *lane);

/*
 * Frames that are forwarded to loopback, macvlan or a real veth wait in this CPU's
 * backlog. That counts each of them, where it would count a GSO packet once.
 */
static inline bool wirenic_cpu_backlog_over_half(void)
{
	return skb_queue_len_lockless(&this_cpu_ptr(&softnet_data)->input_pkt_queue) >
	       netdev_max_backlog_read() / 2;
}

/* Whether more frames could overflow what this CPU has sent earlier ones to */
static inline bool wirenic_cpu_is_congested(void)
{
	return this_cpu_read(wirenic_sender_pollers->urgent) || wirenic_cpu_backlog_over_half();
}

/* With the lane locked, after work on it */
static inline void wirenic_lane_note_cpu(struct wirenic_lane *lane)
{
#ifdef CONFIG_RPS
	lane->last_backlog = this_cpu_ptr(&softnet_data);
	lane->last_backlog_tail = READ_ONCE(lane->last_backlog->input_queue_tail);
#endif
}

/*
 * As RFS does for a flow, a lane changes CPU only once the last one's backlog has
 * let its frames go: once the noted tail is no longer between that one's head and tail.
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
