// SPDX-License-Identifier: GPL-2.0
/* The NAPI poll: takes a packet, drives the stages, and waits for memory. */
#include <linux/filter.h>

#include "core/xsk.h"
#include "lane/lane.h"
#include "rx/finish.h"
#include "uplink/uplink.h"
#include "wire/capture.h"
#include "wire/stamp.h"

/*
 * A lane without memory waits and tries again. But what waits holds sockets and
 * namespaces, so after a while it drops instead.
 */
#define MIN_RETRY_NS	(100 * NSEC_PER_USEC)
#define MAX_RETRY_NS	(10 * NSEC_PER_MSEC)
#define PATIENCE	HZ

/* Takes the oldest packet, and makes its first batch. */
static int begin_packet(struct wirenic_lane *lane)
{
	struct sk_buff *skb = wirenic_inbox_peek(&lane->inbox);
	const struct wirenic_descriptor *descriptor = wirenic_descriptor(skb);
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_flow *flow = &lane->batch.flow;
	struct wirenic_queue *queue = &lane->queue;
	bool copied = false;

	packet->request = descriptor->request;
	flow->hash = skb->hash;
	flow->hash_type = descriptor->hash_type;
	flow->has_crc = descriptor->has_crc;
	flow->traits = descriptor->traits;
	flow->hardware_time = 0;
	flow->from_lower = !queue->sender;
	if (unlikely(flow->from_lower))
		wirenic_uplink_inherit(flow, skb);
	else if (unlikely(wirenic_is_egress(queue)))
		wirenic_uplink_delegate(queue->owner, skb, &packet->request);
	else
		copied = wirenic_wire_copy(queue, packet, &lane->batch, skb);

	if (!copied && wirenic_packet_begin(queue, packet, skb))
		return -ENOMEM;
	wirenic_stamp(queue, packet, flow);
	wirenic_inbox_take(&lane->inbox);
	return copied ? 0 : wirenic_wire_cut(queue, packet, &lane->batch);
}

/* Gives back its place in the sender's ring. */
static __always_inline struct sk_buff *release_packet(struct wirenic_lane *lane, bool whole)
{
	struct wirenic_packet *packet = &lane->packet;
	struct sk_buff *skb = packet->skb;

	if (lane->queue.sender)
		wirenic_tx_complete(lane->queue.sender, packet, whole);
	else
		atomic_dec(&lane->inbox.from_lower);

	if (unlikely(packet->mapping.device))
		wirenic_dma_unmap(&packet->mapping);
	if (unlikely(packet->reshaped)) {
		consume_skb(packet->reshaped);
		packet->reshaped = NULL;
	}
	packet->skb = NULL;
	return skb;
}

static void drop_packet(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct sk_buff *skb = release_packet(lane, false);

	if (lane->queue.sender)
		wirenic_drop_skb(lane->queue.sender, skb, why);
	else
		wirenic_drop_skb(lane->queue.owner, skb, WIRENIC_RX_DROP_LOWER);
}

static noinline void refuse_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (packet->status == GSO_TOO_BIG && lane->queue.sender)
		wirenic_report_too_big(lane->queue.sender, packet->skb, &packet->request);
	drop_packet(lane, packet->unmappable ? WIRENIC_TX_DROP_DMA :
					       wirenic_drop_for(packet->status));
}

/* Once the engine has no more frames to give */
static __always_inline void end_packet(struct wirenic_lane *lane)
{
	if (likely(lane->packet.status == GSO_OK))
		napi_consume_skb(release_packet(lane, true), 1);
	else
		refuse_packet(lane);
}

/* What a lower device received is not ours to refuse. */
static noinline int pass_uncut(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;

	if (wirenic_coalesce_flush(queue, &lane->rx.coalescer))
		return -ENOMEM;
	wirenic_capture_frame(queue->owner, NULL, lane->packet.skb->len, false);
	wirenic_rx_uncut(queue, release_packet(lane, true), &lane->batch.flow);
	return 0;
}

