// SPDX-License-Identifier: GPL-2.0
/*
 * The main loop of a lane. It takes a packet from the inbox, has wire/ make a batch of
 * frames from it, and passes those to rx/ or uplink/. The lane's NAPI poll and sender
 * polls both run it, with the lane's lock held.
 */
#include "core/reclaim.h"
#include "core/xdp.h"
#include "lane/lane.h"
#include "uplink/uplink.h"
#include "wire/capture.h"
#include "wire/observe.h"
#include "wire/stamp.h"

unsigned int wirenic_forced_slow_paths __read_mostly;
#if IS_ENABLED(CONFIG_KUNIT)
EXPORT_SYMBOL_GPL(wirenic_forced_slow_paths);
#endif

/* Returns the length of the longest frame that the receiver accepts from this packet. */
static unsigned int wirenic_lane_max_frame(const struct wirenic_queue *queue,
					   const struct wirenic_descriptor *descriptor)
{
	unsigned int mtu = READ_ONCE(queue->owner->dev->mtu);

	/*
	 * Allow for a larger MTU at the time of posting, unless an XDP program is
	 * attached, which may not cope with more. Under xdp-mtu-change it may not even
	 * cope with the current MTU.
	 */
	if (!queue->prog)
		mtu = max_t(unsigned int, mtu, descriptor->mtu);
	else if (unlikely(mtu > WIRENIC_XDP_OWN_MTU || queue->settings->xdp_mtu_change) &&
		 !wirenic_xdp_takes_frags(queue->settings, queue->prog) &&
		 !wirenic_is_egress(queue))
		mtu = min(mtu, min_not_zero(queue->settings->xdp_max_mtu, WIRENIC_XDP_MOST_MTU));
	return mtu + WIRENIC_MAX_LINK_HEADER - (wirenic_is_egress(queue) ? 0 : VLAN_HLEN);
}

/*
 * Tries to fill the batch from consecutive XDP frames, starting at @first. Returns true
 * if it took any, and has then completed their descriptors.
 */
static noinline bool wirenic_lane_copy_burst(struct wirenic_lane *lane,
					     struct wirenic_descriptor *first)
{
	struct wirenic_burst burst = { .first = first, .simd = &lane->packet.simd };
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_batch *batch = &lane->batch;

	/* Zero-copy buffers and receive timestamps are obtained for one packet at a time. */
	if (queue->xsk || READ_ONCE(queue->owner->clock.stamps_rx))
		return false;
	burst.max_len = min(wirenic_wire_mtu(wirenic_sender(queue)),
			    READ_ONCE(queue->owner->dev->mtu)) + ETH_HLEN;
	wirenic_wire_copy_burst(queue, &burst, batch);
	if (!burst.count)
		return false;

	batch->is_burst = true;
	batch->flow = (struct wirenic_flow){};
	lane->packet.cut.frame_len = 0;
	wirenic_inbox_advance(&lane->inbox, burst.last);
	wirenic_tx_complete_burst(queue->arbiter, &burst, &lane->xdp_returns);
	return true;
}

/* Takes the oldest packet from the inbox, and makes its first batch. Returns 0 or -ENOMEM. */
static int wirenic_lane_begin_packet(struct wirenic_lane *lane)
{
	struct wirenic_descriptor *descriptor = wirenic_inbox_peek(&lane->inbox);
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_flow *flow = &lane->batch.flow;
	struct wirenic_queue *queue = &lane->queue;
	bool may_copy = !(queue->slow_paths & WIRENIC_NO_WHOLE_COPY), copied;

	if (descriptor->type == WIRENIC_TYPE_XDP && may_copy &&
	    wirenic_lane_copy_burst(lane, descriptor))
		return 0;

	if (likely(descriptor->type == WIRENIC_TYPE_SKB))
		packet->request = wirenic_skb_cb(descriptor->skb)->request;
	else
		wirenic_describe_frame(wirenic_sender(queue), descriptor, &packet->request);
	packet->max_frame = wirenic_lane_max_frame(queue, descriptor);
	flow->hash = descriptor->hash;
	flow->hash_type = descriptor->summary.hash_type;
	flow->has_crc = descriptor->summary.has_crc;
	flow->traits = descriptor->summary.traits;
	flow->hardware_time = 0;
	lane->batch.is_burst = false;

	if (unlikely(wirenic_is_from_lower(queue)))
		wirenic_uplink_save_metadata(flow, descriptor->skb);
	else if (unlikely(wirenic_is_egress(queue)))
		wirenic_uplink_delegate(queue, descriptor, &packet->request);

	copied = may_copy && wirenic_wire_copy(queue, packet, &lane->batch, descriptor);
	if (!copied && wirenic_packet_begin(queue, packet, descriptor))
		return -ENOMEM;
	wirenic_stamp(queue, packet, flow);
	wirenic_inbox_advance(&lane->inbox, descriptor);
	return copied ? 0 : wirenic_wire_cut(queue, packet, &lane->batch);
}

