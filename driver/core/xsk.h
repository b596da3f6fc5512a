/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a queue to which AF_XDP sockets are bound in zero-copy mode. */
#ifndef WIRENIC_XSK_H
#define WIRENIC_XSK_H

#include "compat/xsk.h"
#include "core/dma.h"
#include "core/hints.h"

/* The most descriptors that are in flight at once, and that one poll takes */
#define WIRENIC_XSK_SLOTS	256
#define WIRENIC_XSK_BATCH	64

/* Holds a socket's descriptor from when it leaves the TX ring until its completion is reported. */
struct wirenic_xsk_slot {
	const u8 *data; /* reached by its bus address; the user can change the bytes at any time */
	unsigned int len;

	/* The remaining fields are used only in the first slot of a packet. */
	unsigned int packet_len;
	u8 count; /* slots in the packet */
	bool done; /* sent or dropped; set by any lane, with release semantics */
	bool wants_csum;
	u16 csum_start;
	u16 csum_offset;
	__u64 *stamp_to; /* where in the UMEM the user wants a timestamp, or NULL */
	u64 stamp;
	struct wirenic_descriptor descriptor;
};

/* This outlives the lanes of its queue. The lock of the queue's current lane protects it. */
struct wirenic_xsk {
	struct xsk_buff_pool *pool;
	struct wirenic *owner;
	struct device *device; /* the device for which the UMEM is mapped */
	unsigned long bounce_bytes; /* reserved with wirenic_bounce_reserve() */
	unsigned int index;
	unsigned int max_frame; /* the longest frame that is written directly into a chunk */

	struct wirenic_rxq rxq;
	struct xdp_buff *chunk; /* holds the current frame; never kept after a poll */

	/*
	 * Packets complete on any lane and in any order, but the completion ring is
	 * filled in order. The first two counters run freely, and index slots modulo
	 * its length.
	 */
	unsigned int posted; /* slots filled with whole packets */
	unsigned int reaped; /* slots whose completion has been reported */
	unsigned int unfinished; /* slots after posted, of a packet whose end has not arrived */
	bool skipping; /* the next descriptors are the rest of a dropped packet */
	struct wirenic_xsk_slot slots[WIRENIC_XSK_SLOTS];
};

static inline struct wirenic_xsk_slot *wirenic_xsk_slot(struct wirenic_xsk *xsk, unsigned int n)
{
	return &xsk->slots[n % WIRENIC_XSK_SLOTS];
}

static inline struct wirenic_xsk_slot *
wirenic_xsk_slot_of(const struct wirenic_descriptor *descriptor)
{
	return container_of(descriptor, struct wirenic_xsk_slot, descriptor);
}

static inline void wirenic_xsk_free_chunk(struct wirenic_xsk *xsk)
{
	if (xsk->chunk)
		xsk_buff_free(xsk->chunk);
	xsk->chunk = NULL;
}

#endif /* WIRENIC_XSK_H */