static int receive_batch(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_xdp *xdp = &lane->rx.xdp;
	int ret = wirenic_rx_take(queue, &lane->rx, &lane->batch);

	if (unlikely(xdp->to_send_count))
		wirenic_xdp_sent(queue, xdp,
				 wirenic_tx_xdp(queue->owner, xdp->to_send, xdp->to_send_count));
	if (ret == WIRENIC_HELD && lane->batch.next == lane->batch.count)
		wirenic_short_cut(queue, &lane->packet, lane->rx.coalescer.latest);
	return min(ret, 0);
}

static int step(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_batch *batch = &lane->batch;
	struct wirenic_queue *queue = &lane->queue;
	int err;

	if (batch->next == batch->count) {
		err = packet->skb ? wirenic_wire_cut(queue, packet, batch) : begin_packet(lane);
		if (err)
			return err;
	}

	err = wirenic_is_egress(queue) ? wirenic_uplink_take(queue, packet, batch) :
					 receive_batch(lane);
	if (err || batch->next != batch->count || packet->cut.frame_len)
		return err;

	if (unlikely(packet->status != GSO_OK) && !queue->sender && !packet->frames)
		return pass_uncut(lane);
	end_packet(lane);
	return 0;
}

static __always_inline bool has_packet(struct wirenic_lane *lane)
{
	return lane->packet.skb || wirenic_inbox_peek(&lane->inbox);
}

/* By the poll, or with it disabled */
bool wirenic_lane_is_idle(struct wirenic_lane *lane)
{
	return !has_packet(lane) && !lane->rx.coalescer.count;
}

static void drop_next_frame(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_frame frame = wirenic_batch_frame(&lane->batch, lane->batch.next++);

	/* XDP may have moved it to another buffer. */
	if (lane->rx.stage != WIRENIC_ON_WIRE)
		frame = lane->rx.admitted;
	if (wirenic_is_egress(&lane->queue))
		why = WIRENIC_TX_DROP_LOWER;
	else if (lane->rx.stage == WIRENIC_ON_WIRE)
		wirenic_count_frames(&lane->queue, 1, frame.len);
	wirenic_drop_frame(lane->queue.owner, frame.len, why);
	wirenic_buffer_put(&frame.buffer);
	lane->rx.stage = WIRENIC_ON_WIRE;
}

/* Returns false if the lane is empty. */
bool wirenic_lane_drop_oldest(struct wirenic_lane *lane, enum wirenic_event frame_event,
			      enum wirenic_event packet_event)
{
	struct wirenic_packet *packet = &lane->packet;

	if (wirenic_lane_is_idle(lane))
		return false;

	if (lane->rx.coalescer.count) {
		wirenic_coalesce_drop(&lane->queue, &lane->rx.coalescer, frame_event);
	} else if (lane->batch.next != lane->batch.count) {
		drop_next_frame(lane, frame_event);
	} else if (packet->skb && !packet->cut.frame_len) {
		end_packet(lane);
	} else {
		if (!packet->skb)
			wirenic_packet_set(packet, wirenic_inbox_take(&lane->inbox));
		drop_packet(lane, packet_event);
	}
	return true;
}

/* Returns true if the lane is to wait for its timer, and otherwise drops something. */
static noinline bool wait_for_memory(struct wirenic_lane *lane)
{
	unsigned long now = jiffies;
	u64 retry_ns;

	/* Idling does not end a spell at once, or each packet of a qdisc would get its own. */
	if (!lane->starved || time_after(now, lane->last_failure + PATIENCE))
		lane->starved_since = now;
	lane->starved = true;
	lane->last_failure = now;

	if (time_after(now, lane->starved_since + PATIENCE)) {
		wirenic_lane_drop_oldest(lane, WIRENIC_RX_DROP_NO_MEMORY,
					 WIRENIC_TX_DROP_NO_MEMORY);
		lane->queue.budget--;
		return false;
	}

	retry_ns = (u64)jiffies_to_usecs(now - lane->starved_since) * NSEC_PER_USEC / 8;
	retry_ns = min(retry_ns, wirenic_lane_ask_for_pause(lane));
	hrtimer_start(&lane->inbox.timer, clamp_t(u64, retry_ns, MIN_RETRY_NS, MAX_RETRY_NS),
		      HRTIMER_MODE_REL);
	return true;
}

