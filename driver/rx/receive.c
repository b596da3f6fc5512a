// SPDX-License-Identifier: GPL-2.0
/* The receiver: a frame's way from the wire to the stack. */
#include <linux/etherdevice.h>
#include <net/xfrm.h>

#include "core/pause.h"
#include "rx/filter.h"
#include "rx/finish.h"
#include "rx/rx.h"

static bool vlan_is_filtered(const struct wirenic_queue *queue, bool stag, u16 tci)
{
	const struct wirenic *wn = queue->owner;
	u16 vid = tci & VLAN_VID_MASK;

	if (!(queue->features & (stag ? NETIF_F_HW_VLAN_STAG_FILTER : NETIF_F_HW_VLAN_CTAG_FILTER)))
		return false;
	return vid && !(READ_ONCE(wn->dev->flags) & IFF_PROMISC) &&
	       !test_bit(vid, stag ? wn->stags : wn->ctags);
}

/* The type is not read again: in a socket's buffer it may have become any other. */
static void strip_vlan(struct wirenic_queue *queue, struct wirenic_frame *frame, bool stag)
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

static bool refuse(struct wirenic_queue *queue, struct wirenic_frame *frame, enum wirenic_event why)
{
	wirenic_drop_frame(queue->owner, frame->len, why);
	wirenic_buffer_put(&frame->buffer);
	return false;
}

static noinline bool admit_tagged(struct wirenic_queue *queue, struct wirenic_frame *frame)
{
	const struct vlan_ethhdr *header = (const void *)frame->data;
	bool stag = header->h_vlan_proto == htons(ETH_P_8021AD);

	if (vlan_is_filtered(queue, stag, ntohs(header->h_vlan_TCI)))
		return refuse(queue, frame, WIRENIC_RX_DROP_VLAN_FILTER);

	wirenic_count_frames(queue, 1, frame->len);
	if (queue->features & (stag ? NETIF_F_HW_VLAN_STAG_RX : NETIF_F_HW_VLAN_CTAG_RX))
		strip_vlan(queue, frame, stag);
	return true;
}

#define NOT_FOR_THE_STACK	(BIT(WIRENIC_PAUSE) | BIT(WIRENIC_DISCARDED))

/* Returns true if it has consumed the frame. */
static noinline bool intercept(struct wirenic_queue *queue, struct wirenic_frame *frame, u8 traits)
{
	if (traits & BIT(WIRENIC_PAUSE) && wirenic_pause_receive(queue->owner, frame->data)) {
		wirenic_buffer_put(&frame->buffer);
		return true;
	}
	return traits & BIT(WIRENIC_DISCARDED) && !refuse(queue, frame, WIRENIC_RX_DROP_RULE);
}

static bool admit(struct wirenic_queue *queue, struct wirenic_frame *frame,
		  const struct wirenic_flow *flow)
{
	const struct ethhdr *header = (const void *)frame->data;

	if (unlikely(flow->traits & NOT_FOR_THE_STACK) && intercept(queue, frame, flow->traits))
		return false;
	if (wirenic_address_is_filtered(queue, header, flow))
		return refuse(queue, frame, WIRENIC_RX_DROP_ADDRESS_FILTER);
	if (eth_type_vlan(header->h_proto) && frame->len >= VLAN_ETH_HLEN)
		return admit_tagged(queue, frame);
	wirenic_count_frames(queue, 1, frame->len);
	return true;
}

/* Consumes the frame, or fails and leaves it to be tried again. */
static int receive_next(struct wirenic_queue *queue, struct wirenic_rx *rx,
			struct wirenic_batch *batch)
{
	struct wirenic_frame *frame = &rx->admitted;

	if (rx->stage == WIRENIC_ON_WIRE) {
		wirenic_batch_read(batch, batch->next, frame);
		if (batch->is_burst) {
			batch->flow.hash = batch->hashes[batch->next];
			batch->flow.hash_type = batch->hash_types[batch->next];
		}
		if (!admit(queue, frame, &batch->flow))
			return 0;
		rx->stage = WIRENIC_ADMITTED;
	}

	/* A frame that was cut before the program came has no room for it, and passes. */
	if (batch->for_xdp && rx->stage == WIRENIC_ADMITTED) {
		enum wirenic_xdp_outcome outcome = WIRENIC_XDP_PASSED;

		if (unlikely(!queue->prog)) /* It went while the frame waited for memory. */
			frame->sum = wirenic_frame_sum(frame->data, frame->len);
		else if (frame->buffer.kind == WIRENIC_BUFFER_CHUNK)
			outcome = wirenic_xsk_run(queue, &rx->xdp, frame, &batch->flow);
		else
			outcome = wirenic_xdp_run(queue, &rx->xdp, frame, &batch->flow);
		if (outcome != WIRENIC_XDP_PASSED)
			return outcome == WIRENIC_XDP_CONSUMED ? 0 : -ENOMEM;
		rx->stage = WIRENIC_PAST_XDP;
	}