/*
 * Passes on, unchanged, a packet from the lower device that the engine cannot cut.
 * Without the uplink the stack would have received it, so it must not be dropped.
 */
static noinline int wirenic_lane_pass_uncut(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_queue *queue = &lane->queue;
	struct sk_buff *skb;

	/* The packet must not overtake earlier frames of its flow. */
	if (wirenic_coalesce_flush(queue, &lane->rx.coalescer))
		return -ENOMEM;
	wirenic_deliver_to_taps(queue, NULL, packet->skb->len);
	skb = wirenic_tx_detach(queue->arbiter, packet->descriptor);
	packet->descriptor = NULL;
	wirenic_rx_uncut(queue, skb, &lane->batch.flow);
	return 0;
}

/* Called when the engine has no more frames to make from the current packet. */
static __always_inline int wirenic_lane_end_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (likely(packet->status == GSO_OK)) {
		wirenic_lane_complete_packet(lane, &lane->xdp_returns);
		return 0;
	}
	if (wirenic_is_from_lower(&lane->queue) && !packet->frames)
		return wirenic_lane_pass_uncut(lane);
	wirenic_lane_refuse_packet(lane);
	return 0;
}

/*
 * XDP_TX chooses the ring by receive queue and not by CPU, so that a flow stays in
 * order whichever CPU works on the lane.
 */
static noinline void wirenic_lane_flush_xdp_tx(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_xdp *xdp = &lane->rx.xdp;

	wirenic_xdp_sent(queue, xdp, wirenic_tx_xdp(queue->owner, queue->index, xdp->to_send,
						    xdp->to_send_count));
}

static int wirenic_lane_receive_batch(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	enum wirenic_rx_result result = wirenic_rx_batch(queue, &lane->rx, &lane->batch);

	if (unlikely(lane->rx.xdp.to_send_count >= WIRENIC_XDP_BULK))
		wirenic_lane_flush_xdp_tx(lane);
	if (result == WIRENIC_FRAME_HELD && lane->batch.next == lane->batch.count)
		wirenic_merge_run(queue, &lane->packet, lane->rx.coalescer.latest);
	return min_t(int, result, 0);
}

/* Makes a batch unless frames are left over, and passes on as many as the budget allows. */
static int wirenic_lane_advance_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_batch *batch = &lane->batch;
	struct wirenic_queue *queue = &lane->queue;
	int err;

	if (batch->next == batch->count) {
		err = packet->descriptor ? wirenic_wire_cut(queue, packet, batch) :
					   wirenic_lane_begin_packet(lane);
		if (err)
			return err;
	}

	err = wirenic_is_egress(queue) ? wirenic_uplink_build_skbs(queue, packet, batch) :
					 wirenic_lane_receive_batch(lane);
	if (err || batch->next != batch->count || packet->cut.frame_len || !packet->descriptor)
		return err;
	return wirenic_lane_end_packet(lane);
}

/* Returns the slow paths that are needed for reasons other than a setting. */
static unsigned int wirenic_lane_other_slow_paths(const struct wirenic_queue *queue)
{
	unsigned int slow_paths = READ_ONCE(wirenic_forced_slow_paths);

	if (unlikely(wirenic_is_tapped(queue)))
		slow_paths |= WIRENIC_SEES_FRAMES;
	if (queue->prog)
		slow_paths |= WIRENIC_NO_MERGE_RUN | WIRENIC_NO_BATCH;
	return slow_paths;
}

