// SPDX-License-Identifier: GPL-2.0
/* A lane's doorbell and its NAPI poll. */
#include <linux/filter.h>

#include "buffer.h"
#include "coalesce.h"
#include "event.h"
#include "packet.h"
#include "reclaim.h"
#include "rx.h"
#include "uplink.h"
#include "wire.h"

/*
 * A lane without memory waits and tries again. But what waits holds sockets and
 * namespaces, so after a while it drops instead.
 */
#define MIN_RETRY_NS	(100 * NSEC_PER_USEC)
#define MAX_RETRY_NS	(10 * NSEC_PER_MSEC)
#define PATIENCE	HZ

void wirenic_lane_post(struct wirenic_lane *lane, struct sk_buff *skb)
{
	const struct wirenic *wn = lane->owner;
	unsigned int usecs = wirenic_lane_is_egress(lane) ? 0 : READ_ONCE(wn->rx_usecs);
	bool first = llist_add(&skb->ll_node, &lane->inbox);

	/* Only the first packet of a burst rings, so xmit_more has nothing to add. */
	if (likely(!usecs)) {
		if (first)
			napi_schedule(&lane->napi);
	} else if (atomic_inc_return(&lane->unannounced) == READ_ONCE(wn->rx_frames)) {
		napi_schedule(&lane->napi);
	} else if (first) {
		hrtimer_start(&lane->timer, usecs * NSEC_PER_USEC, HRTIMER_MODE_REL);
	}
}

enum hrtimer_restart wirenic_lane_timeout(struct hrtimer *timer)
{
	struct wirenic_lane *lane = container_of(timer, struct wirenic_lane, timer);

	napi_schedule(&lane->napi);
	return HRTIMER_NORESTART;
}

/* From process context, where nothing else would run the softirq. */
void wirenic_lane_kick(struct wirenic_lane *lane)
{
	local_bh_disable();
	napi_schedule(&lane->napi);
	local_bh_enable();
}

void wirenic_lane_begin_poll(struct wirenic_lane *lane, int budget)
{
	const struct wirenic *wn = lane->owner;
	const struct wirenic_config *config = wirenic_config(wn);

	if (unlikely(lane->generation != config->generation)) {
		lane->generation = config->generation;
		memset(lane->throws, 0, sizeof(lane->throws));
	}
	lane->settings = &config->settings;
	lane->features = READ_ONCE(wn->dev->features);
	lane->prog = lane->xdp ? wirenic_dereference(wn->xdp_prog) : NULL;
	lane->budget = budget;
}

static bool has_work(struct wirenic_lane *lane)
{
	return lane->packet.skb || wirenic_packet_peek(lane);
}

static int step(struct wirenic_lane *lane)
{
	struct wirenic_batch *batch = &lane->batch;
	struct wirenic_packet *packet = &lane->packet;
	int err;

	if (batch->next == batch->count) {
		err = packet->skb ? 0 : wirenic_packet_begin(lane);
		err = err ?: wirenic_wire_cut(lane);
		if (err)
			return err;
	}

	err = wirenic_lane_is_egress(lane) ? wirenic_uplink_take(lane) : wirenic_rx_take(lane);
	if (err)
		return err;

	if (batch->next != batch->count || packet->cut.frame_len)
		return 0;
	if (unlikely(packet->status != GSO_OK) && !lane->sender && !packet->frames)
		return wirenic_rx_uncut(lane);
	wirenic_packet_end(lane);
	return 0;
}

static void drop_next_frame(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_batch *batch = &lane->batch;
	struct wirenic_frame frame = wirenic_batch_frame(batch, batch->next++);

	if (wirenic_lane_is_egress(lane))
		why = WIRENIC_TX_DROP_LOWER;
	else if (batch->stage == WIRENIC_ON_WIRE)
		wirenic_rx_count(lane, 1, frame.len);
	wirenic_drop_frame(lane->owner, frame.len, why);
	wirenic_buffer_put(&frame.buffer);
	batch->stage = WIRENIC_ON_WIRE;
}

