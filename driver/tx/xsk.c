// SPDX-License-Identifier: GPL-2.0
/*
 * Zero-copy transmit. The user can rewrite a packet at any time, so the bytes
 * that may be headers are read once, into an skb. The engine reads the rest
 * from the user's pages.
 */
#include "core/xsk.h"
#include "tx/tx.h"

static_assert(2 * WIRENIC_XSK_MAX_DESCS <= MAX_SKB_FRAGS);

/* With BH off. False if the end is down. */
bool wirenic_xsk_ring(const struct wirenic *wn, unsigned int index)
{
	const struct wirenic_inboxes *inboxes = wirenic_dereference(wn->ingress);

	if (!inboxes || index >= inboxes->count)
		return false;
	napi_schedule(inboxes->inbox[index]->napi);
	return true;
}

static struct wirenic_xsk_slot *slot_of(const struct sk_buff *skb)
{
	return skb_shinfo(skb)->destructor_arg;
}

/* Sent or dropped. The sockets may be gone by now, so the rest is left to their poll. */
static void packet_is_done(struct sk_buff *skb)
{
	struct wirenic_xsk_slot *slot = slot_of(skb);
	struct wirenic_xsk *xsk = slot->xsk;

	if (slot->stamp_to)
		slot->stamp = wirenic_clock_at(&xsk->owner->clock, ktime_get_raw());
	/* Pairs with reap(), which may reuse the slot at once. */
	smp_store_release(&slot->done, true);
	wirenic_xsk_ring(xsk->owner, xsk->index);
	wirenic_xsk_put(xsk);
}

#ifdef HAVE_XSK_TX_METADATA
static void request_checksum(u16 start, u16 offset, void *packet)
{
	struct sk_buff *skb = packet;

	/* An offset past the packet is refused and counted like any other sender's. */
	skb->csum_start = min(skb_headroom(skb) + start, U16_MAX + 0U);
	skb->csum_offset = offset;
	skb->ip_summed = CHECKSUM_PARTIAL;
}

static u64 fill_timestamp(void *slot)
{
	return ((const struct wirenic_xsk_slot *)slot)->stamp;
}

const struct xsk_tx_metadata_ops wirenic_xsk_metadata_ops = {
	.tmo_request_checksum	= request_checksum,
	.tmo_fill_timestamp	= fill_timestamp,
};

static void read_metadata(const struct xsk_buff_pool *pool, const struct xdp_desc *desc, u8 *data,
			  struct sk_buff *skb)
{
	struct xsk_tx_metadata *meta = (void *)data - pool->tx_metadata_len;
	u64 flags;

	if (!(desc->options & XDP_TX_METADATA) ||
	    pool->tx_metadata_len < offsetofend(struct xsk_tx_metadata, completion))
		return;

	flags = READ_ONCE(meta->flags);
	if (flags & XDP_TXMD_FLAGS_CHECKSUM)
		request_checksum(READ_ONCE(meta->request.csum_start),
				 READ_ONCE(meta->request.csum_offset), skb);
	if (flags & XDP_TXMD_FLAGS_TIMESTAMP)
		slot_of(skb)->stamp_to = &meta->completion.tx_timestamp;
}
#else
#define read_metadata(...) ((void)0)
#endif

static noinline void add_frags(const struct xsk_buff_pool *pool, struct sk_buff *skb,
			       const u8 *data, unsigned int len)
{
	while (len) {
		struct page *page = pool->umem->pgs[(data - (const u8 *)pool->addrs) >> PAGE_SHIFT];
		unsigned int run = min_t(unsigned int, len, PAGE_SIZE - offset_in_page(data));

		/* A packet in flight may outlast the sockets. */
		get_page(page);
		skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, page, offset_in_page(data), run,
				run);
		skb_shinfo(skb)->flags |= SKBFL_SHARED_FRAG;
		data += run;
		len -= run;
	}
}

static void add_bytes(const struct xsk_buff_pool *pool, struct sk_buff *skb, const u8 *data,
		      unsigned int len)
{
	unsigned int head = skb->len < GSO_LIMIT_HEADER ? min(len, GSO_LIMIT_HEADER - skb->len) : 0;

	if (head)
		__skb_put_data(skb, data, head);
	if (len > head)
		add_frags(pool, skb, data + head, len - head);
}

/* From the pool that no device maps. The stack's own heads take fresh pages, which it may clear. */
static struct sk_buff *alloc_head(struct wirenic_queue *queue, unsigned int len)
{
	struct page_pool *pool = queue->pool.large_pages;
	unsigned int offset, size = wirenic_buffer_need(len);
	struct page *page = page_pool_dev_alloc_frag(pool, &offset, size);
	struct sk_buff *skb;

	if (unlikely(!page))
		return napi_alloc_skb(&queue->napi, len);
	skb = napi_build_skb(page_address(page) + offset, size);
	if (likely(skb)) {
		skb_mark_for_recycle(skb);
		skb->dev = queue->owner->dev;
	} else {
		page_pool_recycle_direct(pool, page);
	}
	return skb;
}

