// SPDX-License-Identifier: GPL-2.0
/* A frame's way from the wire to the stack: filters, VLAN stripping, XDP, coalescing and GRO. */
#include <linux/etherdevice.h>
#include <net/xfrm.h>

#include "core/pause.h"
#include "rx/filter.h"
#include "rx/finish.h"
#include "rx/rx.h"

static bool wirenic_vlan_is_filtered(const struct wirenic_queue *queue, bool stag, u16 tci)
{
	const struct wirenic *wn = queue->owner;
	u16 vid = tci & VLAN_VID_MASK;

	if (!(queue->features & (stag ? NETIF_F_HW_VLAN_STAG_FILTER : NETIF_F_HW_VLAN_CTAG_FILTER)))
		return false;
	return vid && !(READ_ONCE(wn->dev->flags) & IFF_PROMISC) &&
	       !test_bit(vid, stag ? wn->stags : wn->ctags);
}

/*
 * The tag's type is taken from @stag and not read again, because in a UMEM the user may
 * have changed it since it was checked.
 */
static void wirenic_rx_strip_vlan(struct wirenic_queue *queue, struct wirenic_frame *frame,
				  bool stag)
{
	const struct vlan_ethhdr *header = (const void *)frame->data;
	__wsum tag = csum_partial(frame->data + ETH_HLEN, VLAN_HLEN, 0);

	frame->vlan_proto = htons(stag ? ETH_P_8021AD : ETH_P_8021Q);
	frame->vlan_tci = ntohs(header->h_vlan_TCI);
	frame->sum = (__force u16)~csum_fold(csum_sub((__force __wsum)frame->sum, tag));
	memmove(frame->data + VLAN_HLEN, frame->data, 2 * ETH_ALEN);
	frame->data += VLAN_HLEN;
	frame->len -= VLAN_HLEN;
	wirenic_count_rx(queue->stats, WIRENIC_RX_VLAN_STRIPPED_FRAMES, 1);
}

/* Always returns false, so that a filter can return the result as its verdict. */
static bool wirenic_rx_drop(struct wirenic_queue *queue, struct wirenic_frame *frame,
			    enum wirenic_event why)
{
	wirenic_drop_frame(queue->owner, frame->len, why);
	wirenic_buffer_put(&frame->buffer);
	return false;
}

static noinline bool wirenic_rx_admit_tagged(struct wirenic_queue *queue,
					     struct wirenic_frame *frame)
{
	const struct vlan_ethhdr *header = (const void *)frame->data;
	bool stag = header->h_vlan_proto == htons(ETH_P_8021AD);

	if (wirenic_vlan_is_filtered(queue, stag, ntohs(header->h_vlan_TCI)))
		return wirenic_rx_drop(queue, frame, WIRENIC_RX_DROP_VLAN_FILTER);

	wirenic_count_frames(queue, 1, frame->len);
	if (queue->features & (stag ? NETIF_F_HW_VLAN_STAG_RX : NETIF_F_HW_VLAN_CTAG_RX))
		wirenic_rx_strip_vlan(queue, frame, stag);
	return true;
}

#define NOT_FOR_THE_STACK	(BIT(WIRENIC_PAUSE) | BIT(WIRENIC_DISCARDED))

/* Handles PAUSE frames, and frames that a rule drops. Returns true if it consumed the frame. */
static noinline bool wirenic_rx_intercept(struct wirenic_queue *queue, struct wirenic_frame *frame,
					  u8 traits)
{
	if (traits & BIT(WIRENIC_PAUSE) && wirenic_pause_receive(queue->owner, frame->data)) {
		wirenic_buffer_put(&frame->buffer);
		return true;
	}
	return traits & BIT(WIRENIC_DISCARDED) &&
	       !wirenic_rx_drop(queue, frame, WIRENIC_RX_DROP_RULE);
}

/* Filters and counts @frame, and strips its tag. Returns false if it has consumed the frame. */
static bool wirenic_rx_admit(struct wirenic_queue *queue, struct wirenic_frame *frame,
			     const struct wirenic_flow *flow)
{
	const struct ethhdr *header = (const void *)frame->data;

	if (unlikely(flow->traits & NOT_FOR_THE_STACK) &&
	    wirenic_rx_intercept(queue, frame, flow->traits))
		return false;
	if (wirenic_address_is_filtered(queue, header, flow))
		return wirenic_rx_drop(queue, frame, WIRENIC_RX_DROP_ADDRESS_FILTER);
	if (eth_type_vlan(header->h_proto) && frame->len >= VLAN_ETH_HLEN)
		return wirenic_rx_admit_tagged(queue, frame);
	wirenic_count_frames(queue, 1, frame->len);
	return true;
}

