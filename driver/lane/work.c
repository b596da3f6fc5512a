// SPDX-License-Identifier: GPL-2.0
/* A lane's work: taking a packet from the inbox, and driving it through the stages. */
#include "core/reclaim.h"
#include "lane/lane.h"
#include "uplink/uplink.h"
#include "wire/capture.h"
#include "wire/observe.h"
#include "wire/stamp.h"

unsigned int wirenic_forced_detours __read_mostly;
#if IS_ENABLED(CONFIG_KUNIT)
EXPORT_SYMBOL_GPL(wirenic_forced_detours);
#endif

static unsigned int max_frame(const struct wirenic_queue *queue,
			      const struct wirenic_descriptor *descriptor)
{
	unsigned int mtu = READ_ONCE(queue->owner->dev->mtu);

	/* A program was admitted under today's MTU, and may be unable to see more. */
	if (!queue->prog)
		mtu = max_t(unsigned int, mtu, descriptor->mtu);
	return mtu + WIRENIC_MAX_LINK_HEADER - (wirenic_is_egress(queue) ? 0 : VLAN_HLEN);
}

/* Returns true if it has made a batch of XDP frames, which have then been completed. */
static noinline bool take_burst(struct wirenic_lane *lane, struct wirenic_descriptor *first)
{
	struct wirenic_burst burst = { .first = first, .simd = &lane->packet.simd };
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_batch *batch = &lane->batch;

	/* A socket's buffers, and the time, are taken for one packet after another. */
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

/* Takes the oldest packet, and makes its first batch. */
static int begin_packet(struct wirenic_lane *lane)
{
	struct wirenic_descriptor *descriptor = wirenic_inbox_peek(&lane->inbox);
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_flow *flow = &lane->batch.flow;
	struct wirenic_queue *queue = &lane->queue;
	bool may_copy = !(queue->slow_paths & WIRENIC_NO_WHOLE_COPY), copied;

	if (descriptor->type == WIRENIC_TYPE_XDP && may_copy && take_burst(lane, descriptor))
		return 0;

	if (likely(descriptor->type == WIRENIC_TYPE_SKB))
		packet->request = wirenic_skb_cb(descriptor->skb)->request;
	else
		wirenic_describe_frame(wirenic_sender(queue), descriptor, &packet->request);
	packet->max_frame = max_frame(queue, descriptor);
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

/* What a lower device received is not ours to refuse. */
static noinline int pass_uncut(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_queue *queue = &lane->queue;
	struct sk_buff *skb;

	if (wirenic_coalesce_flush(queue, &lane->rx.coalescer))
		return -ENOMEM;
	wirenic_capture_frame(queue->owner, NULL, packet->skb->len, false);
	skb = wirenic_tx_detach(queue->arbiter, packet->descriptor);
	packet->descriptor = NULL;
	wirenic_rx_uncut(queue, skb, &lane->batch.flow);
	return 0;
}

/* Once the engine has no more frames to give */
static __always_inline int end_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (likely(packet->status == GSO_OK)) {
		wirenic_lane_complete_packet(lane, &lane->xdp_returns);
		return 0;
	}
	if (wirenic_is_from_lower(&lane->queue) && !packet->frames)
		return pass_uncut(lane);
	wirenic_lane_refuse_packet(lane);
	return 0;
}

/* A receive queue's XDP_TX keeps to one ring, so that a flow stays in order whoever polls. */
static noinline void send_xdp_frames(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	struct wirenic_xdp *xdp = &lane->rx.xdp;

	wirenic_xdp_sent(queue, xdp, wirenic_tx_xdp(queue->owner, queue->index, xdp->to_send,
						    xdp->to_send_count));
}

static int receive_batch(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	int ret = wirenic_rx_batch(queue, &lane->rx, &lane->batch);

	if (unlikely(lane->rx.xdp.to_send_count >= WIRENIC_XDP_BULK))
		send_xdp_frames(lane);
	if (ret == WIRENIC_HELD && lane->batch.next == lane->batch.count)
		wirenic_merge_run(queue, &lane->packet, lane->rx.coalescer.latest);
	return min(ret, 0);
}

/* Makes a batch of frames unless one is left over, and passes on as many as the budget allows. */
static int advance_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_batch *batch = &lane->batch;
	struct wirenic_queue *queue = &lane->queue;
	int err;

	if (batch->next == batch->count) {
		err = packet->descriptor ? wirenic_wire_cut(queue, packet, batch) :
					   begin_packet(lane);
		if (err)
			return err;
	}

	err = wirenic_is_egress(queue) ? wirenic_uplink_build_skbs(queue, packet, batch) :
					 receive_batch(lane);
	if (err || batch->next != batch->count || packet->cut.frame_len || !packet->descriptor)
		return err;
	return end_packet(lane);
}

/* Those that no setting asks for */
static unsigned int other_slow_paths(const struct wirenic_queue *queue)
{
	unsigned int slow_paths = READ_ONCE(wirenic_forced_detours);

	if (unlikely(wirenic_is_captured(queue)))
		slow_paths |= WIRENIC_SEES_FRAMES;
	if (queue->prog)
		slow_paths |= WIRENIC_NO_MERGE_RUN | WIRENIC_NO_BATCH;
	return slow_paths;
}

/* Reads once what may change under the poll. */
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
	queue->slow_paths = sender_config->tx_slow_paths | other_slow_paths(queue);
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

static int send_aggregates_on(struct wirenic_lane *lane)
{
	bool dry = !wirenic_lane_has_packet(lane);

	if (unlikely(dry && !lane->running))
		return wirenic_coalesce_flush(&lane->queue, &lane->rx.coalescer);
	return wirenic_coalesce_expire(&lane->queue, &lane->rx.coalescer, dry);
}

/* Leaves up to a batch of skbs on the queue's list. Returns false when the poll is over. */
bool wirenic_lane_process_batch(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;
	int budget = queue->budget;
	int err = 0;

	queue->done = NULL;
	queue->done_end = &queue->done;

	if (wirenic_lane_has_packet(lane))
		err = advance_packet(lane);
	if (lane->rx.coalescer.count && !err)
		err = send_aggregates_on(lane);

	if (unlikely(lane->starved) && queue->budget < budget && lane->batch.count)
		wirenic_lane_end_starvation(lane);
	if (unlikely(err) && wirenic_lane_wait_for_memory(lane))
		return false;
	return queue->budget > 0 && (err || wirenic_lane_has_packet(lane));
}

/* Nothing that XDP has gathered may outlast the poll, or be left for another CPU. */
static void flush_xdp(struct wirenic_lane *lane)
{
	struct wirenic_xdp *xdp = &lane->rx.xdp;

	if (xdp->to_send_count)
		send_xdp_frames(lane);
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
 * Delivers up to @budget frames, and returns how many. @napi is the one whose GRO
 * this CPU may use. Under RCU, and with what else a NAPI poll has around it.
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

	flush_xdp(lane);
	wirenic_reclaim_note_work(queue->pool, budget - queue->budget);
	return budget - queue->budget;
}