static struct sk_buff *begin_packet(struct wirenic_queue *queue, struct wirenic_xsk_slot *slot,
				    struct xdp_desc *desc, u8 *data)
{
	unsigned int head = xsk_is_eop_desc(desc) ? desc->len : GSO_LIMIT_HEADER;
	struct sk_buff *skb = alloc_head(queue, min_t(unsigned int, head, GSO_LIMIT_HEADER));
	struct wirenic_xsk *xsk = queue->xsk;

	if (!skb)
		return NULL;
	refcount_inc(&xsk->users);
	skb_shinfo(skb)->destructor_arg = slot;
	skb->destructor = packet_is_done;
	read_metadata(xsk->pool, desc, data, skb);
	return skb;
}

static void send(struct wirenic_xsk *xsk, struct sk_buff *skb, unsigned int tx_index)
{
	if (skb->len < ETH_HLEN) {
		wirenic_drop_skb(xsk->owner, skb, WIRENIC_TX_DROP_MALFORMED);
		return;
	}
	skb_reset_mac_header(skb);
	skb_set_network_header(skb, ETH_HLEN);
	skb->protocol = eth_hdr(skb)->h_proto;
	wirenic_tx_own(xsk->owner, skb, tx_index);
}

/* Some kernels let a length through that wraps when they add the metadata's to it. */
static bool is_within_limits(const struct wirenic_xsk *xsk, const struct wirenic_xsk_slot *slot,
			     const struct xdp_desc *desc)
{
	return slot->descs <= WIRENIC_XSK_MAX_DESCS &&
	       desc->len <= xsk_pool_get_chunk_size(xsk->pool);
}

/* A dropped packet has a slot too: the user is owed each of its descriptors. */
static void take(struct wirenic_queue *queue, struct xdp_desc *desc, unsigned int tx_index)
{
	struct wirenic_xsk *xsk = queue->xsk;
	struct wirenic_xsk_slot *slot = &xsk->slots[xsk->posted % WIRENIC_XSK_SLOTS];
	u8 *data = xsk_buff_raw_get_data(xsk->pool, desc->addr);
	struct sk_buff *skb = xsk->unfinished;

	if (!skb) {
		*slot = (struct wirenic_xsk_slot){ .xsk = xsk };
		skb = xsk->skipping ? NULL : begin_packet(queue, slot, desc, data);
		if (!skb && !xsk->skipping)
			wirenic_drop_frame(xsk->owner, desc->len, WIRENIC_TX_DROP_NO_MEMORY);
	}
	slot->descs++;
	xsk->unfinished = NULL;
	xsk->skipping = !xsk_is_eop_desc(desc);

	if (!skb) {
		slot->done = true;
	} else if (!is_within_limits(xsk, slot, desc)) {
		wirenic_drop_skb(xsk->owner, skb, WIRENIC_TX_DROP_MALFORMED);
	} else {
		add_bytes(xsk->pool, skb, data, desc->len);
		if (!xsk_is_eop_desc(desc)) {
			xsk->unfinished = skb;
			return;
		}
		send(xsk, skb, tx_index);
	}
	xsk->posted++;
}

static void reap(struct wirenic_xsk *xsk)
{
	unsigned int descs = 0;

	for (; xsk->reaped != xsk->posted; xsk->reaped++) {
		const struct wirenic_xsk_slot *slot = &xsk->slots[xsk->reaped % WIRENIC_XSK_SLOTS];

		/* Pairs with packet_is_done(). */
		if (!smp_load_acquire(&slot->done))
			break;
		if (slot->stamp_to)
			WRITE_ONCE(*slot->stamp_to, slot->stamp);
		descs += slot->descs;
	}
	if (descs)
		xsk_tx_completed(xsk->pool, descs);
}

/*
 * By the queue's poll. Returns true if there may be more to send. As with
 * Intel's drivers, the socket's need-wakeup flag for transmit stays set.
 */
bool wirenic_xsk_transmit(struct wirenic_queue *queue)
{
	struct wirenic_xsk *xsk = queue->xsk;
	struct wirenic *wn = xsk->owner;
	unsigned int tx_index = xsk->index % READ_ONCE(wn->dev->real_num_tx_queues);
	struct netdev_queue *txq = netdev_get_tx_queue(wn->dev, tx_index);
	/* The other half of the ring is the stack's. */
	int room = min_t(int, READ_ONCE(wn->tx_ring) / 2, WIRENIC_XSK_SLOTS);
	unsigned int i, count, posted = xsk->posted;

	reap(xsk);
	room -= xsk->posted - xsk->reaped;
	/* The core gives whole packets, and a completion will bring us back. */
	if (room < WIRENIC_XSK_MAX_DESCS)
		return false;
	count = xsk_tx_peek_release_desc_batch(xsk->pool, min(room, WIRENIC_XSK_BATCH));
	if (!count)
		return false;

	__netif_tx_lock(txq, smp_processor_id());
	for (i = 0; i < count; i++)
		take(queue, &xsk->pool->tx_descs[i], tx_index);
	__netif_tx_unlock(txq);
	atomic64_add(xsk->posted - posted, &wn->events[WIRENIC_TX_XSK_PACKETS]);
	return true;
}
