// SPDX-License-Identifier: GPL-2.0
/*
 * Preparing a packet for the engine to read. Depending on the settings, it is first
 * shredded (copied into many small pieces), collapsed into fewer pieces, or mapped for
 * DMA.
 */
#include <linux/random.h>

#include "shape.h"
#include "wire/wire.h"

/* This and the next two functions are the engine's ways to read a packet: see struct gso_source. */
static const void *wirenic_map_skb_piece(struct gso_source *source, u32 offset, u32 *len)
{
	struct wirenic_packet *packet = container_of(source, struct wirenic_packet, source);
	const struct sk_buff *skb = packet->reshaped ?: packet->skb;

	/* A linear packet is read in this one call, without the cost of the cursor. */
	if (!offset && skb_headlen(skb)) {
		*len = skb_headlen(skb);
		return skb->data;
	}
	return wirenic_cursor_seek(&packet->cursor, offset, len);
}

static const void *wirenic_map_frame_piece(struct gso_source *source, u32 offset, u32 *len)
{
	struct wirenic_packet *packet = container_of(source, struct wirenic_packet, source);

	return wirenic_source_seek(packet->descriptor, offset, len);
}

static const void *wirenic_map_dma_piece(struct gso_source *source, u32 offset, u32 *len)
{
	struct wirenic_packet *packet = container_of(source, struct wirenic_packet, source);

	return wirenic_dma_seek(&packet->mapping, offset, len);
}

/* Returns a copy of @skb in pieces of @piece bytes, or of any size if that is 0. */
static struct sk_buff *wirenic_copy_in_pieces(struct wirenic_queue *queue,
					      const struct sk_buff *skb, unsigned int piece)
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

/*
 * Returns true if some segment of @skb could reach into more than @most pieces. Like i40e, this
 * does not work out where the segments begin. At worst one begins with the last byte of a piece, so
 * every run of @most - 1 pieces must hold the rest of it.
 */
static bool wirenic_segment_has_more_pieces(const struct sk_buff *skb, unsigned int mss,
					    unsigned int most)
{
	unsigned int start = skb_headlen(skb), end = start, pieces = 0, len;
	struct wirenic_cursor first, last;

	if (most == 1)
		return true;
	wirenic_cursor_init(&first, skb);
	wirenic_cursor_init(&last, skb);
	while (end < skb->len && wirenic_cursor_seek(&last, end, &len)) {
		end += len;
		if (++pieces < most - 1)
			continue;
		if (end - start < mss - 1 || !wirenic_cursor_seek(&first, start, &len))
			return true;
		start += len;
	}
	return false;
}

/* Enforces tx-max-frags. Others may share the posted skb, so this changes a clone of it. */
static void wirenic_packet_collapse(struct wirenic_queue *queue, struct wirenic_packet *packet,
				    const struct wirenic_settings *settings)
{
	struct sk_buff *skb = packet->skb;
	enum wirenic_event outcome = WIRENIC_TX_ALLOC_FAILURES;

	if (wirenic_chain_count(packet->reshaped ?: skb) <= settings->tx_max_frags)
		return;
	if (settings->tx_frags_per_segment && skb_is_gso(skb) &&
	    !wirenic_segment_has_more_pieces(packet->reshaped ?: skb, skb_shinfo(skb)->gso_size,
					     settings->tx_max_frags))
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

/* The engine can read an skb of any shape, so if memory is short the packet is read as it is. */
static void wirenic_packet_reshape(struct wirenic_queue *queue, struct wirenic_packet *packet)
{
	const struct wirenic_settings *settings = queue->sender_settings;

	/* An uplink shreds its frames instead, to test the lower device's driver with them. */
	if (unlikely(settings->tx_shred) && !wirenic_is_egress(queue)) {
		packet->reshaped = wirenic_copy_in_pieces(queue, packet->skb, settings->tx_shred);
		if (packet->reshaped)
			wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_SHREDDED);
	}
	if (unlikely(settings->tx_max_frags) && packet->request.type != GSO_TYPE_SCTP)
		wirenic_packet_collapse(queue, packet, settings);
}

/* If the packet has too many pieces to map, this copies it into fewer, as a real driver would. */
static int wirenic_packet_map_pieces(struct wirenic_queue *queue, struct wirenic_packet *packet,
				     struct device *device)
{
	unsigned int len = packet->request.len;
	struct sk_buff *joined;
	int err;

	err = wirenic_dma_map(&packet->mapping, device, &packet->source, len);
	if (err != -E2BIG || !packet->skb)
		return err;

