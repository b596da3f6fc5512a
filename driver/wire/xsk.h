/* SPDX-License-Identifier: GPL-2.0 */
/* Zero-copy receive: a socket's buffer for the engine to write a frame into. */
#ifndef WIRENIC_WIRE_XSK_H
#define WIRENIC_WIRE_XSK_H

#include "core/queue.h"
#include "core/xsk.h"

/*
 * Other frames take the usual way, and the core copies them to the socket. One
 * that is observed would be read twice, and for one in several chunks the core
 * would keep page pointers where the user can write.
 */
static inline bool wirenic_xsk_wants_frame(const struct wirenic_queue *queue, unsigned int len)
{
	return unlikely(queue->xsk) && queue->prog && !(queue->slow_paths & WIRENIC_OBSERVED) &&
	       max_t(u32, len, ETH_ZLEN) <= queue->xsk->max_frame;
}

/* An unaligned buffer is bad if its pages lie apart, which its user cannot know. */
static inline bool wirenic_xsk_skip_bad_addresses(struct wirenic_xsk *xsk)
{
	unsigned int tries = xsk->pool->unaligned ? WIRENIC_XSK_BATCH : 0;

	while (tries-- && xsk_buff_can_alloc(xsk->pool, 1))
		if (xsk_buff_alloc_batch(xsk->pool, &xsk->chunk, 1))
			return true;
	return false;
}

/* For one frame. XDP has consumed or copied it before this step of the poll ends. */
static inline bool wirenic_xsk_get_chunk(struct wirenic_xsk *xsk, struct wirenic_batch *batch)
{
	wirenic_xsk_free_chunk(xsk);
	/* xsk_buff_alloc() would skip bad addresses for as long as the user's index says. */
	if (unlikely(!xsk_buff_alloc_batch(xsk->pool, &xsk->chunk, 1)) &&
	    !wirenic_xsk_skip_bad_addresses(xsk))
		return false;

	batch->buffer_kind = WIRENIC_BUFFER_CHUNK;
	batch->for_xdp = true;
	batch->frames[0].data = wirenic_bus_memory(xsk->device, xsk_buff_xdp_get_dma(xsk->chunk));
	return true;
}

static inline void wirenic_xsk_sync_chunk(struct wirenic_queue *queue,
					  struct wirenic_batch *batch)
{
	struct wirenic_xsk *xsk = queue->xsk;

	xsk_buff_sync_for_cpu(xsk->chunk, xsk->pool);
	batch->frames[0].data = xsk->chunk->data_hard_start + XDP_PACKET_HEADROOM;
	wirenic_count_rx(queue->stats, WIRENIC_RX_XSK_FRAMES, batch->count);
}

#endif /* WIRENIC_WIRE_XSK_H */
