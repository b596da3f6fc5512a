// SPDX-License-Identifier: GPL-2.0
/*
 * Having the engine cut the next batch of frames from the current packet, straight into
 * the receiver's buffers.
 */
#include "wire/batch.h"
#include "wire/observe.h"
#include "wire/xsk.h"

/* With dma on, a batch has at most this many frames, because their mappings are on the stack. */
#define MAX_DMA_FRAMES	8U

/* Returns true if the receiver merges frames, and nothing rules out wirenic_merge_run(). */
static bool wirenic_may_merge_runs(const struct wirenic_queue *queue)
{
	return queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) &&
	       !(queue->slow_paths & WIRENIC_NO_MERGE_RUN);
}

/* Returns how many of the next frames wirenic_merge_run() may merge without building them. */
unsigned int wirenic_wire_run_length(const struct wirenic_queue *queue,
				     const struct wirenic_packet *packet)
{
	const struct gso_cut *cut = &packet->cut;

	if (cut->frame_len < ETH_ZLEN || !wirenic_may_merge_runs(queue))
		return 0;
	return min_t(unsigned int, gso_cut_run(cut), queue->budget);
}

/* Drops the packet's next frame without building it. The sender still counts it as sent. */
static noinline void wirenic_wire_skip_frame(struct wirenic_queue *queue,
					     struct wirenic_packet *packet, u8 traits,
					     enum wirenic_event why)
{
	unsigned int len = packet->cut.frame_len;

	gso_cut_skip(&packet->cut);
	wirenic_packet_count(packet, 1, len, GSO_ISA_PORTABLE);
	wirenic_wire_drop_frame(queue, len, traits, why);
}

/*
 * A NIC strips a VLAN tag before it writes the frame. Here the tag is stripped
 * afterwards, so a tagged frame is written four bytes earlier, and ends up aligned like
 * any other.
 */
static inline unsigned int wirenic_wire_headroom(const struct wirenic_queue *queue,
						 const struct wirenic_packet *packet)
{
	__be16 type = htons(packet->request.vlan_proto) ?: wirenic_source_type(packet->descriptor);
	netdev_features_t strips = type == htons(ETH_P_8021AD) ? NETIF_F_HW_VLAN_STAG_RX :
								 NETIF_F_HW_VLAN_CTAG_RX;

	if (unlikely(eth_type_vlan(type)) && queue->features & strips && !wirenic_is_egress(queue))
		return wirenic_headroom(queue) - VLAN_HLEN;
	return wirenic_headroom(queue);
}

/*
 * Gives buffers to as many of @count frames as fill whole pages, which is cheaper than
 * allocating each buffer. Returns how many frames got one.
 */
static noinline unsigned int wirenic_batch_add_pages(struct wirenic_queue *queue,
						     struct wirenic_batch *batch,
						     unsigned int count)
{
	unsigned int size = batch->buffer_size, per_page = (u32)PAGE_SIZE / size;
	unsigned int i = 0;

	while (per_page && i + per_page <= count) {
		struct page *page = wirenic_pool_get_page(queue->pool, 0, per_page);
		unsigned int end = i + per_page;
		u8 *data;

		if (unlikely(!page))
			break;
		for (data = page_address(page) + batch->headroom; i < end; i++, data += size) {
			batch->pages[i] = page;
			batch->frames[i].data = data;
		}
	}
	return i;
}

/*
 * Uses the staging area, for a frame that is too long for any buffer or could not get
 * contiguous pages. Returns 1, the number of frames that it holds.
 */
static unsigned int wirenic_batch_use_staging(const struct wirenic_queue *queue,
					      struct wirenic_batch *batch)
{
	batch->buffer_kind = WIRENIC_BUFFER_STAGING;
	batch->frames[0].data = queue->pool->staging + batch->headroom;
	return 1;
}

