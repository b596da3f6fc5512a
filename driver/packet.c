// SPDX-License-Identifier: GPL-2.0
/* A packet's stay in a lane: from the inbox to the engine, and back to its ring. */
#include <linux/etherdevice.h>
#include <linux/random.h>

#include "buffer.h"
#include "event.h"
#include "packet.h"
#include "request.h"
#include "shape.h"
#include "simd.h"
#include "too_big.h"
#include "tx.h"
#include "uplink.h"

static const void *map_piece(struct gso_source *source, u32 offset, u32 *len)
{
	struct wirenic_packet *packet = container_of(source, struct wirenic_packet, source);
	const struct sk_buff *skb = packet->reshaped ?: packet->skb;

	/* Small packets never need more. */
	if (!offset && skb_headlen(skb)) {
		*len = skb_headlen(skb);
		return skb->data;
	}
	return wirenic_cursor_seek(&packet->cursor, offset, len);
}

static struct sk_buff *copy_in_pieces(struct wirenic_lane *lane, const struct sk_buff *skb,
				      unsigned int piece)
{
	struct wirenic_shape shape = { .head = piece, .chunk = piece };
	struct sk_buff *copy = NULL;

	if (wirenic_may_alloc(lane, wirenic_settings(lane->sender)))
		copy = wirenic_shape_copy(&shape, skb, GFP_ATOMIC | __GFP_NOWARN);
	if (copy)
		wirenic_lane_charge_pieces(lane, copy);
	else
		wirenic_event(lane->sender, WIRENIC_TX_ALLOC_FAILURES);
	return copy;
}

/* The posted skb is not ours to change, so this works on a clone. */
static void collapse(struct wirenic_lane *lane, const struct wirenic_settings *settings,
		     struct sk_buff *skb)
{
	struct wirenic_packet *packet = &lane->packet;
	enum wirenic_event outcome = WIRENIC_TX_ALLOC_FAILURES;

	if (wirenic_chain_count(packet->reshaped ?: skb) <= settings->tx_max_frags)
		return;

	if (wirenic_may_alloc(lane, settings)) {
		if (!packet->reshaped)
			packet->reshaped = skb_clone(skb, GFP_ATOMIC);
		if (packet->reshaped &&
		    !wirenic_chain_collapse(packet->reshaped, settings->tx_max_frags,
					    GFP_ATOMIC | __GFP_NOWARN))
			outcome = WIRENIC_TX_COLLAPSED;
	}
	wirenic_event(lane->sender, outcome);
}

/* The engine can read any chain, so without memory the packet goes as it is. */
static void reshape(struct wirenic_lane *lane, struct sk_buff *skb)
{
	const struct wirenic_settings *settings = wirenic_settings(lane->sender);
	struct wirenic_packet *packet = &lane->packet;

	/* An uplink shreds the frames instead, for its lower device's driver to face. */
	if (unlikely(settings->tx_shred) && !wirenic_lane_is_egress(lane)) {
		packet->reshaped = copy_in_pieces(lane, skb, settings->tx_shred);
		if (packet->reshaped)
			wirenic_event(lane->sender, WIRENIC_TX_SHREDDED);
	}
	if (unlikely(settings->tx_max_frags) && packet->request.type != GSO_TYPE_SCTP)
		collapse(lane, settings, skb);
}

/* To be fragmented, a packet is summed first and copied afterwards. */
static bool is_read_twice(const struct gso_request *request)
{
	return request->type == GSO_TYPE_UFO ||
	       (request->type == GSO_TYPE_NONE && request->len > request->wire_mtu + ETH_HLEN);
}

static void inherit(struct wirenic_flow *flow, struct sk_buff *skb)
{
	flow->for_this_host = skb->pkt_type == PACKET_HOST &&
			      !ether_addr_equal(eth_hdr(skb)->h_dest, skb->dev->dev_addr);
#ifdef CONFIG_NET_SCHED
	flow->tc_index = skb->tc_index;
#endif
	flow->mark = skb->mark;
	flow->priority = skb->priority;
	/* With this flag it is a cookie that only the lower device can read. */
	flow->hardware_time = skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP_NETDEV ?
			      0 : skb_hwtstamps(skb)->hwtstamp;
}

static void take(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	packet->skb = llist_entry(lane->backlog, struct sk_buff, ll_node);
	lane->backlog = lane->backlog->next;
	skb_mark_not_on_list(packet->skb);
	packet->frames = 0;
	packet->vector_frames = 0;
	packet->bytes = 0;
}