/*
 * Receives the batch's next frame. If memory runs out, rx->stage records how far the
 * frame has come, so that the next attempt neither counts it nor runs XDP on it again.
 */
static enum wirenic_rx_result wirenic_rx_next_frame(struct wirenic_queue *queue,
						    struct wirenic_rx *rx,
						    struct wirenic_batch *batch)
{
	struct wirenic_frame *frame = &rx->admitted;

	if (rx->stage == WIRENIC_ON_WIRE) {
		wirenic_batch_read(batch, batch->next, frame);
		if (batch->is_burst) {
			batch->flow.hash = batch->hashes[batch->next];
			batch->flow.hash_type = batch->hash_types[batch->next];
		}
		if (!wirenic_rx_admit(queue, frame, &batch->flow))
			return WIRENIC_FRAME_CONSUMED;
		rx->stage = WIRENIC_ADMITTED;
	}

	/* A frame that was cut before a program was attached lacks its headroom, and skips XDP. */
	if (batch->for_xdp && rx->stage == WIRENIC_ADMITTED) {
		enum wirenic_xdp_outcome outcome = WIRENIC_XDP_PASSED;

		/*
		 * The program may have been detached while the frame waited. A frame
		 * that was cut for XDP may have no sum yet.
		 */
		if (unlikely(!queue->prog))
			frame->sum = wirenic_frame_sum(frame->data, frame->len);
		else if (unlikely(queue->slow_paths & WIRENIC_NO_PLAIN_XDP))
			outcome = wirenic_xdp_run_with_quirks(queue, &rx->xdp, frame, &batch->flow);
		else if (frame->buffer.kind == WIRENIC_BUFFER_CHUNK)
			outcome = wirenic_xsk_run(queue, &rx->xdp, frame, &batch->flow);
		else
			outcome = wirenic_xdp_run(queue, &rx->xdp, frame, &batch->flow);
		if (outcome != WIRENIC_XDP_PASSED)
			return outcome == WIRENIC_XDP_CONSUMED ? WIRENIC_FRAME_CONSUMED :
								 WIRENIC_FRAME_NO_MEMORY;
		rx->stage = WIRENIC_PAST_XDP;
	}

	if (queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) || rx->coalescer.count)
		return wirenic_coalesce(queue, &rx->coalescer, frame, &batch->flow);
	return wirenic_finish_frame(queue, frame, &batch->flow);
}

/*
 * Returns true if wirenic_finish_batch() can handle the batch. All frames of a packet
 * have the same Ethernet header, so checking one of them is enough.
 */
static bool wirenic_rx_can_batch(const struct wirenic_queue *queue, const struct wirenic_rx *rx,
				 const struct wirenic_batch *batch)
{
	netdev_features_t features = NETIF_F_RXCSUM | NETIF_F_GRO_HW | NETIF_F_LRO;
	const struct ethhdr *header;

	if (queue->slow_paths & WIRENIC_NO_BATCH ||
	    (queue->features & features) != NETIF_F_RXCSUM || rx->coalescer.count ||
	    rx->stage != WIRENIC_ON_WIRE || batch->next == batch->count ||
	    batch->buffer_kind != WIRENIC_BUFFER_PAGE || batch->is_burst || batch->flow.has_crc ||
	    batch->flow.traits & NOT_FOR_THE_STACK)
		return false;
	header = (const void *)batch->frames[batch->next].data;
	return !eth_type_vlan(header->h_proto) &&
	       !wirenic_address_is_filtered(queue, header, &batch->flow);
}

static noinline enum wirenic_rx_result wirenic_rx_each_frame(struct wirenic_queue *queue,
							     struct wirenic_rx *rx,
							     struct wirenic_batch *batch)
{
	enum wirenic_rx_result result = WIRENIC_FRAME_CONSUMED;

