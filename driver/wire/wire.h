/* SPDX-License-Identifier: GPL-2.0 */
/* A packet to frames: packet.c reads it, frames.c cuts it or copy.c copies it. */
#ifndef WIRENIC_WIRE_H
#define WIRENIC_WIRE_H

#include "core/queue.h"
#include "cursor.h"
#include "wire/dma.h"
#include "wire/simd.h"
#include "wire/source.h"

/* The packet that the engine is cutting. It outlasts a poll if the budget does not. */
struct wirenic_packet {
	struct wirenic_descriptor *descriptor; /* NULL between packets */
	struct sk_buff *skb; /* as posted; NULL if the packet is none */
	struct sk_buff *reshaped; /* read in its place, if not NULL */
	const struct sk_buff *member; /* SCTP: the next one to become a frame */
	enum gso_status status;
	bool unmappable; /* why it failed, if so */
	unsigned int max_frame; /* that the receiver takes */
	unsigned int dma_pieces;
	unsigned int frames;
	unsigned int vector_frames;
	unsigned int bytes;
	ktime_t sent_at; /* by the sender's clock; 0 if it was not read */
	struct gso_request request;
	struct gso_source source;
	struct wirenic_cursor cursor;
	struct wirenic_mapping mapping;
	struct gso_cut cut;
	struct wirenic_simd simd;
};

/* XDP frames of one ring that cross the wire together. Their descriptors stay linked. */
struct wirenic_burst {
	struct wirenic_descriptor *first;
	struct wirenic_descriptor *last;
	struct wirenic_simd *simd;
	unsigned int max_len; /* that the wire and the receiver take without a closer look */
	unsigned int count;
	unsigned int vector_frames;
	unsigned int bytes;
};

int wirenic_packet_begin(struct wirenic_queue *queue, struct wirenic_packet *packet,
			 struct wirenic_descriptor *descriptor);
void wirenic_packet_next_member(struct wirenic_packet *packet);
bool wirenic_wire_copy(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_batch *batch, struct wirenic_descriptor *descriptor);
void wirenic_wire_copy_burst(struct wirenic_queue *queue, struct wirenic_burst *burst,
			     struct wirenic_batch *batch);
int wirenic_wire_cut(struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_batch *batch);
unsigned int wirenic_wire_run_length(const struct wirenic_queue *queue,
				     const struct wirenic_packet *packet);

static inline void wirenic_packet_set(struct wirenic_packet *packet,
				      struct wirenic_descriptor *descriptor)
{
	packet->descriptor = descriptor;
	packet->skb = wirenic_source_skb(descriptor);
	packet->unmappable = false;
	packet->dma_pieces = 0;
	packet->frames = 0;
	packet->vector_frames = 0;
	packet->bytes = 0;
	packet->sent_at = 0;
}

static inline void wirenic_packet_count(struct wirenic_packet *packet, unsigned int frames,
					unsigned int bytes, enum gso_isa isa)
{
	packet->frames += frames;
	packet->bytes += bytes;
	if (isa != GSO_ISA_PORTABLE)
		packet->vector_frames += frames;
}

/* In place of wirenic_packet_begin(), for a packet whose only frame has gone. */
static inline void wirenic_packet_set_copied(struct wirenic_packet *packet,
					     struct wirenic_descriptor *descriptor,
					     enum gso_isa isa)
{
	wirenic_packet_set(packet, descriptor);
	packet->frames = 1;
	packet->vector_frames = isa != GSO_ISA_PORTABLE;
	packet->bytes = packet->request.len;
	packet->status = GSO_OK;
	packet->cut.frame_len = 0;
	packet->cut.action = GSO_COPY;
	packet->cut.deferred_start = 0;
}

/* The packet will yield no more frames. */
static inline void wirenic_packet_fail(struct wirenic_packet *packet, enum gso_status status)
{
	packet->status = status;
	packet->cut.frame_len = 0;
}

#endif /* WIRENIC_WIRE_H */
