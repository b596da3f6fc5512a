// SPDX-License-Identifier: GPL-2.0
/* Making a batch of frames of the current packet, in the receiver's buffers. */
#include "wire/batch.h"
#include "wire/observe.h"
#include "wire/xsk.h"

/* What it takes to map this many at once has to fit on the stack. */
#define MAX_DMA_FRAMES	8U

/* Whether frames that the receiver would merge again need to be made at all. */
static bool may_skip_frames(const struct wirenic_queue *queue)
{
	return queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) &&
	       !(queue->slow_paths & WIRENIC_NO_MERGE_RUN);
}

/* How many of the next frames can go straight into the packet that the last one joined. */
unsigned int wirenic_wire_run_length(const struct wirenic_queue *queue,
				     const struct wirenic_packet *packet)
{
	const struct gso_cut *cut = &packet->cut;

	if (cut->frame_len < ETH_ZLEN || !may_skip_frames(queue))
		return 0;
	return min_t(unsigned int, gso_cut_run(cut), queue->budget);
}

static noinline void skip_frame(struct wirenic_queue *queue, struct wirenic_packet *packet,
				u8 traits, enum wirenic_event why)
{
	unsigned int len = packet->cut.frame_len;

	gso_cut_skip(&packet->cut);
	wirenic_packet_count(packet, 1, len, GSO_ISA_PORTABLE);
	wirenic_wire_drop_frame(queue, len, traits, why);
}

/* A NIC strips a tag before it writes the frame, which then starts where any other does. */
static inline unsigned int headroom_for(const struct wirenic_queue *queue,
					const struct wirenic_packet *packet)
{
	__be16 type = htons(packet->request.vlan_proto) ?: wirenic_source_type(packet->descriptor);
	netdev_features_t strips = type == htons(ETH_P_8021AD) ? NETIF_F_HW_VLAN_STAG_RX :
								 NETIF_F_HW_VLAN_CTAG_RX;

	if (unlikely(eth_type_vlan(type)) && queue->features & strips && !wirenic_is_egress(queue))
		return wirenic_headroom(queue) - VLAN_HLEN;
	return wirenic_headroom(queue);
}

/* Cheaper than asking for each buffer. Returns how many it got. */
static noinline unsigned int add_whole_pages(struct wirenic_queue *queue,
					     struct wirenic_batch *batch, unsigned int count)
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

/* For a frame that no buffer fits, or whose buffer would need contiguous pages and got none. */
static unsigned int use_staging(const struct wirenic_queue *queue, struct wirenic_batch *batch)
{
	batch->buffer_kind = WIRENIC_BUFFER_STAGING;
	batch->frames[0].data = queue->pool->staging + batch->headroom;
	return 1;
}

/* As wirenic_plan_buffers() has said. Returns how many it got. */
static unsigned int get_buffers(struct wirenic_queue *queue, struct wirenic_batch *batch,
				unsigned int count)
{
	unsigned int i = 0;

	if (unlikely(!batch->buffer_size))
		return use_staging(queue, batch);

	if (count > 1 && !queue->settings->alloc_fail)
		i = add_whole_pages(queue, batch, count);
	for (; i < count && wirenic_may_alloc(queue, queue->settings); i++) {
		if (likely(wirenic_add_buffer(queue, batch, i)))
			continue;
		if (batch->buffer_size > PAGE_SIZE)
			return i ?: use_staging(queue, batch);
		break;
	}
	if (unlikely(i < count))
		wirenic_alloc_failed(queue);
	return i;
}

static noinline void abandon_frames(struct wirenic_packet *packet, struct wirenic_batch *batch,
				    unsigned int count)
{
	while (count--) {
		struct wirenic_frame frame = wirenic_batch_frame(batch, count);

		wirenic_buffer_put(&frame.buffer);
	}
	wirenic_packet_fail(packet, GSO_MALFORMED);
}

/* Segments are as long as the first, but for the last. Fragments need not be. */
static __always_inline void tally(struct wirenic_queue *queue, const struct wirenic_batch *batch,
				  bool segments)
{
	unsigned int i = segments ? batch->count - 1 : 0;

	if (i)
		wirenic_count_mac(queue->mac_stats, batch->flow.traits, i, batch->frames[0].len);
	for (; i < batch->count; i++)
		wirenic_count_mac(queue->mac_stats, batch->flow.traits, 1, batch->frames[i].len);
}