	if (queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) || rx->coalescer.count)
		return wirenic_coalesce(queue, &rx->coalescer, frame, &batch->flow);
	return wirenic_finish_frame(queue, frame, &batch->flow);
}

/* The frames of a packet all have the same link header, so one speaks for the batch. */
static bool goes_straight_up(const struct wirenic_queue *queue, const struct wirenic_rx *rx,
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

static noinline int receive_each(struct wirenic_queue *queue, struct wirenic_rx *rx,
				 struct wirenic_batch *batch)
{
	int ret = 0;

	while (batch->next != batch->count && queue->budget > 0) {
		ret = receive_next(queue, rx, batch);
		if (unlikely(ret < 0))
			return ret;
		rx->stage = WIRENIC_ON_WIRE;
		batch->next++;
		queue->budget--;
	}
	return ret;
}

/* Takes frames while the budget lasts. Returns 0, -ENOMEM, or of the last one WIRENIC_HELD. */
int wirenic_rx_batch(struct wirenic_queue *queue, struct wirenic_rx *rx,
		     struct wirenic_batch *batch)
{
	if (likely(goes_straight_up(queue, rx, batch)))
		return wirenic_finish_batch(queue, batch);
	return receive_each(queue, rx, batch);
}

/* A program meets it as generic XDP would show it: once, however many frames it was. */
static bool uncut_passes_xdp(struct wirenic_queue *queue, struct sk_buff **skb)
{
	skb_reset_redirect(*skb);
	if (do_xdp_generic(queue->prog, skb) == XDP_PASS) {
		wirenic_count_rx(queue->stats, WIRENIC_RX_XDP_PASS, 1);
		return true;
	}
	wirenic_count_event(queue->owner, WIRENIC_RX_LOWER_XDP_CONSUMED);
	return false;
}

/* Consumes a packet from a lower device that cannot be made into frames. It goes on as it is. */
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
	    vlan_is_filtered(queue, skb->vlan_proto == htons(ETH_P_8021AD), skb->vlan_tci)) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_VLAN_FILTER);
		return;
	}

	wirenic_count_event(wn, WIRENIC_RX_LOWER_BYPASSED);
	wirenic_count_frames(queue, skb_shinfo(skb)->gso_segs ?: 1, skb->len);
	if (!is_multicast_ether_addr(eth_hdr(skb)->h_dest) && !flow->for_this_host)
		skb->pkt_type = ether_addr_equal(eth_hdr(skb)->h_dest, wn->dev->dev_addr) ?
				PACKET_HOST : PACKET_OTHERHOST;
	/* A flow has one hash, whether cut or not, or GRO further up would reorder it. */
	if (!(queue->features & NETIF_F_RXHASH) || flow->hash_type == GSO_HASH_NONE)
		skb_clear_hash(skb);
	/* Clones share their timestamp, and the lower device's taps expect its own. */
	if (READ_ONCE(wn->clock.stamps_rx) && !skb_unclone(skb, GFP_ATOMIC)) {
		skb_shinfo(skb)->tx_flags &= ~SKBTX_HW_TSTAMP_NETDEV;
		skb_hwtstamps(skb)->hwtstamp = flow->hardware_time;
	}
	skb->dev = wn->dev;
	skb_record_rx_queue(skb, queue->index);
	__skb_pull(skb, skb_network_offset(skb));

	if (!queue->prog || uncut_passes_xdp(queue, &skb))
		wirenic_add_done(queue, skb);
}

/* @napi is the one whose GRO this CPU may use. */
void wirenic_rx_deliver(struct wirenic_queue *queue, struct napi_struct *napi)
{
	struct sk_buff *skb, *next;

	/* Not as a list: that costs TCP its early demux, and measures slower. */
	skb_list_walk_safe(queue->done, skb, next) {
		skb_mark_not_on_list(skb);
		/* GRO would write to a clone, and merge decrypted packets with plain ones. */
		if (queue->features & NETIF_F_GRO && !skb_cloned(skb) && !secpath_exists(skb))
			napi_gro_receive(napi, skb);
		else
			netif_receive_skb(skb);
	}
}