/* Allocates up to @count buffers as wirenic_plan_buffers() chose them, and returns how many. */
static unsigned int wirenic_batch_get_buffers(struct wirenic_queue *queue,
					      struct wirenic_batch *batch, unsigned int count)
{
	unsigned int i = 0;

	if (unlikely(!batch->buffer_size))
		return wirenic_batch_use_staging(queue, batch);

	if (count > 1 && !queue->settings->alloc_fail)
		i = wirenic_batch_add_pages(queue, batch, count);
	for (; i < count && wirenic_may_alloc(queue, queue->settings); i++) {
		if (likely(wirenic_add_buffer(queue, batch, i)))
			continue;
		if (batch->buffer_size > PAGE_SIZE)
			return i ?: wirenic_batch_use_staging(queue, batch);
		break;
	}
	if (unlikely(i < count))
		wirenic_alloc_failed(queue);
	return i;
}

/* Frees the batch's @count buffers and fails the packet, which was shorter than it claimed. */
static noinline void wirenic_batch_abort(struct wirenic_packet *packet, struct wirenic_batch *batch,
					 unsigned int count)
{
	while (count--) {
		struct wirenic_frame frame = wirenic_batch_frame(batch, count);

		wirenic_buffer_put(&frame.buffer);
	}
	wirenic_packet_fail(packet, GSO_MALFORMED);
}

/* All segments but the last have the same length, so they are counted at once. Fragments vary. */
static __always_inline void wirenic_batch_count_mac(struct wirenic_queue *queue,
						    const struct wirenic_batch *batch,
						    bool segments)
{
	unsigned int i = segments ? batch->count - 1 : 0;

	if (i)
		wirenic_count_mac(queue->mac_stats, batch->flow.traits, i, batch->frames[0].len);
	for (; i < batch->count; i++)
		wirenic_count_mac(queue->mac_stats, batch->flow.traits, 1, batch->frames[i].len);
}

/*
 * Writes @count frames into the batch's buffers. If the packet is shorter than it
 * claimed, the batch stays empty and cut.failed is set.
 */
static __always_inline void wirenic_batch_fill(struct wirenic_queue *queue,
					       struct wirenic_packet *packet,
					       struct wirenic_batch *batch, unsigned int count)
{
	struct gso_frame *frame, *frames = batch->frames;
	struct gso_cut *cut = &packet->cut;
	unsigned int bytes = 0;
	enum gso_isa isa;

	isa = wirenic_simd_begin(&packet->simd, packet->request.len);
	if (count > 1) {
		gso_cut_frames(cut, frames, count, isa);
	} else {
		frames->len = cut->frame_len;
		frames->sum = gso_cut_frame(cut, frames->data, isa);
	}
	wirenic_simd_end(&packet->simd, isa);
	if (unlikely(cut->failed))
		return;

	for (frame = frames; frame != frames + count; frame++) {
		bytes += frame->len;
		if (frame->len < ETH_ZLEN)
			wirenic_pad(queue, frame);
	}
	wirenic_packet_count(packet, count, bytes, isa);
	batch->count = count;
	batch->tcp_segments = cut->action == GSO_SEGMENT && packet->request.type != GSO_TYPE_UDP;
	wirenic_batch_count_mac(queue, batch, cut->action == GSO_SEGMENT);
}

/* With the dma setting on, the engine writes the frames by their bus addresses. */
static noinline void wirenic_batch_fill_dma(struct wirenic_queue *queue,
					    struct wirenic_packet *packet,
					    struct wirenic_batch *batch, unsigned int count,
					    unsigned int room)
{
	struct wirenic_rx_dma dmas[MAX_DMA_FRAMES];
	unsigned int i, by_dma = 0;

	for (i = 0; i < count; i++) {
		dmas[i] = (struct wirenic_rx_dma){ batch->pages[i], batch->frames[i].data, room };
		batch->frames[i].data = wirenic_pool_dma_begin(queue->pool, &dmas[i]);
	}
	wirenic_batch_fill(queue, packet, batch, count);
	for (i = 0; i < count; i++) {
		by_dma += wirenic_pool_dma_end(queue->pool, &dmas[i]);
		batch->frames[i].data = dmas[i].data;
	}
	wirenic_count_rx(queue->stats, WIRENIC_RX_DMA_FRAMES, min(by_dma, batch->count));
}

