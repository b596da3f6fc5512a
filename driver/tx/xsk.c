// SPDX-License-Identifier: GPL-2.0
/*
 * Zero-copy transmit. The engine reads a packet from the user's memory, by its
 * bus addresses. Its headers are only ever parsed in a copy.
 */
#include "tx/ring.h"
#include "tx/steer.h"
#include "tx/xsk.h"

/* That of the lane which polls queue @index, or NULL if the end is down. Under RCU. */
struct wirenic_inbox *wirenic_xsk_inbox(const struct wirenic *wn, unsigned int index)
{
	const struct wirenic_inboxes *inboxes = wirenic_dereference(wn->ingress);

	/* Pairs with the release that adds lanes. */
	return inboxes && index < smp_load_acquire(&inboxes->count) ? inboxes->inbox[index] : NULL;
}

/* The packet was sent or dropped. Telling the user is left to the poll of its queue. */
void wirenic_xsk_complete(const struct wirenic_descriptor *descriptor)
{
	struct wirenic_xsk_slot *slot = wirenic_xsk_slot_of(descriptor);
	struct wirenic_xsk *xsk = descriptor->xsk;
	struct wirenic_inbox *inbox = wirenic_xsk_inbox(xsk->owner, xsk->index);

	if (slot->stamp_to)
		slot->stamp = wirenic_clock_at(&xsk->owner->clock, ktime_get_raw());
	/* Pairs with reap(), which may reuse the slot at once. */
	smp_store_release(&slot->done, true);
	if (inbox && !xchg(&inbox->xsk_completed, 1))
		wirenic_inbox_interrupt(inbox);
}

#ifdef HAVE_XSK_TX_METADATA
/* An offset past the packet is refused and counted like any other sender's. */
static void request_checksum(u16 start, u16 offset, void *first_slot)
{
	struct wirenic_xsk_slot *slot = first_slot;

	slot->wants_csum = true;
	slot->csum_start = start;
	slot->csum_offset = offset;
}

static u64 fill_timestamp(void *slot)
{
	return ((const struct wirenic_xsk_slot *)slot)->stamp;
}

const struct xsk_tx_metadata_ops wirenic_xsk_metadata_ops = {
	.tmo_request_checksum	= request_checksum,
	.tmo_fill_timestamp	= fill_timestamp,
};

static void read_metadata(struct xsk_buff_pool *pool, const struct xdp_desc *desc,
			  struct wirenic_xsk_slot *slot)
{
	struct xsk_tx_metadata *meta;
	u64 flags;

	if (!(desc->options & XDP_TX_METADATA) ||
	    pool->tx_metadata_len < offsetofend(struct xsk_tx_metadata, completion))
		return;

	meta = xsk_buff_raw_get_data(pool, desc->addr) - pool->tx_metadata_len;
	flags = READ_ONCE(meta->flags);
	if (flags & XDP_TXMD_FLAGS_CHECKSUM)
		request_checksum(READ_ONCE(meta->request.csum_start),
				 READ_ONCE(meta->request.csum_offset), slot);
	if (flags & XDP_TXMD_FLAGS_TIMESTAMP)
		slot->stamp_to = &meta->completion.tx_timestamp;
}
#else
#define read_metadata(...) ((void)0)
#endif

/* A dropped packet keeps its slots until they are reaped: the user is owed each descriptor. */
static void drop_packet(struct wirenic_xsk *xsk, struct wirenic_xsk_slot *first,
			enum wirenic_event why)
{
	wirenic_drop_frame(xsk->owner, first->packet_len, why);
	first->stamp_to = NULL;
	first->done = true;
}

static void post_packet(struct wirenic_xsk *xsk, struct wirenic_ring *ring,
			struct wirenic_xsk_slot *first)
{
	const struct wirenic_inboxes *inboxes = wirenic_dereference(ring->arbiter->inboxes);
	struct wirenic_descriptor *descriptor = &first->descriptor;
	struct gso_inspection inspection;
	struct gso_request request;

	if (unlikely(!inboxes)) {
		drop_packet(xsk, first, WIRENIC_TX_DROP_NO_CARRIER);
		return;
	}