	while (batch->next != batch->count && queue->budget > 0) {
		result = wirenic_rx_next_frame(queue, rx, batch);
		if (unlikely(result < 0))
			return result;
		rx->stage = WIRENIC_ON_WIRE;
		batch->next++;
		queue->budget--;
	}
	return result;
}

/* Receives frames of @batch while the budget lasts. Returns what became of the last one. */
enum wirenic_rx_result wirenic_rx_batch(struct wirenic_queue *queue, struct wirenic_rx *rx,
					struct wirenic_batch *batch)
{
	if (likely(wirenic_rx_can_batch(queue, rx, batch)))
		return wirenic_finish_batch(queue, batch);
	return wirenic_rx_each_frame(queue, rx, batch);
}

/* Runs the program once on the whole packet, as generic XDP does. Returns true for XDP_PASS. */
static bool wirenic_rx_uncut_xdp(struct wirenic_queue *queue, struct sk_buff **skb)
{
	skb_reset_redirect(*skb);
	if (do_xdp_generic(queue->prog, skb) == XDP_PASS) {
		wirenic_count_rx(queue->stats, WIRENIC_RX_XDP_PASS, 1);
		return true;
	}
	wirenic_count_event(queue->owner, WIRENIC_RX_LOWER_XDP_CONSUMED);
	return false;
}

/*
 * Consumes a packet from a lower device that the engine cannot cut into frames. The skb
 * itself goes through the filters and XDP, and is queued for the stack.
 */
void wirenic_rx_uncut(struct wirenic_queue *queue, struct sk_buff *skb,
		      const struct wirenic_flow *flow)
{
	struct wirenic *wn = queue->owner;

	wirenic_count_mac(queue->mac_stats, flow->traits, 1, skb->len);
	if (flow->traits & BIT(WIRENIC_DISCARDED)) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_RULE);
		return;
	}
	if (wirenic_address_is_filtered(queue, eth_hdr(skb), flow)) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_ADDRESS_FILTER);
		return;
	}
	if (skb_vlan_tag_present(skb) &&
	    wirenic_vlan_is_filtered(queue, skb->vlan_proto == htons(ETH_P_8021AD),
				     skb->vlan_tci)) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_VLAN_FILTER);
		return;
	}

	wirenic_count_event(wn, WIRENIC_RX_LOWER_BYPASSED);
	wirenic_count_frames(queue, skb_shinfo(skb)->gso_segs ?: 1, skb->len);
	if (!is_multicast_ether_addr(eth_hdr(skb)->h_dest) && !flow->for_this_host)
		skb->pkt_type = ether_addr_equal(eth_hdr(skb)->h_dest, wn->dev->dev_addr) ?
				PACKET_HOST : PACKET_OTHERHOST;
	/*
	 * Report a hash only if cut frames get one too, or GRO further up would reorder
	 * the flow.
	 */
	if (!(queue->features & NETIF_F_RXHASH) || flow->hash_type == GSO_HASH_NONE)
		skb_clear_hash(skb);
	/* Clones share one timestamp, and taps on the lower device must still see the original. */
	if (flow->hardware_time && !skb_unclone(skb, GFP_ATOMIC)) {
		skb_shinfo(skb)->tx_flags &= ~SKBTX_HW_TSTAMP_NETDEV;
		skb_hwtstamps(skb)->hwtstamp = flow->hardware_time;
	}
	skb->dev = wn->dev;
	skb_record_rx_queue(skb, queue->index);
	__skb_pull(skb, skb_network_offset(skb));

	if (!queue->prog || wirenic_rx_uncut_xdp(queue, &skb))
		wirenic_add_done(queue, skb);
}

/* Hands the skbs in queue->done to the stack. @napi is the NAPI whose GRO this CPU may use. */
void wirenic_rx_deliver(struct wirenic_queue *queue, struct napi_struct *napi)
{
	struct sk_buff *skb, *next;

	/* netif_receive_skb_list() would cost TCP its early demux, and measures slower. */
	skb_list_walk_safe(queue->done, skb, next) {
		skb_mark_not_on_list(skb);
		/* GRO would write to a clone, and merge decrypted packets with plain ones. */
		if (queue->features & NETIF_F_GRO && !skb_cloned(skb) && !secpath_exists(skb))
			napi_gro_receive(napi, skb);
		else
			netif_receive_skb(skb);
	}
}