static int wirenic_wire_cut_frames(struct wirenic_queue *queue, struct wirenic_packet *packet,
				   struct wirenic_batch *batch, unsigned int limit)
{
	const struct gso_cut *cut = &packet->cut;
	unsigned int room = max_t(u32, cut->frame_len, ETH_ZLEN);
	unsigned int count = 1;

	if (unlikely(queue->pool->dma))
		limit = min(limit, MAX_DMA_FRAMES);
	if (limit > 1 && cut->action != GSO_COPY)
		count = min3(limit, gso_cut_count(cut, room), max(WIRENIC_BATCH_BYTES / room, 1U));
	wirenic_plan_buffers(queue, batch, wirenic_wire_headroom(queue, packet), room);
	count = wirenic_batch_get_buffers(queue, batch, count);
	if (unlikely(!count))
		return -ENOMEM;

	/* The staging area stands for memory inside the NIC, so it needs no DMA. */
	if (unlikely(queue->pool->dma) && batch->buffer_kind == WIRENIC_BUFFER_PAGE)
		wirenic_batch_fill_dma(queue, packet, batch, count, room);
	else
		wirenic_batch_fill(queue, packet, batch, count);
	if (unlikely(cut->failed))
		wirenic_batch_abort(packet, batch, count);
	return 0;
}

static noinline void wirenic_wire_cut_xsk(struct wirenic_queue *queue,
					  struct wirenic_packet *packet,
					  struct wirenic_batch *batch)
{
	if (!wirenic_xsk_get_chunk(queue->xsk, batch)) {
		wirenic_wire_skip_frame(queue, packet, batch->flow.traits,
					WIRENIC_RX_DROP_FILL_RING);
		return;
	}
	wirenic_batch_fill(queue, packet, batch, 1);
	wirenic_xsk_sync_chunk(queue, batch);
	if (unlikely(packet->cut.failed))
		wirenic_batch_abort(packet, batch, 1);
}

/*
 * Fills the empty @batch with the packet's next frames. Returns 0 or -ENOMEM. If the
 * packet or its next frame is refused, the batch stays empty, but budget is still used
 * so that the poll ends.
 */
int wirenic_wire_cut(struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_batch *batch)
{
	bool sctp = packet->request.type == GSO_TYPE_SCTP;
	unsigned int limit = min(queue->budget, WIRENIC_BATCH);
	int err;

	batch->next = 0;
	batch->count = 0;
	if (unlikely(!packet->cut.frame_len)) {
		queue->budget--;
		return 0;
	}

	if (unlikely(packet->cut.frame_len > packet->max_frame)) {
		wirenic_wire_skip_frame(queue, packet, batch->flow.traits,
					WIRENIC_RX_DROP_OVERSIZE);
	} else if (wirenic_xsk_wants_frame(queue, packet->cut.frame_len)) {
		wirenic_wire_cut_xsk(queue, packet, batch);
	} else {
		/*
		 * SCTP gives the engine each frame's size separately. And before a run
		 * can be merged, the receiver must have seen one frame of it. The
		 * packet's first frame may not do for that, because it alone may have
		 * CWR.
		 */
		if (sctp || (wirenic_may_merge_runs(queue) &&
			     (packet->frames < 2 || gso_cut_run(&packet->cut))))
			limit = 1;
		err = wirenic_wire_cut_frames(queue, packet, batch, limit);
		if (err)
			return err;
		if (unlikely(queue->slow_paths & WIRENIC_OBSERVED))
			wirenic_observe(queue, packet, batch);
	}

	if (unlikely(sctp))
		wirenic_packet_next_member(packet);
	return 0;
}