static void size_sctp_frame(struct wirenic_packet *packet, unsigned int len)
{
	while (!len && packet->member) {
		len = packet->member->len;
		packet->member = packet->member->next;
	}
	if (!gso_cut_resize(&packet->cut, len))
		wirenic_packet_fail(packet, GSO_MALFORMED);
}

/* Each frag_list member of an SCTP packet holds the chunks of one frame. */
void wirenic_packet_next_member(struct wirenic_packet *packet)
{
	if (packet->cut.frame_len)
		size_sctp_frame(packet, 0);
}

static void begin_sctp(struct wirenic_packet *packet)
{
	unsigned int header_len = packet->cut.header_len;

	if (packet->request.vlan_proto)
		header_len -= VLAN_HLEN;
	packet->member = skb_shinfo(packet->skb)->frag_list;
	size_sctp_frame(packet, skb_pagelen(packet->skb) - header_len);
}

/* After wirenic_packet_peek() has found one. */
int wirenic_packet_begin(struct wirenic_lane *lane)
{
	struct sk_buff *skb = llist_entry(lane->backlog, struct sk_buff, ll_node);
	struct wirenic_packet *packet = &lane->packet;
	struct gso_request *request = &packet->request;
	enum gso_isa isa = GSO_ISA_PORTABLE;

	packet->flow.hash = WIRENIC_CB(skb)->hash;
	packet->flow.hash_type = WIRENIC_CB(skb)->hash_type;
	packet->flow.sctp = WIRENIC_CB(skb)->sctp;
	packet->flow.from_lower = !lane->sender;
	if (likely(lane->sender)) {
		wirenic_describe(lane->sender, skb, request);
	} else {
		wirenic_describe_received(lane->owner, skb, request);
		inherit(&packet->flow, skb);
	}
	if (wirenic_lane_is_egress(lane))
		wirenic_uplink_delegate(lane->owner, skb, request);

	if (unlikely(is_read_twice(request))) {
		/* Its owner can rewrite a shared page between the two readings. */
		if (lane->sender && (skb_has_shared_frag(skb) || skb_zcopy(skb))) {
			packet->reshaped = copy_in_pieces(lane, skb, 0);
			if (!packet->reshaped)
				return -ENOMEM;
		}
		request->fragment_id = get_random_u32();
	}

	take(lane);
	if (lane->sender && !packet->reshaped)
		reshape(lane, skb);
	wirenic_cursor_init(&packet->cursor, packet->reshaped ?: skb);
	packet->source.map = map_piece;

	if (unlikely(is_read_twice(request)))
		isa = wirenic_simd_begin(&packet->simd, skb->len);
	packet->status = gso_cut_begin(&packet->cut, request, &packet->source, isa);
	wirenic_simd_end(&packet->simd, isa);

	if (unlikely(request->type == GSO_TYPE_SCTP) && packet->status == GSO_OK)
		begin_sctp(packet);
	return 0;
}

struct sk_buff *wirenic_packet_release(struct wirenic_lane *lane, bool whole)
{
	struct wirenic_packet *packet = &lane->packet;
	struct sk_buff *skb = packet->skb;

	if (lane->sender)
		wirenic_tx_complete(lane->sender, packet, whole);
	else
		atomic_dec(&lane->from_lower);

	if (unlikely(packet->reshaped)) {
		consume_skb(packet->reshaped);
		packet->reshaped = NULL;
	}
	packet->skb = NULL;
	return skb;
}

/* The current packet, or else the one that wirenic_packet_peek() found. */
void wirenic_packet_drop(struct wirenic_lane *lane, enum wirenic_event why)
{
	if (!lane->packet.skb)
		take(lane);

	if (lane->sender)
		wirenic_drop_skb(lane->sender, wirenic_packet_release(lane, false), why);
	else
		wirenic_drop_skb(lane->owner, wirenic_packet_release(lane, false),
				 WIRENIC_RX_DROP_LOWER);
}

/* Once the engine has no more frames to give. */
void wirenic_packet_end(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (likely(packet->status == GSO_OK)) {
		napi_consume_skb(wirenic_packet_release(lane, true), 1);
		return;
	}

	if (packet->status == GSO_TOO_BIG && lane->sender)
		wirenic_report_too_big(lane->sender, packet->skb, &packet->request);
	wirenic_packet_drop(lane, wirenic_drop_for(packet->status));
}