	joined = wirenic_copy_in_pieces(queue, packet->skb, 0);
	if (!joined)
		return -ENOMEM;
	consume_skb(packet->reshaped);
	packet->reshaped = joined;
	wirenic_cursor_init(&packet->cursor, joined);
	wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_COLLAPSED);
	return wirenic_dma_map(&packet->mapping, device, &packet->source, len);
}

static noinline int wirenic_packet_map_dma(struct wirenic_queue *queue,
					   struct wirenic_packet *packet)
{
	struct device *device = READ_ONCE(wirenic_sender(queue)->geometry.dma);
	int err;

	/* A zero-copy socket's UMEM was mapped when the socket was bound. */
	if (!device || packet->descriptor->type == WIRENIC_TYPE_XSK)
		return 0;
	if (!wirenic_may_alloc(queue, queue->sender_settings))
		return -ENOMEM;

	err = wirenic_packet_map_pieces(queue, packet, device);
	if (!err) {
		packet->source.map = wirenic_map_dma_piece;
		packet->dma_pieces = packet->mapping.count;
	}
	/* At the driver's limit of bounce buffers, the packet is read without DMA. */
	return err == -EDQUOT ? 0 : err;
}

/*
 * A datagram's checksum goes in its first fragment. So a packet that may be fragmented
 * is read once to sum it, and again to copy it.
 */
static bool wirenic_packet_is_read_twice(const struct gso_request *request)
{
	return request->type == GSO_TYPE_UFO ||
	       (request->type == GSO_TYPE_NONE && request->len > request->wire_mtu + ETH_HLEN);
}

/*
 * Tells the engine that the next frame has @len bytes of chunks, or if 0, those of the
 * next member.
 */
static void wirenic_packet_size_sctp_frame(struct wirenic_packet *packet, unsigned int len)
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
		wirenic_packet_size_sctp_frame(packet, 0);
}

static void wirenic_packet_begin_sctp(struct wirenic_packet *packet)
{
	unsigned int header_len = packet->cut.header_len;

	if (packet->request.vlan_proto)
		header_len -= VLAN_HLEN;
	packet->member = skb_shinfo(packet->skb)->frag_list;
	wirenic_packet_size_sctp_frame(packet, skb_pagelen(packet->skb) - header_len);
}

/*
 * Starts the engine on a packet that packet->request describes. After -ENOMEM, the
 * caller can try again. If the packet is refused, this returns 0 and sets
 * packet->status.
 */
int wirenic_packet_begin(struct wirenic_queue *queue, struct wirenic_packet *packet,
			 struct wirenic_descriptor *descriptor)
{
	struct sk_buff *skb = wirenic_source_skb(descriptor);
	struct gso_request *request = &packet->request;
	enum gso_isa isa = GSO_ISA_PORTABLE;

	if (unlikely(wirenic_packet_is_read_twice(request))) {
		/* With sendfile or MSG_ZEROCOPY, the pages can change between the two reads. */
		if (skb && !wirenic_is_from_lower(queue) &&
		    (skb_has_shared_frag(skb) || skb_zcopy(skb))) {
			packet->reshaped = wirenic_copy_in_pieces(queue, skb, 0);
			if (!packet->reshaped)
				return -ENOMEM;
		}
		request->fragment_id = get_random_u32();
	}

	wirenic_packet_set(packet, descriptor);
	if (unlikely(queue->sender_settings->tx_drop_small_mss) && request->mss &&
	    request->mss < queue->sender_settings->tx_min_mss) {
		wirenic_packet_fail(packet, GSO_BAD_MSS);
		return 0;
	}
	if (likely(skb)) {
		if (!packet->reshaped)
			wirenic_packet_reshape(queue, packet);
		wirenic_cursor_init(&packet->cursor, packet->reshaped ?: skb);
		packet->source.map = wirenic_map_skb_piece;
	} else {
		packet->source.map = wirenic_map_frame_piece;
	}
	if (unlikely(queue->sender_settings->dma) && wirenic_packet_map_dma(queue, packet)) {
		packet->unmappable = true;
		wirenic_packet_fail(packet, GSO_MALFORMED);
		return 0;
	}

	if (unlikely(wirenic_packet_is_read_twice(request)))
		isa = wirenic_simd_begin(&packet->simd, request->len);
	packet->status = gso_cut_begin(&packet->cut, request, &packet->source, isa);
	wirenic_simd_end(&packet->simd, isa);

	if (unlikely(request->type == GSO_TYPE_SCTP) && packet->status == GSO_OK)
		wirenic_packet_begin_sctp(packet);
	return 0;
}