void wirenic_lane_begin_poll(struct wirenic_lane *lane, int budget)
{
	struct wirenic_queue *queue = &lane->queue;
	const struct wirenic *wn = queue->owner;
	const struct wirenic_config *config = wirenic_config(wn);

	if (unlikely(queue->generation != config->generation)) {
		queue->generation = config->generation;
		memset(queue->throws, 0, sizeof(queue->throws));
		queue->finishes_batches = wirenic_may_finish_batches(&config->settings);
	}
	queue->settings = &config->settings;
	queue->features = READ_ONCE(wn->dev->features);
	queue->prog = queue->pool.xdp ? wirenic_dereference(wn->xdp_prog) : NULL;
	queue->xsk = wirenic_is_egress(queue) ? NULL : wirenic_dereference(wn->xsks[queue->index]);
	queue->budget = budget;
	lane->rx.coalescer.polls++;
}

/* Leaves up to a batch of skbs on the queue's list. Returns false when the poll is over. */
bool wirenic_lane_work(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	int budget = queue->budget;
	int err = 0;

	queue->done = NULL;
	queue->done_end = &queue->done;

	if (has_packet(lane))
		err = step(lane);
	if (lane->rx.coalescer.count && !err)
		err = wirenic_coalesce_expire(queue, &lane->rx.coalescer, !has_packet(lane));

	if (queue->budget < budget && lane->batch.count && unlikely(lane->starved)) {
		lane->starved = false;
		if (lane->asked_for_pause)
			wirenic_lane_end_pause(lane);
	}
	if (unlikely(err) && wait_for_memory(lane))
		return false;
	return queue->budget > 0 && (err || has_packet(lane));
}

/* As on a NIC with combined channels, one NAPI serves both of a socket's directions. */
static noinline void serve_sockets(struct wirenic_queue *queue)
{
	wirenic_xsk_free_chunk(queue->xsk);
	xsk_pool_follow_napi(queue->xsk->pool, &queue->xsk->rxq.info, &queue->napi);
	if (wirenic_xsk_transmit(queue))
		queue->budget = 0;
}

static bool sender_may_be_paused(const struct wirenic_queue *queue)
{
	return queue->sender && atomic64_read(&queue->sender->flow_control.paused_until);
}

/* A pause can last for good, and what has crossed the wire must not wait for its end. */
static noinline void send_aggregates_on(struct wirenic_lane *lane)
{
	struct wirenic_coalescer *coalescer = &lane->rx.coalescer;
	struct wirenic_queue *queue = &lane->queue;

	queue->done = NULL;
	queue->done_end = &queue->done;
	while (wirenic_coalesce_flush(queue, coalescer))
		wirenic_coalesce_drop(queue, coalescer, WIRENIC_RX_DROP_NO_MEMORY);
	wirenic_rx_deliver(queue);
}

int wirenic_lane_poll(struct napi_struct *napi, int budget)
{
	struct wirenic_lane *lane = container_of(napi, struct wirenic_lane, queue.napi);
	struct wirenic_queue *queue = &lane->queue;
	bool more;
	int used;

	/* Completing a packet means receiving it, which a budget of 0 forbids. */
	if (unlikely(!budget))
		return 0;

	rcu_read_lock();
	wirenic_lane_begin_poll(lane, budget);
	more = likely(!sender_may_be_paused(queue)) || wirenic_lane_is_idle(lane) ||
	       !wirenic_lane_is_paused(lane);
	if (unlikely(!more))
		send_aggregates_on(lane);
	while (more) {
		more = wirenic_lane_work(lane);
		if (!queue->done)
			continue;
		if (wirenic_is_egress(queue))
			wirenic_uplink_deliver(queue);
		else
			wirenic_rx_deliver(queue);
	}

	if (lane->rx.xdp.redirected) {
		lane->rx.xdp.redirected = false;
		xdp_do_flush();
	}
	if (unlikely(queue->xsk))
		serve_sockets(queue);
	rcu_read_unlock();

	if (!wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_POLLS, 1);
	used = budget - queue->budget;
	wirenic_reclaim_note(&queue->pool, used);
	if (used < budget)
		napi_complete_done(napi, used);
	return used;
}
