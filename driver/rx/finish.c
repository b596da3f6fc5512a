// SPDX-License-Identifier: GPL-2.0
/*
 * The last step for a received frame: setting the skb fields that a driver would take
 * from its receive descriptor, such as the checksum status, hash, VLAN tag and queue.
 */
#include <linux/etherdevice.h>
#include <net/busy_poll.h>

#include "rx/checksum.h"
#include "rx/finish.h"

/* Restores what wirenic_uplink_save_metadata() took from the lower device's skb. */
static void wirenic_restore_metadata(struct sk_buff *skb, const struct wirenic_flow *flow)
{
	if (flow->for_this_host)
		skb->pkt_type = PACKET_HOST;
#ifdef CONFIG_NET_SCHED
	skb->tc_index = flow->tc_index;
#endif
	skb->mark = flow->mark;
	skb->priority = flow->priority;
}

static __always_inline void wirenic_finish_untagged(struct wirenic_queue *queue,
						    struct sk_buff *skb,
						    const struct wirenic_flow *flow)
{
	if (queue->features & NETIF_F_RXHASH && flow->hash_type != GSO_HASH_NONE)
		skb_set_hash(skb, flow->hash, flow->hash_type == GSO_HASH_L4 ? PKT_HASH_TYPE_L4 :
									       PKT_HASH_TYPE_L3);
	skb_record_rx_queue(skb, queue->index);
	skb_mark_napi_id(skb, &queue->napi);
	skb->protocol = eth_type_trans(skb, queue->owner->dev);
	if (unlikely(flow->hardware_time))
		skb_hwtstamps(skb)->hwtstamp = flow->hardware_time;
	if (unlikely(flow->from_lower))
		wirenic_restore_metadata(skb, flow);
	wirenic_add_done(queue, skb);
}

/*
 * Finishes @skb by copying the fields of @first, which is already finished and has the
 * same Ethernet header and flow.
 */
static __always_inline void wirenic_finish_like(struct wirenic_queue *queue, struct sk_buff *skb,
						const struct sk_buff *first)
{
	/* None of these fields holds a reference. */
	skb->headers = first->headers;
	skb->dev = first->dev;
	skb_copy_queue_mapping(skb, first);
	skb_reset_mac_header(skb);
	__skb_pull(skb, ETH_HLEN);
	wirenic_add_done(queue, skb);
}

/* Queues @skb for the stack. @frame is the frame that it was made from, or the first of them. */
void wirenic_finish_skb(struct wirenic_queue *queue, struct sk_buff *skb,
			const struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	if (frame->vlan_proto)
		__vlan_hwaccel_put_tag(skb, frame->vlan_proto, frame->vlan_tci);
	wirenic_finish_untagged(queue, skb, flow);
}

static void wirenic_set_csum_complete(struct sk_buff *skb, u32 sum)
{
	skb->ip_summed = CHECKSUM_COMPLETE;
	skb->csum = (__force __wsum)sum;
}

static __always_inline int __wirenic_finish_batch(struct wirenic_queue *queue,
						  struct wirenic_batch *batch, bool linear)
{
	unsigned int end = min(batch->count, batch->next + queue->budget);
	unsigned int i, frames, head = 0, bytes = 0;
	struct sk_buff *skb, *first = NULL;

	for (i = batch->next; i < end; i++) {
		const struct wirenic_frame frame = wirenic_batch_frame(batch, i);

		if (!linear && (!head || !batch->tcp_segments))
			head = wirenic_layout_head(queue, &frame);
		skb = linear || head >= frame.len ? wirenic_layout_linear(&frame) :
						    wirenic_layout_split(queue, &frame, head);
		if (unlikely(!skb))
			break;

		if (first) {
			wirenic_finish_like(queue, skb, first);
			skb->csum = (__force __wsum)frame.sum;
		} else {
			wirenic_set_csum_complete(skb, frame.sum);
			wirenic_finish_untagged(queue, skb, &batch->flow);
			/* wirenic_finish_like() does not copy a timestamp. */
			first = batch->flow.hardware_time ? NULL : skb;
		}
		bytes += frame.len;
	}

	frames = i - batch->next;
	batch->next = i;
	queue->budget -= frames;
	wirenic_count_frames(queue, frames, bytes);
	wirenic_count_rx(queue->stats, WIRENIC_RX_CSUM_COMPLETE_FRAMES, frames);
	return i == end ? 0 : wirenic_alloc_failed(queue);
}

static noinline int wirenic_finish_split_batch(struct wirenic_queue *queue,
					       struct wirenic_batch *batch)
{
	return __wirenic_finish_batch(queue, batch, false);
}

/*
 * The fast path for a batch of untagged frames, which it consumes while the budget
 * lasts. Each skb takes over its frame's buffer and gets CHECKSUM_COMPLETE, so most
 * fields can be copied from the first. Returns 0 or -ENOMEM.
 */
int wirenic_finish_batch(struct wirenic_queue *queue, struct wirenic_batch *batch)
{
	if (queue->settings->rx_layout != WIRENIC_RX_LAYOUT_LINEAR)
		return wirenic_finish_split_batch(queue, batch);
	return __wirenic_finish_batch(queue, batch, true);
}

/* Makes an skb of @frame and queues it for the stack. After -ENOMEM the caller keeps the frame. */
int wirenic_finish_frame(struct wirenic_queue *queue, struct wirenic_frame *frame,
			 const struct wirenic_flow *flow)
{
	enum wirenic_rx_counter counter = WIRENIC_RX_CSUM_NONE_FRAMES;
	struct wirenic_csum_report report;
	struct sk_buff *skb;

	/* Verify first, because a layout that copies the frame frees its buffer. */
	report = frame->has_wire_csum ? frame->wire_csum : wirenic_rx_check(queue, frame, flow);
	skb = wirenic_layout(queue, frame);
	if (unlikely(!skb))
		return -ENOMEM;

	if (report.mode == WIRENIC_RX_CSUM_COMPLETE) {
		wirenic_set_csum_complete(skb, report.sum);
		counter = WIRENIC_RX_CSUM_COMPLETE_FRAMES;
	} else if (report.verdict.verified) {
		skb->ip_summed = CHECKSUM_UNNECESSARY;
		skb->csum_level = report.verdict.verified - 1;
		/* ixgbe and mlx5 set this too. It keeps UDP GRO from merging a tunnel's packets. */
		skb->encapsulation = skb->csum_level > 0;
		counter = WIRENIC_RX_CSUM_UNNECESSARY_FRAMES;
	}
	wirenic_count_rx(queue->stats, counter, 1);
	if (unlikely(report.verdict.bad))
		wirenic_count_rx(queue->stats, WIRENIC_RX_CSUM_BAD_FRAMES, 1);
	if (unlikely(report.is_false))
		wirenic_count_event(queue->owner, WIRENIC_RX_FAULT_FRAMES);

	wirenic_finish_skb(queue, skb, frame, flow);
	return 0;
}
