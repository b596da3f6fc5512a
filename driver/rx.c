// SPDX-License-Identifier: GPL-2.0
/* The receiver: a frame's way from the wire to the stack. */
#include <linux/etherdevice.h>
#include <net/xfrm.h>

#include "buffer.h"
#include "capture.h"
#include "coalesce.h"
#include "event.h"
#include "finish.h"
#include "packet.h"
#include "rx.h"
#include "xdp.h"

static bool vlan_is_filtered(const struct wirenic_lane *lane, bool stag, u16 tci)
{
	const struct wirenic *wn = lane->owner;
	u16 vid = tci & VLAN_VID_MASK;

	if (!(lane->features & (stag ? NETIF_F_HW_VLAN_STAG_FILTER : NETIF_F_HW_VLAN_CTAG_FILTER)))
		return false;
	return vid && !(READ_ONCE(wn->dev->flags) & IFF_PROMISC) &&
	       !test_bit(vid, stag ? wn->stags : wn->ctags);
}

static void strip_vlan(struct wirenic_lane *lane, struct wirenic_frame *frame)
{
	const struct vlan_ethhdr *header = (const void *)frame->data;
	__wsum tag = csum_partial(frame->data + ETH_HLEN, VLAN_HLEN, 0);

	frame->vlan_proto = header->h_vlan_proto;
	frame->vlan_tci = ntohs(header->h_vlan_TCI);
	frame->sum = (__force u16)~csum_fold(csum_sub((__force __wsum)frame->sum, tag));
	memmove(frame->data + VLAN_HLEN, frame->data, 2 * ETH_ALEN);
	frame->data += VLAN_HLEN;
	frame->len -= VLAN_HLEN;
	wirenic_count_rx(lane->stats, WIRENIC_RX_VLAN_STRIPPED_FRAMES, 1);
}

static noinline bool admit_tagged(struct wirenic_lane *lane, struct wirenic_frame *frame)
{
	const struct vlan_ethhdr *header = (const void *)frame->data;
	bool stag = header->h_vlan_proto == htons(ETH_P_8021AD);

	if (vlan_is_filtered(lane, stag, ntohs(header->h_vlan_TCI))) {
		wirenic_drop_frame(lane->owner, frame->len, WIRENIC_RX_DROP_VLAN_FILTER);
		wirenic_buffer_put(&frame->buffer);
		return false;
	}

	wirenic_rx_count(lane, 1, frame->len);
	if (lane->features & (stag ? NETIF_F_HW_VLAN_STAG_RX : NETIF_F_HW_VLAN_CTAG_RX))
		strip_vlan(lane, frame);
	return true;
}

static bool admit(struct wirenic_lane *lane, struct wirenic_frame *frame)
{
	const struct ethhdr *header = (const void *)frame->data;

	if (eth_type_vlan(header->h_proto) && frame->len >= VLAN_ETH_HLEN)
		return admit_tagged(lane, frame);
	wirenic_rx_count(lane, 1, frame->len);
	return true;
}

/* Consumes the frame, or fails and leaves it to be tried again. */
static int receive_next(struct wirenic_lane *lane)
{
	struct wirenic_batch *batch = &lane->batch;
	struct wirenic_frame *frame = &batch->admitted;

	if (batch->stage == WIRENIC_ON_WIRE) {
		*frame = wirenic_batch_frame(batch, batch->next);
		if (!admit(lane, frame))
			return 0;
		batch->stage = WIRENIC_ADMITTED;
	}

	if (lane->prog && batch->stage == WIRENIC_ADMITTED) {
		int passed = wirenic_xdp_run(lane, frame);

		if (passed <= 0)
			return passed;
		batch->stage = WIRENIC_PAST_XDP;
	}

	if (lane->features & (NETIF_F_GRO_HW | NETIF_F_LRO) || lane->coalescer.active)
		return wirenic_coalesce(lane, frame);
	return wirenic_finish_frame(lane, frame, &lane->packet.flow);
}