/* If the packet is shorter than it said, the batch stays empty and cut.failed is set. */
static __always_inline void fill_buffers(struct wirenic_queue *queue, struct wirenic_packet *packet,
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
	tally(queue, batch, cut->action == GSO_SEGMENT);
}

/* With dma on, the engine writes the frames by their bus addresses. */
static noinline void fill_by_dma(struct wirenic_queue *queue, struct wirenic_packet *packet,
				 struct wirenic_batch *batch, unsigned int count, unsigned int room)
{
	struct wirenic_rx_dma loans[MAX_DMA_FRAMES];
	unsigned int i, by_dma = 0;

	for (i = 0; i < count; i++) {
		loans[i] = (struct wirenic_rx_dma){ batch->pages[i], batch->frames[i].data, room };
		batch->frames[i].data = wirenic_pool_dma_begin(queue->pool, &loans[i]);
	}
	fill_buffers(queue, packet, batch, count);
	for (i = 0; i < count; i++) {
		by_dma += wirenic_pool_dma_end(queue->pool, &loans[i]);
		batch->frames[i].data = loans[i].data;
	}
	wirenic_count_rx(queue->stats, WIRENIC_RX_DMA_FRAMES, min(by_dma, batch->count));
}

static int cut_frames(struct wirenic_queue *queue, struct wirenic_packet *packet,
		      struct wirenic_batch *batch, unsigned int most)
{
	const struct gso_cut *cut = &packet->cut;
	unsigned int room = max_t(u32, cut->frame_len, ETH_ZLEN);
	unsigned int count = 1;

	if (unlikely(queue->pool->dma))
		most = min(most, MAX_DMA_FRAMES);
	if (most > 1 && cut->action != GSO_COPY)
		count = min3(most, gso_cut_count(cut, room), max(WIRENIC_BATCH_BYTES / room, 1U));
	wirenic_plan_buffers(queue, batch, headroom_for(queue, packet), room);
	count = get_buffers(queue, batch, count);
	if (unlikely(!count))
		return -ENOMEM;

	/* The staging area is the device's own memory. */
	if (unlikely(queue->pool->dma) && batch->buffer_kind == WIRENIC_BUFFER_PAGE)
		fill_by_dma(queue, packet, batch, count, room);
	else
		fill_buffers(queue, packet, batch, count);
	if (unlikely(cut->failed))
		abandon_frames(packet, batch, count);
	return 0;
}

static noinline void cut_into_chunk(struct wirenic_queue *queue, struct wirenic_packet *packet,
				    struct wirenic_batch *batch)
{
	if (!wirenic_xsk_get_chunk(queue->xsk, batch)) {
		skip_frame(queue, packet, batch->flow.traits, WIRENIC_RX_DROP_FILL_RING);
		return;
	}
	fill_buffers(queue, packet, batch, 1);
	wirenic_xsk_sync_chunk(queue, batch);
	if (unlikely(packet->cut.failed))
		abandon_frames(packet, batch, 1);
}

/* With the batch empty. It may stay so: a refused packet or frame costs budget too. */
int wirenic_wire_cut(struct wirenic_queue *queue, struct wirenic_packet *packet,
		     struct wirenic_batch *batch)
{
	bool sctp = packet->request.type == GSO_TYPE_SCTP;
	unsigned int most = min(queue->budget, WIRENIC_BATCH);
	int err;

	batch->next = 0;
	batch->count = 0;
	if (unlikely(!packet->cut.frame_len)) {
		queue->budget--;
		return 0;
	}

	if (unlikely(packet->cut.frame_len > packet->max_frame)) {
		skip_frame(queue, packet, batch->flow.traits, WIRENIC_RX_DROP_OVERSIZE);
	} else if (wirenic_xsk_wants_frame(queue, packet->cut.frame_len)) {
		cut_into_chunk(queue, packet, batch);
	} else {
		/* One frame shows if those like it can be skipped. The first may have CWR. */
		if (sctp ||
		    (may_skip_frames(queue) && (packet->frames < 2 || gso_cut_run(&packet->cut))))
			most = 1;
		err = cut_frames(queue, packet, batch, most);
		if (err)
			return err;
		if (unlikely(queue->slow_paths & WIRENIC_OBSERVED))
			wirenic_observe(queue, packet, batch);
	}

	if (unlikely(sctp))
		wirenic_packet_next_member(packet);
	return 0;
}
