// SPDX-License-Identifier: GPL-2.0
/* The fast path for a packet that is contiguous and makes one frame, which is copied whole. */
#include "wire/batch.h"
#include "wire/wire.h"
#include "wire/xsk.h"

/*
 * Returns the packet's bytes if it is contiguous, has no VLAN tag and makes one frame
 * that the receiver accepts. Otherwise it returns NULL.
 */
static const u8 *wirenic_whole_frame(const struct wirenic_packet *packet,
				     const struct wirenic_descriptor *descriptor)
{
	const struct gso_request *request = &packet->request;
	unsigned int len;
	const u8 *data = wirenic_source_head(descriptor, &len);

	if (request->type != GSO_TYPE_NONE || request->vlan_proto || len != request->len ||
	    len > request->wire_mtu + ETH_HLEN || len > packet->max_frame)
		return NULL;
	return eth_type_vlan(((const struct ethhdr *)data)->h_proto) ? NULL : data;
}

/*
 * Most packets of a pair are contiguous and make one frame. This copies such a packet
 * into the batch, with the same result as wirenic_packet_begin() and wirenic_wire_cut()
 * but in a third of the steps. It returns false if the caller has to use those instead.
 */
bool wirenic_wire_copy(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_batch *batch, struct wirenic_descriptor *descriptor)
{
	const struct gso_request *request = &packet->request;
	const u8 *data = wirenic_whole_frame(packet, descriptor);
	struct gso_frame *frame = batch->frames;
	unsigned int len = request->len;
	enum gso_isa isa;
	bool to_chunk;

	if (!data)
		return false;

	to_chunk = wirenic_xsk_wants_frame(queue, len);
	if (!to_chunk) {
		wirenic_plan_buffers(queue, batch, wirenic_headroom(queue),
				     max_t(u32, len, ETH_ZLEN));
		if (!batch->buffer_size || !wirenic_add_buffer(queue, batch, 0))
			return false;
	} else if (!wirenic_xsk_get_chunk(queue->xsk, batch)) {
		wirenic_packet_set_copied(packet, descriptor, GSO_ISA_PORTABLE);
		wirenic_wire_drop_frame(queue, len, batch->flow.traits, WIRENIC_RX_DROP_FILL_RING);
		return true;
	}

	isa = wirenic_simd_begin(&packet->simd, len);
	frame->len = len;
	frame->sum = gso_copy_whole(request, frame->data, data, isa);
	wirenic_simd_end(&packet->simd, isa);
	if (len < ETH_ZLEN)
		wirenic_pad(queue, frame);

	wirenic_packet_set_copied(packet, descriptor, isa);
	batch->next = 0;
	batch->count = 1;
	wirenic_count_mac(queue->mac_stats, batch->flow.traits, 1, frame->len);
	if (to_chunk)
		wirenic_xsk_sync_chunk(queue, batch);
	return true;
}

/* Returns true for an XDP frame of the burst's ring that only needs copying into @batch. */
static bool wirenic_burst_accepts(const struct wirenic_descriptor *descriptor,
				  const struct wirenic_burst *burst,
				  const struct wirenic_batch *batch)
{
	struct xdp_frame *xdpf = descriptor->xdpf;

	if (descriptor->type != WIRENIC_TYPE_XDP || descriptor->ring != burst->first->ring ||
	    descriptor->summary.traits || descriptor->summary.has_crc)
		return false;
	return !xdp_frame_has_frags(xdpf) && xdpf->len <= burst->max_len &&
	       !eth_type_vlan(((const struct ethhdr *)xdpf->data)->h_proto) &&
	       wirenic_buffer_size(batch->headroom + max_t(u32, xdpf->len, ETH_ZLEN),
				   batch->for_xdp) == batch->buffer_size;
}

static void wirenic_burst_copy_frame(struct wirenic_queue *queue, struct wirenic_burst *burst,
				     struct wirenic_batch *batch, const struct xdp_frame *xdpf)
{
	struct gso_frame *frame = &batch->frames[burst->count];
	enum gso_isa isa;

	frame->len = xdpf->len;
	if (batch->for_xdp && likely(!queue->settings->xdp_wire_csum)) {
		/* The program may change the frame, so it is summed only after XDP_PASS. */
		memcpy(frame->data, xdpf->data, frame->len);
	} else {
		isa = wirenic_simd_begin(burst->simd, frame->len);
		memcpy(frame->data, xdpf->data, ETH_HLEN);
		frame->sum = gso_copy_sum(isa, frame->data + ETH_HLEN, xdpf->data + ETH_HLEN,
					  frame->len - ETH_HLEN);
		wirenic_simd_end(burst->simd, isa);
		burst->vector_frames += isa != GSO_ISA_PORTABLE;
	}
	burst->bytes += frame->len;
	if (unlikely(frame->len < ETH_ZLEN))
		wirenic_pad(queue, frame);
	wirenic_count_mac(queue->mac_stats, 0, 1, frame->len);
}

/*
 * XDP sends many finished frames at a time. This copies consecutive ones, from
 * burst->first on, into one batch, where wirenic_wire_copy() would use a batch for
 * each. burst->count stays 0 if it cannot take the first.
 */
void wirenic_wire_copy_burst(struct wirenic_queue *queue, struct wirenic_burst *burst,
			     struct wirenic_batch *batch)
{
	unsigned int most = min(queue->budget, WIRENIC_BATCH);
	struct llist_node *node = &burst->first->node;

	wirenic_plan_buffers(queue, batch, wirenic_headroom(queue),
			     max_t(u32, burst->first->xdpf->len, ETH_ZLEN));
	if (!batch->buffer_size)
		return;

	for (; node && burst->count < most && burst->bytes < WIRENIC_BATCH_BYTES;
	     node = node->next, burst->count++) {
		struct wirenic_descriptor *descriptor = wirenic_descriptor_of(node);

		if (!wirenic_burst_accepts(descriptor, burst, batch) ||
		    !wirenic_add_buffer(queue, batch, burst->count))
			break;
		wirenic_burst_copy_frame(queue, burst, batch, descriptor->xdpf);
		batch->hashes[burst->count] = descriptor->hash;
		batch->hash_types[burst->count] = descriptor->summary.hash_type;
		burst->last = descriptor;
	}
	batch->next = 0;
	batch->count = burst->count;
}
