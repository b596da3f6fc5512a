/* SPDX-License-Identifier: GPL-2.0 */
/* Zero-copy receive: getting a chunk of a socket's UMEM for the engine to write a frame into. */
#ifndef WIRENIC_WIRE_XSK_H
#define WIRENIC_WIRE_XSK_H

#include "core/queue.h"
#include "core/xsk.h"

/*
 * Returns true if a frame of @len bytes should be written directly into a chunk. Other
 * frames go to a buffer of the pool, and the core copies them to the socket.
 *
 * Two kinds are excluded because the user can write to the UMEM. wirenic_observe()
 * would read a frame back from there. And for a frame in several chunks, the core would
 * keep page pointers there.
 */
static inline bool wirenic_xsk_wants_frame(const struct wirenic_queue *queue, unsigned int len)
{
	return unlikely(queue->xsk) && queue->prog && !(queue->slow_paths & WIRENIC_OBSERVED) &&
	       max_t(u32, len, ETH_ZLEN) <= queue->xsk->max_frame;
}

/*
 * Tries a limited number of further entries of the fill ring. An unaligned chunk is
 * invalid if it crosses into a page that is not contiguous, which the user cannot know.
 */
static inline bool wirenic_xsk_skip_bad_addresses(struct wirenic_xsk *xsk)
{
	unsigned int tries = xsk->pool->unaligned ? WIRENIC_XSK_BATCH : 0;

	while (tries-- && xsk_buff_can_alloc(xsk->pool, 1))
		if (xsk_buff_alloc_batch(xsk->pool, &xsk->chunk, 1))
			return true;
	return false;
}

/*
 * Makes a chunk the buffer of the batch's only frame, or returns false if the fill ring
 * has none. XDP consumes or copies the frame before wirenic_lane_process_batch()
 * returns.
 */
static inline bool wirenic_xsk_get_chunk(struct wirenic_xsk *xsk, struct wirenic_batch *batch)
{
	wirenic_xsk_free_chunk(xsk);
	/* xsk_buff_alloc() skips bad addresses in a loop whose length the user controls. */
	if (unlikely(!xsk_buff_alloc_batch(xsk->pool, &xsk->chunk, 1)) &&
	    !wirenic_xsk_skip_bad_addresses(xsk))
		return false;

	batch->buffer_kind = WIRENIC_BUFFER_CHUNK;
	batch->for_xdp = true;
	batch->frames[0].data = wirenic_bus_memory(xsk->device, xsk_buff_xdp_get_dma(xsk->chunk));
	return true;
}

/* Hands the written chunk to the CPU, and points the frame at the chunk's CPU address. */
static inline void wirenic_xsk_sync_chunk(struct wirenic_queue *queue,
					  struct wirenic_batch *batch)
{
	struct wirenic_xsk *xsk = queue->xsk;

	xsk_buff_sync_for_cpu(xsk->chunk, xsk->pool);
	batch->frames[0].data = xsk->chunk->data_hard_start + XDP_PACKET_HEADROOM;
	wirenic_count_rx(queue->stats, WIRENIC_RX_XSK_FRAMES, batch->count);
}

#endif /* WIRENIC_WIRE_XSK_H */