	descriptor->type = WIRENIC_TYPE_XSK;
	descriptor->xsk = xsk;
	descriptor->ring = ring->index;
	wirenic_describe_frame(xsk->owner, descriptor, &request);
	if (unlikely(!wirenic_steer_and_audit(inboxes, &request, descriptor, &inspection))) {
		drop_packet(xsk, first, wirenic_drop_event(inspection.status));
		return;
	}
	/* It brings its own descriptor, so a socket never has to wait for one of the ring's. */
	ring->in_use++;
	wirenic_ring_append(ring, descriptor);
}

static void add_piece(struct wirenic_xsk *xsk, struct wirenic_xsk_slot *first,
		      const struct xdp_desc *desc)
{
	struct wirenic_xsk_slot *slot = wirenic_xsk_slot(xsk, xsk->posted + xsk->unfinished);
	dma_addr_t address = xsk_buff_raw_get_dma(xsk->pool, desc->addr);

	xsk_buff_raw_dma_sync_for_device(xsk->pool, address, desc->len);
	slot->data = wirenic_bus_memory(xsk->device, address);
	slot->len = desc->len;
	first->packet_len += desc->len;
}

/* Some kernels let a length through that wraps when they add the metadata's to it. */
static bool is_within_limits(const struct wirenic_xsk *xsk, const struct xdp_desc *desc)
{
	return xsk->unfinished < WIRENIC_XSK_MAX_DESCS &&
	       desc->len <= xsk_pool_get_chunk_size(xsk->pool);
}

/* With the ring locked. Returns true if @desc is the last of its packet. */
static bool take_desc(struct wirenic_xsk *xsk, struct wirenic_ring *ring, struct xdp_desc *desc)
{
	struct wirenic_xsk_slot *first = wirenic_xsk_slot(xsk, xsk->posted);
	bool last = xsk_is_eop_desc(desc), sound = false;

	if (!xsk->unfinished) {
		first->packet_len = 0;
		first->done = xsk->skipping;
		first->wants_csum = false;
		first->stamp_to = NULL;
	}

	if (likely(!xsk->skipping)) {
		sound = is_within_limits(xsk, desc);
		if (unlikely(!sound))
			drop_packet(xsk, first, WIRENIC_TX_DROP_MALFORMED);
	}
	if (likely(sound)) {
		if (!xsk->unfinished)
			read_metadata(xsk->pool, desc, first);
		add_piece(xsk, first, desc);
	}

	xsk->unfinished++;
	xsk->skipping = !sound && !last;
	if (sound && !last)
		return false;

	first->count = xsk->unfinished;
	xsk->posted += xsk->unfinished;
	xsk->unfinished = 0;
	if (sound)
		post_packet(xsk, ring, first);
	return last;
}

static void reap(struct wirenic_xsk *xsk)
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
 * By the queue's poll. Returns true if there may be more to send. As with
 * Intel's drivers, the socket's need-wakeup flag for transmit stays set.
 */
bool wirenic_xsk_transmit(struct wirenic_xsk *xsk)
{
	struct wirenic *wn = xsk->owner;
	unsigned int index = xsk->index % READ_ONCE(wn->dev->real_num_tx_queues);
	struct wirenic_ring *ring = &wn->tx.rings[index];
	/* The other half of the ring is the stack's, and an unfinished packet needs slots too. */
	int room = min_t(int, READ_ONCE(wn->tx.ring_size) / 2,
			 WIRENIC_XSK_SLOTS - WIRENIC_XSK_MAX_DESCS);
	unsigned int i, count, packets = 0;

	/* The poll has cleared xsk_completed. A completion that still saw it set is seen below. */
	smp_mb();
	reap(xsk);
	room -= xsk->posted - xsk->reaped;
	/* The core gives whole packets, and a completion will bring us back. */
	if (room < WIRENIC_XSK_MAX_DESCS)
		return false;
	count = xsk_tx_peek_release_desc_batch(xsk->pool, min(room, WIRENIC_XSK_BATCH));
	if (!count)
		return false;

	spin_lock(&ring->lock);
	for (i = 0; i < count; i++)
		packets += take_desc(xsk, ring, &xsk->pool->tx_descs[i]);
	wirenic_doorbell(ring);
	spin_unlock(&ring->lock);
	atomic64_add(packets, &wn->events[WIRENIC_TX_XSK_PACKETS]);
	return true;
}