/* Drops the oldest thing in the lane. Returns false if it is empty. */
static bool drop_oldest(struct wirenic_lane *lane, enum wirenic_event frame_event,
			enum wirenic_event packet_event)
{
	struct wirenic_batch *batch = &lane->batch;

	if (lane->coalescer.active)
		wirenic_coalesce_drop(lane, frame_event);
	else if (batch->next != batch->count)
		drop_next_frame(lane, frame_event);
	else if (lane->packet.skb && !lane->packet.cut.frame_len)
		wirenic_packet_end(lane);
	else if (has_work(lane))
		wirenic_packet_drop(lane, packet_event);
	else
		return false;
	return true;
}

/* Returns true if the lane is to wait for its timer, and otherwise drops something. */
static bool wait_for_memory(struct wirenic_lane *lane)
{
	unsigned long now = jiffies;
	u64 starved_ns;

	/* Idling does not end a spell at once, or each packet of a qdisc would get its own. */
	if (!lane->starved || time_after(now, lane->last_failure + PATIENCE))
		lane->starved_since = now;
	lane->starved = true;
	lane->last_failure = now;

	if (time_after(now, lane->starved_since + PATIENCE)) {
		drop_oldest(lane, WIRENIC_RX_DROP_NO_MEMORY, WIRENIC_TX_DROP_NO_MEMORY);
		lane->budget--;
		return false;
	}

	starved_ns = (u64)jiffies_to_usecs(now - lane->starved_since) * NSEC_PER_USEC;
	hrtimer_start(&lane->timer, clamp_t(u64, starved_ns / 8, MIN_RETRY_NS, MAX_RETRY_NS),
		      HRTIMER_MODE_REL);
	return true;
}

/* Leaves up to a batch of skbs on lane->done. Returns false when the poll is over. */
bool wirenic_lane_work(struct wirenic_lane *lane)
{
	int budget = lane->budget;
	int err = 0;

	lane->done = NULL;
	lane->done_end = &lane->done;

	if (has_work(lane))
		err = step(lane);
	else if (lane->coalescer.active)
		err = wirenic_coalesce_flush(lane);

	if (lane->budget < budget && lane->batch.count)
		lane->starved = false;
	if (unlikely(err) && wait_for_memory(lane))
		return false;
	return lane->budget > 0 && (has_work(lane) || lane->coalescer.active);
}

int wirenic_lane_poll(struct napi_struct *napi, int budget)
{
	struct wirenic_lane *lane = container_of(napi, struct wirenic_lane, napi);
	bool more;
	int used;

	/* Completing a packet means receiving it, which a budget of 0 forbids. */
	if (unlikely(!budget))
		return 0;

	rcu_read_lock();
	wirenic_lane_begin_poll(lane, budget);
	do {
		more = wirenic_lane_work(lane);
		if (wirenic_lane_is_egress(lane))
			wirenic_uplink_deliver(lane);
		else
			wirenic_rx_deliver(lane);
	} while (more);

	if (lane->redirected) {
		lane->redirected = false;
		xdp_do_flush();
	}
	rcu_read_unlock();

	if (!wirenic_lane_is_egress(lane))
		wirenic_count_rx(lane->stats, WIRENIC_RX_POLLS, 1);
	used = budget - lane->budget;
	wirenic_reclaim_note(lane, used);
	if (used < budget)
		napi_complete_done(napi, used);
	return used;
}

/* With NAPI disabled */
bool wirenic_lane_is_idle(struct wirenic_lane *lane)
{
	return !has_work(lane) && !lane->coalescer.active;
}

/* With NAPI disabled and no sender left. */
void wirenic_lane_flush(struct wirenic_lane *lane)
{
	bool more;

	do {
		local_bh_disable();
		more = drop_oldest(lane, WIRENIC_RX_DROP_FLUSHED, WIRENIC_TX_DROP_FLUSHED);
		local_bh_enable();
		cond_resched();
	} while (more);
}
