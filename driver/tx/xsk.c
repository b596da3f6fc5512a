// SPDX-License-Identifier: GPL-2.0
/*
 * Transmitting for zero-copy AF_XDP sockets. The engine reads a packet from the UMEM by
 * its bus addresses. The user can write there at any time, so headers are only parsed
 * in a copy.
 */
#include "tx/ring.h"
#include "tx/steer.h"
#include "tx/xsk.h"

/*
 * Returns the inbox of the lane that polls queue @index, or NULL if there is no such
 * lane. The caller is in an RCU read-side section.
 */
struct wirenic_inbox *wirenic_xsk_inbox(const struct wirenic *wn, unsigned int index)
{
	const struct wirenic_inboxes *inboxes = wirenic_dereference(wn->ingress);

	/* Pairs with the release in control/channels.c, after lanes have been added. */
	return inboxes && index < smp_load_acquire(&inboxes->count) ? inboxes->inbox[index] : NULL;
}

/*
 * Marks a packet as sent or dropped. Any lane can call this, so it leaves the
 * completion ring to the poll of the socket's own queue, and raises that queue's
 * interrupt.
 */
void wirenic_xsk_complete(const struct wirenic_descriptor *descriptor)
{
	struct wirenic_xsk_slot *slot = wirenic_xsk_slot_of(descriptor);
	struct wirenic_xsk *xsk = descriptor->xsk;
	struct wirenic_inbox *inbox = wirenic_xsk_inbox(xsk->owner, xsk->index);

	if (slot->stamp_to)
		slot->stamp = wirenic_clock_at(&xsk->owner->clock, ktime_get_raw());
	/* Pairs with wirenic_xsk_reap(), after which the slot may be reused at once. */
	smp_store_release(&slot->done, true);
	if (inbox && !xchg(&inbox->xsk_completed, 1))
		wirenic_inbox_interrupt(inbox);
}

#ifdef HAVE_XSK_TX_METADATA
/* The offsets are checked later, by the engine, like those of any other sender. */
static void wirenic_xsk_request_checksum(u16 start, u16 offset, void *first_slot)
{
	struct wirenic_xsk_slot *slot = first_slot;

	slot->wants_csum = true;
	slot->csum_start = start;
	slot->csum_offset = offset;
}

static u64 wirenic_xsk_fill_timestamp(void *slot)
{
	return ((const struct wirenic_xsk_slot *)slot)->stamp;
}

void wirenic_xsk_offer_metadata(struct xsk_tx_metadata_ops *ops, u32 xdp_lacks)
{
	WRITE_ONCE(ops->tmo_request_checksum, xdp_lacks & WIRENIC_XDP_LACKS_XSK_CHECKSUM ?
					      NULL : wirenic_xsk_request_checksum);
	WRITE_ONCE(ops->tmo_fill_timestamp, xdp_lacks & WIRENIC_XDP_LACKS_XSK_TIMESTAMP ?
					    NULL : wirenic_xsk_fill_timestamp);
}

static void wirenic_xsk_read_metadata(const struct wirenic_xsk *xsk, const struct xdp_desc *desc,
				      struct wirenic_xsk_slot *slot)
{
	const struct xsk_tx_metadata_ops *offered = &xsk->owner->xsk_metadata_ops;
	struct xsk_buff_pool *pool = xsk->pool;
	struct xsk_tx_metadata *meta;
	u64 flags;

	if (!(desc->options & XDP_TX_METADATA) ||
	    pool->tx_metadata_len < offsetofend(struct xsk_tx_metadata, completion))
		return;

	meta = xsk_buff_raw_get_data(pool, desc->addr) - pool->tx_metadata_len;
	flags = READ_ONCE(meta->flags);
	if (flags & XDP_TXMD_FLAGS_CHECKSUM && READ_ONCE(offered->tmo_request_checksum))
		wirenic_xsk_request_checksum(READ_ONCE(meta->request.csum_start),
					     READ_ONCE(meta->request.csum_offset), slot);
	if (flags & XDP_TXMD_FLAGS_TIMESTAMP && READ_ONCE(offered->tmo_fill_timestamp))
		slot->stamp_to = &meta->completion.tx_timestamp;
}
#else
#define wirenic_xsk_read_metadata(...) ((void)0)
#endif

/* A dropped packet keeps its slots, because the user expects a completion for each descriptor. */
static void wirenic_xsk_drop_packet(struct wirenic_xsk *xsk, struct wirenic_xsk_slot *first,
				    enum wirenic_event why)
{
	wirenic_drop_frame(xsk->owner, first->packet_len, why);
	first->stamp_to = NULL;
	first->done = true;
}

static void wirenic_xsk_post_packet(struct wirenic_xsk *xsk, struct wirenic_ring *ring,
				    struct wirenic_xsk_slot *first)
{
	const struct wirenic_inboxes *inboxes = wirenic_dereference(ring->arbiter->inboxes);
	struct wirenic_descriptor *descriptor = &first->descriptor;
	struct gso_inspection inspection;
	struct gso_request request;

	if (unlikely(!inboxes)) {
		wirenic_xsk_drop_packet(xsk, first, WIRENIC_TX_DROP_NO_CARRIER);
		return;
	}

