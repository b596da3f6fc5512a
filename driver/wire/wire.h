/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wire is the stage between two ends at which a packet becomes frames. packet.c
 * prepares the packet and frames.c has the engine cut it, unless copy.c can copy it
 * whole.
 */
#ifndef WIRENIC_WIRE_H
#define WIRENIC_WIRE_H

#include "core/queue.h"
#include "cursor.h"
#include "wire/dma.h"
#include "wire/simd.h"
#include "wire/source.h"

/*
 * The packet that a lane is cutting into frames. If the budget runs out, the next poll
 * continues with it. The lane's lock protects it.
 */
struct wirenic_packet {
	struct wirenic_descriptor *descriptor; /* NULL between packets */
	struct sk_buff *skb; /* as it was posted; NULL for XDP and zero-copy sockets */
	struct sk_buff *reshaped; /* a copy or clone that is read in place of skb, or NULL */
	const struct sk_buff *member; /* for SCTP, the next frag_list member to become a frame */
	enum gso_status status;
	bool unmappable; /* the packet failed because it could not be mapped for DMA */
	unsigned int max_frame; /* the longest frame that the receiver accepts */
	unsigned int dma_pieces;
	unsigned int frames; /* made so far */
	unsigned int vector_frames; /* those of them that were made with vector instructions */
	unsigned int bytes;
	ktime_t sent_at; /* the transmit timestamp; 0 if none was taken */
	struct gso_request request;
	struct gso_source source;
	struct wirenic_cursor cursor;
	struct wirenic_mapping mapping;
	struct gso_cut cut; /* the engine's state; cut.frame_len is 0 after the last frame */
	struct wirenic_simd simd;
};

/*
 * A burst is consecutive XDP frames of one ring that are copied into one batch. Their
 * descriptors stay linked from first to last.
 */
struct wirenic_burst {
	struct wirenic_descriptor *first;
	struct wirenic_descriptor *last;
	struct wirenic_simd *simd;
	unsigned int max_len; /* the longest untagged frame that fits the wire and the receiver */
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

/* Sets @packet to the state that it would have after the engine had cut its only frame. */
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

/* Ends the packet with an error, so that no more frames are made from it. */
static inline void wirenic_packet_fail(struct wirenic_packet *packet, enum gso_status status)
{
	packet->status = status;
	packet->cut.frame_len = 0;
}

#endif /* WIRENIC_WIRE_H */
