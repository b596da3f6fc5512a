// SPDX-License-Identifier: GPL-2.0
/* Reading a packet as a NIC would: in the pieces that the settings ask for. */
#include <linux/random.h>

#include "shape.h"
#include "wire/wire.h"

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

static const void *map_frame_piece(struct gso_source *source, u32 offset, u32 *len)
{
	struct wirenic_packet *packet = container_of(source, struct wirenic_packet, source);

	return wirenic_source_seek(packet->descriptor, offset, len);
}

static const void *map_bus_piece(struct gso_source *source, u32 offset, u32 *len)
{
	struct wirenic_packet *packet = container_of(source, struct wirenic_packet, source);

	return wirenic_dma_seek(&packet->mapping, offset, len);
}

static struct sk_buff *copy_in_pieces(struct wirenic_queue *queue, const struct sk_buff *skb,
				      unsigned int piece)
{
	struct wirenic_shape shape = { .head = piece, .chunk = piece };
	struct sk_buff *copy = NULL;

	if (wirenic_may_alloc(queue, queue->sender_settings))
		copy = wirenic_shape_copy(&shape, skb, GFP_ATOMIC | __GFP_NOWARN);
	if (copy)
		wirenic_charge_pieces(queue, copy);
	else
		wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_ALLOC_FAILURES);
	return copy;
}

/* The posted skb is not ours to change, so this works on a clone. */
static void collapse(struct wirenic_queue *queue, struct wirenic_packet *packet,
		     const struct wirenic_settings *settings)
{
	struct sk_buff *skb = packet->skb;
	enum wirenic_event outcome = WIRENIC_TX_ALLOC_FAILURES;

	if (wirenic_chain_count(packet->reshaped ?: skb) <= settings->tx_max_frags)
		return;

	if (wirenic_may_alloc(queue, settings)) {
		if (!packet->reshaped)
			packet->reshaped = skb_clone(skb, GFP_ATOMIC);
		if (packet->reshaped &&
		    !wirenic_chain_collapse(packet->reshaped, settings->tx_max_frags,
					    GFP_ATOMIC | __GFP_NOWARN))
			outcome = WIRENIC_TX_COLLAPSED;
	}
	wirenic_count_event(wirenic_sender(queue), outcome);
}

/* The engine can read any chain, so without memory the packet goes as it is. */
static void reshape(struct wirenic_queue *queue, struct wirenic_packet *packet)
{
	const struct wirenic_settings *settings = queue->sender_settings;

	/* An uplink shreds the frames instead, for its lower device's driver to face. */
	if (unlikely(settings->tx_shred) && !wirenic_is_egress(queue)) {
		packet->reshaped = copy_in_pieces(queue, packet->skb, settings->tx_shred);
		if (packet->reshaped)
			wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_SHREDDED);
	}
	if (unlikely(settings->tx_max_frags) && packet->request.type != GSO_TYPE_SCTP)
		collapse(queue, packet, settings);
}

/* Like a driver that is short of descriptors, it joins the pieces if there are too many. */
static int map_or_join(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct device *device)
{
	unsigned int len = packet->request.len;
	struct sk_buff *joined;
	int err;

	err = wirenic_dma_map(&packet->mapping, device, &packet->source, len);
	if (err != -E2BIG || !packet->skb)
		return err;

	joined = copy_in_pieces(queue, packet->skb, 0);
	if (!joined)
		return -ENOMEM;
	consume_skb(packet->reshaped);
	packet->reshaped = joined;
	wirenic_cursor_init(&packet->cursor, joined);
	wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_COLLAPSED);
	return wirenic_dma_map(&packet->mapping, device, &packet->source, len);
}

static noinline int map_for_dma(struct wirenic_queue *queue, struct wirenic_packet *packet)
{
	struct device *device = READ_ONCE(wirenic_sender(queue)->geometry.dma);
	int err;

	/* A socket's memory has been mapped since it was bound. */
	if (!device || packet->descriptor->type == WIRENIC_TYPE_XSK)
		return 0;
	if (!wirenic_may_alloc(queue, queue->sender_settings))
		return -ENOMEM;

	err = map_or_join(queue, packet, device);
	if (!err) {
		packet->source.map = map_bus_piece;
		packet->dma_pieces = packet->mapping.count;
	}
	/* With our share of the bounce buffers in use, the engine reads as the CPU does. */
	return err == -EDQUOT ? 0 : err;
}

/* To be fragmented, a packet is summed first and copied afterwards. */
static bool is_read_twice(const struct gso_request *request)
{
	return request->type == GSO_TYPE_UFO ||
	       (request->type == GSO_TYPE_NONE && request->len > request->wire_mtu + ETH_HLEN);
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

/* Starts the engine on a packet, as packet->request says. If it fails, nothing has changed. */
int wirenic_packet_begin(struct wirenic_queue *queue, struct wirenic_packet *packet,
			 struct wirenic_descriptor *descriptor)
{
	struct sk_buff *skb = wirenic_source_skb(descriptor);
	struct gso_request *request = &packet->request;
	enum gso_isa isa = GSO_ISA_PORTABLE;

	if (unlikely(is_read_twice(request))) {
		/* Its owner can rewrite a shared page between the two readings. */
		if (skb && !wirenic_is_from_lower(queue) &&
		    (skb_has_shared_frag(skb) || skb_zcopy(skb))) {
			packet->reshaped = copy_in_pieces(queue, skb, 0);
			if (!packet->reshaped)
				return -ENOMEM;
		}
		request->fragment_id = get_random_u32();
	}

	wirenic_packet_set(packet, descriptor);
	if (likely(skb)) {
		if (!packet->reshaped)
			reshape(queue, packet);
		wirenic_cursor_init(&packet->cursor, packet->reshaped ?: skb);
		packet->source.map = map_piece;
	} else {
		packet->source.map = map_frame_piece;
	}
	if (unlikely(queue->sender_settings->dma) && map_for_dma(queue, packet)) {
		packet->unmappable = true;
		wirenic_packet_fail(packet, GSO_MALFORMED);
		return 0;
	}

	if (unlikely(is_read_twice(request)))
		isa = wirenic_simd_begin(&packet->simd, request->len);
	packet->status = gso_cut_begin(&packet->cut, request, &packet->source, isa);
	wirenic_simd_end(&packet->simd, isa);

	if (unlikely(request->type == GSO_TYPE_SCTP) && packet->status == GSO_OK)
		begin_sctp(packet);
	return 0;
}