	descriptor->type = WIRENIC_TYPE_XSK;
	descriptor->xsk = xsk;
	descriptor->ring = ring->index;
	wirenic_describe_frame(xsk->owner, descriptor, &request);
	if (unlikely(!wirenic_steer_and_audit(inboxes, &request, descriptor, &inspection))) {
		wirenic_xsk_drop_packet(xsk, first, wirenic_drop_event(inspection.status));
		return;
	}
	/* The descriptor is part of the slot, so none is taken from the ring's free list. */
	ring->in_use++;
	wirenic_ring_append(ring, descriptor);
}

static void wirenic_xsk_add_piece(struct wirenic_xsk *xsk, struct wirenic_xsk_slot *first,
				  const struct xdp_desc *desc)
{
	struct wirenic_xsk_slot *slot = wirenic_xsk_slot(xsk, xsk->posted + xsk->unfinished);
	dma_addr_t address = xsk_buff_raw_get_dma(xsk->pool, desc->addr);

	xsk_buff_raw_dma_sync_for_device(xsk->pool, address, desc->len);
	slot->data = wirenic_bus_memory(xsk->device, address);
	slot->len = desc->len;
	first->packet_len += desc->len;
}

/*
 * The length is checked again here. Some kernels accept one that wraps around when they
 * add the length of the metadata to it.
 */
static bool wirenic_xsk_desc_is_valid(const struct wirenic_xsk *xsk, const struct xdp_desc *desc)
{
	return xsk->unfinished < WIRENIC_XSK_MAX_DESCS &&
	       desc->len <= xsk_pool_get_chunk_size(xsk->pool);
}

/*
 * Puts @desc in a slot, and posts the packet once it is whole. Returns true if @desc is
 * the last of its packet. The caller holds the ring's lock.
 */
static bool wirenic_xsk_add_desc(struct wirenic_xsk *xsk, struct wirenic_ring *ring,
				 struct xdp_desc *desc)
{
	struct wirenic_xsk_slot *first = wirenic_xsk_slot(xsk, xsk->posted);
	bool last = xsk_is_eop_desc(desc), valid = false;

	if (!xsk->unfinished) {
		first->packet_len = 0;
		first->done = xsk->skipping;
		first->wants_csum = false;
		first->stamp_to = NULL;
	}

	if (likely(!xsk->skipping)) {
		valid = wirenic_xsk_desc_is_valid(xsk, desc);
		if (unlikely(!valid))
			wirenic_xsk_drop_packet(xsk, first, WIRENIC_TX_DROP_MALFORMED);
	}
	if (likely(valid)) {
		if (!xsk->unfinished)
			wirenic_xsk_read_metadata(xsk, desc, first);
		wirenic_xsk_add_piece(xsk, first, desc);
	}

	xsk->unfinished++;
	xsk->skipping = !valid && !last;
	if (valid && !last)
		return false;

	first->count = xsk->unfinished;
	xsk->posted += xsk->unfinished;
	xsk->unfinished = 0;
	if (valid)
		wirenic_xsk_post_packet(xsk, ring, first);
	return last;
}

/* Reports completions to the socket in order, up to the first packet that is still in flight. */
static void wirenic_xsk_reap(struct wirenic_xsk *xsk)
{
	unsigned int before = xsk->reaped;

	while (xsk->reaped != xsk->posted) {
		const struct wirenic_xsk_slot *first = wirenic_xsk_slot(xsk, xsk->reaped);

		/* Pairs with wirenic_xsk_complete(). */
		if (!smp_load_acquire(&first->done))
			break;
		if (first->stamp_to)
			WRITE_ONCE(*first->stamp_to, first->stamp);
		xsk->reaped += first->count;
	}
	if (xsk->reaped != before)
		xsk_tx_completed(xsk->pool, xsk->reaped - before);
}

/*
 * Called by the queue's NAPI poll. Returns true if there may be more to send. As in
 * Intel's drivers, the socket's need-wakeup flag for transmit is never cleared.
 */
bool wirenic_xsk_transmit(struct wirenic_xsk *xsk)
{
	struct wirenic *wn = xsk->owner;
	unsigned int index = xsk->index % READ_ONCE(wn->dev->real_num_tx_queues);
	struct wirenic_ring *ring = &wn->tx.rings[index];
	/* Leave half of the ring to the stack, and spare slots for an unfinished packet. */
	int room = min_t(int, READ_ONCE(wn->tx.ring_size) / 2,
			 WIRENIC_XSK_SLOTS - WIRENIC_XSK_MAX_DESCS);
	unsigned int i, count, packets = 0;

	/*
	 * Order the poll's clearing of xsk_completed before the reads of the slots. A
	 * completion that still saw the flag set has raised no interrupt, and must be
	 * seen here.
	 */
	smp_mb();
	wirenic_xsk_reap(xsk);
	if (unlikely(!rcu_access_pointer(wn->xdp_prog) && wirenic_settings(wn)->xsk_without_prog))
		return false;
	room -= xsk->posted - xsk->reaped;
	/* The core hands out only whole packets. A completion will schedule the next poll. */
	if (room < WIRENIC_XSK_MAX_DESCS)
		return false;
	count = xsk_tx_peek_release_desc_batch(xsk->pool, min(room, WIRENIC_XSK_BATCH));
	if (!count)
		return false;

	spin_lock(&ring->lock);
	for (i = 0; i < count; i++)
		packets += wirenic_xsk_add_desc(xsk, ring, &xsk->pool->tx_descs[i]);
	wirenic_doorbell(ring);
	spin_unlock(&ring->lock);
	atomic64_add(packets, &wn->events[WIRENIC_TX_XSK_PACKETS]);
	return true;
}