/* The frames of a packet all have the same link header, so one speaks for the batch. */
static bool goes_straight_up(const struct wirenic_lane *lane)
{
	const struct wirenic_batch *batch = &lane->batch;
	const struct ethhdr *header;

	if (batch->next == batch->count || batch->stage != WIRENIC_ON_WIRE || lane->prog ||
	    lane->features & (NETIF_F_GRO_HW | NETIF_F_LRO) || lane->coalescer.active)
		return false;
	header = (const void *)batch->frames[batch->next].data;
	return !eth_type_vlan(header->h_proto) && wirenic_finish_is_plain(lane);
}

static noinline int receive_each(struct wirenic_lane *lane)
{
	struct wirenic_batch *batch = &lane->batch;
	int ret = 0;

	while (batch->next != batch->count && lane->budget > 0) {
		ret = receive_next(lane);
		if (unlikely(ret < 0))
			return ret;
		batch->stage = WIRENIC_ON_WIRE;
		batch->next++;
		lane->budget--;
	}

	if (ret == WIRENIC_HELD)
		wirenic_coalesce_run(lane);
	return 0;
}

/* Takes frames from the batch while the budget lasts. */
int wirenic_rx_take(struct wirenic_lane *lane)
{
	return likely(goes_straight_up(lane)) ? wirenic_finish_batch(lane) : receive_each(lane);
}

/* A program meets it as generic XDP would show it: once, however many frames it was. */
static bool uncut_passes_xdp(struct wirenic_lane *lane, struct sk_buff **skb)
{
	skb_reset_redirect(*skb);
	if (do_xdp_generic(lane->prog, skb) == XDP_PASS) {
		wirenic_count_rx(lane->stats, WIRENIC_RX_XDP_PASS, 1);
		return true;
	}
	wirenic_event(lane->owner, WIRENIC_RX_LOWER_XDP_CONSUMED);
	return false;
}

/* Ends a packet from a lower device that cannot be made into frames, by passing it on as it is. */
int wirenic_rx_uncut(struct wirenic_lane *lane)
{
	struct wirenic *wn = lane->owner;
	struct sk_buff *skb;

	if (lane->coalescer.active && wirenic_coalesce_flush(lane))
		return -ENOMEM;

	skb = wirenic_packet_release(lane, true);
	wirenic_capture_frame(wn, NULL, skb->len, false);
	if (skb_vlan_tag_present(skb) &&
	    vlan_is_filtered(lane, skb->vlan_proto == htons(ETH_P_8021AD), skb_vlan_tag_get(skb))) {
		wirenic_drop_skb(wn, skb, WIRENIC_RX_DROP_VLAN_FILTER);
		return 0;
	}

	wirenic_event(wn, WIRENIC_RX_LOWER_BYPASSED);
	wirenic_rx_count(lane, skb_shinfo(skb)->gso_segs ?: 1, skb->len);
	if (!is_multicast_ether_addr(eth_hdr(skb)->h_dest) && !lane->packet.flow.for_this_host)
		skb->pkt_type = ether_addr_equal(eth_hdr(skb)->h_dest, wn->dev->dev_addr) ?
				PACKET_HOST : PACKET_OTHERHOST;
	skb->dev = wn->dev;
	skb_record_rx_queue(skb, lane->index);
	__skb_pull(skb, skb_network_offset(skb));

	if (!lane->prog || uncut_passes_xdp(lane, &skb))
		wirenic_lane_add_done(lane, skb);
	return 0;
}

void wirenic_rx_deliver(struct wirenic_lane *lane)
{
	struct sk_buff *skb, *next;

	/* Not as a list: that costs TCP its early demux, and measures slower. */
	skb_list_walk_safe(lane->done, skb, next) {
		skb_mark_not_on_list(skb);
		/* GRO would merge what was decrypted with what was never encrypted. */
		if (lane->features & NETIF_F_GRO && !secpath_exists(skb))
			napi_gro_receive(&lane->napi, skb);
		else
			netif_receive_skb(skb);
	}
}