/* Reads the configuration once, so that all stages of this poll see the same values. */
void wirenic_lane_begin_poll(struct wirenic_lane *lane, int budget)
{
	static const struct wirenic_config lower_device = {
		.tx_slow_paths = WIRENIC_NO_WHOLE_COPY,
	};
	struct wirenic_queue *queue = &lane->queue;
	const struct wirenic *wn = queue->owner;
	const struct wirenic_config *config = wirenic_config(wn), *sender_config;

	if (unlikely(queue->generation != config->generation)) {
		queue->generation = config->generation;
		memset(queue->random_counts, 0, sizeof(queue->random_counts));
	}
	sender_config = wirenic_is_from_lower(queue) ? &lower_device :
						       wirenic_config(wirenic_sender(queue));
	queue->settings = &config->settings;
	queue->sender_settings = &sender_config->settings;
	queue->features = READ_ONCE(wn->dev->features);
	queue->prog = queue->pool->xdp ? wirenic_dereference(wn->xdp_prog) : NULL;
	if (queue->prog && unlikely(config->settings.xdp_merging))
		queue->features &= ~WIRENIC_MERGING_FEATURES;
	queue->slow_paths = sender_config->tx_slow_paths | wirenic_lane_other_slow_paths(queue);
	if (likely(!wirenic_is_egress(queue))) {
		queue->slow_paths |= config->rx_slow_paths;
		queue->xsk = wirenic_dereference(wn->xsks[queue->index]);
	} else {
		queue->slow_paths |= WIRENIC_NO_FAST_PATH;
	}
	queue->budget = budget;
	lane->waits_for_memory = false;
	lane->rx.coalescer.polls++;
}

/* A lane that is stopping delivers its aggregates without waiting for rx-gro-usecs. */
static int wirenic_lane_expire_aggregates(struct wirenic_lane *lane)
{
	bool idle = !wirenic_lane_has_packet(lane);

	if (unlikely(idle && !lane->running))
		return wirenic_coalesce_flush(&lane->queue, &lane->rx.coalescer);
	return wirenic_coalesce_expire(&lane->queue, &lane->rx.coalescer, idle);
}

/*
 * Works on one batch, and leaves the resulting skbs in queue->done for the caller to
 * deliver. Returns false when the poll should end.
 */
bool wirenic_lane_process_batch(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	int budget = queue->budget;
	int err = 0;

	queue->done = NULL;
	queue->done_end = &queue->done;

	if (wirenic_lane_has_packet(lane))
		err = wirenic_lane_advance_packet(lane);
	if (lane->rx.coalescer.count && !err)
		err = wirenic_lane_expire_aggregates(lane);

	if (unlikely(lane->starved) && queue->budget < budget && lane->batch.count)
		wirenic_lane_end_starvation(lane);
	if (unlikely(err) && wirenic_lane_wait_for_memory(lane))
		return false;
	return queue->budget > 0 && (err || wirenic_lane_has_packet(lane));
}

/* Flushes all that XDP has batched up. The next poll may run on another CPU. */
static void wirenic_lane_flush_xdp(struct wirenic_lane *lane)
{
	struct wirenic_xdp *xdp = &lane->rx.xdp;

	if (xdp->to_send_count)
		wirenic_lane_flush_xdp_tx(lane);
	if (xdp->redirected) {
		xdp->redirected = false;
		xdp_do_flush();
	}
	if (unlikely(lane->queue.xsk))
		wirenic_xsk_free_chunk(lane->queue.xsk);
	if (lane->xdp_returns.count) {
		xdp_flush_frame_bulk(&lane->xdp_returns);
		xdp_frame_bulk_init(&lane->xdp_returns);
	}
}

/*
 * Delivers up to @budget frames, and returns how much of the budget it used. @napi is
 * the NAPI whose GRO this CPU may use. The caller provides the context of a NAPI poll,
 * and holds the RCU read lock.
 */
int wirenic_lane_process(struct wirenic_lane *lane, struct napi_struct *napi, int budget)
{
	struct wirenic_queue *queue = &lane->queue;
	bool more;

	wirenic_lane_begin_poll(lane, budget);
	do {
		more = wirenic_lane_process_batch(lane);
		if (!queue->done)
			continue;
		if (wirenic_is_egress(queue))
			wirenic_uplink_deliver(queue);
		else
			wirenic_rx_deliver(queue, napi);
	} while (more);

	wirenic_lane_flush_xdp(lane);
	wirenic_reclaim_note_work(queue->pool, budget - queue->budget);
	return budget - queue->budget;
}
