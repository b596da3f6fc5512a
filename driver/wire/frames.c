// SPDX-License-Identifier: GPL-2.0
/* Making a batch of frames of the current packet, in the receiver's buffers. */
#include "core/xsk.h"
#include "wire/observe.h"

/* Whether frames that the receiver would merge again need to be made at all. */
static bool may_skip_frames(const struct wirenic_queue *queue)
{
	return queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) && !queue->prog &&
	       !queue->pool.dma && !wirenic_is_egress(queue) && !wirenic_is_observed(queue);
}

/* How many of the next frames can go straight into the packet that the last one joined. */
unsigned int wirenic_wire_run(const struct wirenic_queue *queue,
			      const struct wirenic_packet *packet)
{
	const struct gso_cut *cut = &packet->cut;

	if (cut->frame_len < ETH_ZLEN || !may_skip_frames(queue))
		return 0;
	return min_t(unsigned int, gso_cut_run(cut), queue->budget);
}

static void pad(struct wirenic_queue *queue, struct gso_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	unsigned int len = frame->len;

	/* An uplink's frames are the lower device's to pad. */
	if (settings->pad == WIRENIC_PAD_OFF || wirenic_is_egress(queue))
		return;

	frame->len = ETH_ZLEN;
	wirenic_count_rx(queue->stats, WIRENIC_RX_PADDED_FRAMES, 1);
	if (settings->pad == WIRENIC_PAD_ZERO) {
		memset(frame->data + len, 0, ETH_ZLEN - len);
		return;
	}

	/* Made up, so that it tells nothing of the kernel or of other packets. Never zero. */
	while (len < ETH_ZLEN)
		frame->data[len++] = 1 + wirenic_throw(queue, WIRENIC_DICE_PAD,
							    settings->seed) % U8_MAX;
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

/* For one that has crossed the wire, and for which the receiver has no buffer. */
static noinline void lose_frame(struct wirenic_queue *queue, unsigned int len, u8 traits,
				enum wirenic_event why)
{
	struct wirenic_tally *tallies = queue->owner->rx_stats[queue->index].tallies;

	if (!wirenic_is_egress(queue))
		wirenic_tally(&tallies[why == WIRENIC_RX_DROP_OVERSIZE ? WIRENIC_IN_TOO_LONG :
									 WIRENIC_IN],
			      traits, 1, max_t(u32, len, ETH_ZLEN));
	wirenic_show_captures(queue, NULL, len);
	wirenic_drop_frame(queue->owner, len,
			   wirenic_is_egress(queue) ? WIRENIC_TX_DROP_LOWER : why);
	queue->budget--;
}

static noinline void skip_frame(struct wirenic_queue *queue, struct wirenic_packet *packet,
				u8 traits, enum wirenic_event why)
{
	unsigned int len = packet->cut.frame_len;

	gso_cut_skip(&packet->cut);
	wirenic_packet_count(packet, 1, len, GSO_ISA_PORTABLE);
	lose_frame(queue, len, traits, why);
}

/* Cheaper than asking for each buffer. Returns how many it got. */
static noinline unsigned int get_whole_pages(struct wirenic_queue *queue,
					     struct wirenic_batch *batch, unsigned int count)
{
	unsigned int size = batch->buffer_size, per_page = queue->pool.page_size / size;
	unsigned int i = 0;

	while (i + per_page <= count) {
		struct page *page = page_pool_dev_alloc_whole(queue->pool.pages);
		unsigned int end = i + per_page;
		u8 *data;

		if (unlikely(!page)) {
			wirenic_out_of_memory(queue);
			break;
		}
		page_pool_fragment_page(page, per_page);
		for (data = page_address(page) + batch->headroom; i < end; i++, data += size) {
			batch->pages[i] = page;
			batch->frames[i].data = data;
		}
	}
	return i;
}

/* A NIC strips a tag before it writes the frame, which then starts where any other does. */
static inline unsigned int headroom_for(const struct wirenic_queue *queue,
					const struct wirenic_packet *packet)
{
	__be16 type = htons(packet->request.vlan_proto) ?: packet->skb->protocol;
	netdev_features_t strips = type == htons(ETH_P_8021AD) ? NETIF_F_HW_VLAN_STAG_RX :
								 NETIF_F_HW_VLAN_CTAG_RX;

	if (unlikely(eth_type_vlan(type)) && queue->features & strips && !wirenic_is_egress(queue))
		return wirenic_headroom(queue) - VLAN_HLEN;
	return wirenic_headroom(queue);
}

/* Returns how many it got. */
static unsigned int get_buffers(struct wirenic_queue *queue, struct wirenic_batch *batch,
				unsigned int count, unsigned int headroom, unsigned int room)
{
	unsigned int size = wirenic_buffer_size(&queue->pool, headroom + room);
	struct wirenic_buffer buffer;
	unsigned int i = 0;

	batch->headroom = headroom;
	batch->buffer_size = size;
	if (unlikely(!size)) {
		batch->pages[0] = NULL;
		batch->frames[0].data = queue->pool.staging + headroom;
		return 1;
	}

	if (count > 1 && !queue->pool.xdp && !queue->settings->alloc_fail)
		i = get_whole_pages(queue, batch, count);
	for (; i < count && !wirenic_buffer_get(queue, &buffer, size); i++) {
		batch->pages[i] = buffer.page;
		batch->frames[i].data = buffer.start + headroom;
	}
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
		wirenic_tally(queue->tally, batch->flow.traits, i, batch->frames[0].len);
	for (; i < batch->count; i++)
		wirenic_tally(queue->tally, batch->flow.traits, 1, batch->frames[i].len);
}

/* The batch stays empty if the packet turns out to be shorter than it said. */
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
	if (unlikely(cut->failed)) {
		abandon_frames(packet, batch, count);
		return;
	}

	for (frame = frames; frame != frames + count; frame++) {
		bytes += frame->len;
		if (frame->len < ETH_ZLEN)
			pad(queue, frame);
	}
	wirenic_packet_count(packet, count, bytes, isa);
	batch->count = count;
	batch->tcp_segments = cut->action == GSO_SEGMENT && packet->request.type != GSO_TYPE_UDP;
	tally(queue, batch, cut->action == GSO_SEGMENT);
}

static int cut_frames(struct wirenic_queue *queue, struct wirenic_packet *packet,
		      struct wirenic_batch *batch, unsigned int most)
{
	const struct gso_cut *cut = &packet->cut;
	unsigned int room = max_t(u32, cut->frame_len, ETH_ZLEN);
	unsigned int count = 1;

	if (most > 1 && cut->action != GSO_COPY)
		count = min3(most, gso_cut_count(cut, room), max(WIRENIC_BATCH_BYTES / room, 1U));
	count = get_buffers(queue, batch, count, headroom_for(queue, packet), room);
	if (unlikely(!count))
		return -ENOMEM;

	if (unlikely(queue->pool.dma))
		wirenic_dma_aim(queue, batch, count);
	fill_buffers(queue, packet, batch, count);
	if (unlikely(queue->pool.dma))
		wirenic_dma_sync(queue, batch);
	return 0;
}

/*
 * Other frames take the usual way, and the core copies them to the socket. One
 * that is observed would be read twice, and for one in several chunks the core
 * would keep page pointers where the user can write.
 */
static inline bool goes_to_chunk(const struct wirenic_queue *queue, unsigned int len)
{
	wirenic_xsk_free_chunk(queue->xsk);
	return queue->prog && max_t(u32, len, ETH_ZLEN) <= queue->xsk->max_frame;
}

/* An unaligned buffer is bad if its pages lie apart, which its user cannot know. */
static noinline bool skip_bad_addresses(struct wirenic_xsk *xsk)
{
	unsigned int tries = xsk->pool->unaligned ? WIRENIC_XSK_BATCH : 0;

	while (tries-- && xsk_buff_can_alloc(xsk->pool, 1))
		if (xsk_buff_alloc_batch(xsk->pool, &xsk->chunk, 1))
			return true;
	return false;
}

/* A frame in the user's memory. XDP has consumed or copied it before this step ends. */
static inline bool get_chunk(struct wirenic_xsk *xsk, struct wirenic_batch *batch)
{
	/* xsk_buff_alloc() would skip bad addresses for as long as the user's index says. */
	if (unlikely(!xsk_buff_alloc_batch(xsk->pool, &xsk->chunk, 1)) && !skip_bad_addresses(xsk))
		return false;

	batch->buffer_size = 0;
	batch->pages[0] = NULL;
	batch->frames[0].data = wirenic_bus_memory(xsk->device, xsk_buff_xdp_get_dma(xsk->chunk));
	return true;
}

static inline void chunk_is_written(struct wirenic_queue *queue, struct wirenic_batch *batch)
{
	struct wirenic_xsk *xsk = queue->xsk;

	xsk_buff_sync_for_cpu(xsk->chunk, xsk->pool);
	batch->frames[0].data = xsk->chunk->data_hard_start + XDP_PACKET_HEADROOM;
	wirenic_count_rx(queue->stats, WIRENIC_RX_XSK_FRAMES, batch->count);
}

static noinline void cut_into_chunk(struct wirenic_queue *queue, struct wirenic_packet *packet,
				    struct wirenic_batch *batch)
{
	if (!get_chunk(queue->xsk, batch)) {
		skip_frame(queue, packet, batch->flow.traits, WIRENIC_RX_DROP_FILL_RING);
		return;
	}
	fill_buffers(queue, packet, batch, 1);
	chunk_is_written(queue, batch);
}

/* Whether the settings of a pair's ends ask for nothing but the frame. */
static bool is_undisturbed(const struct wirenic_queue *queue)
{
	const struct wirenic_settings *from = wirenic_settings(queue->sender);
	const struct wirenic_settings *to = queue->settings;

	return !(from->audit | from->tx_fault | from->tx_shred | from->dma | to->corrupt |
		 to->alloc_fail) && !queue->pool.dma && !wirenic_is_captured(queue);
}

static bool get_one_buffer(struct wirenic_queue *queue, struct wirenic_batch *batch,
			   unsigned int room)
{
	struct wirenic_buffer buffer;

	batch->headroom = wirenic_headroom(queue);
	batch->buffer_size = wirenic_buffer_size(&queue->pool, batch->headroom + room);
	if (!batch->buffer_size || !wirenic_pool_get(&queue->pool, &buffer, batch->buffer_size))
		return false;
	batch->pages[0] = buffer.page;
	batch->frames[0].data = buffer.start + batch->headroom;
	return true;
}

/*
 * Most packets of a pair are one piece and make one frame. This copies such a
 * packet into the batch, as wirenic_packet_begin() and wirenic_wire_cut() would
 * in three times the steps. Anything else it leaves to them, and returns false.
 */
bool wirenic_wire_copy(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_batch *batch, struct sk_buff *skb)
{
	const struct gso_request *request = &packet->request;
	struct gso_frame *frame = batch->frames;
	unsigned int len = request->len;
	enum gso_isa isa;
	bool to_chunk;

	if (request->type != GSO_TYPE_NONE || len > request->wire_mtu + ETH_HLEN ||
	    len > queue->pool.max_frame || skb_is_nonlinear(skb) || skb_vlan_tagged(skb) ||
	    !is_undisturbed(queue))
		return false;

	to_chunk = unlikely(queue->xsk) && goes_to_chunk(queue, len);
	if (!to_chunk && !get_one_buffer(queue, batch, max_t(u32, len, ETH_ZLEN)))
		return false;
	if (to_chunk && !get_chunk(queue->xsk, batch)) {
		wirenic_packet_set_copied(packet, skb, GSO_ISA_PORTABLE);
		lose_frame(queue, len, batch->flow.traits, WIRENIC_RX_DROP_FILL_RING);
		return true;
	}

	isa = wirenic_simd_begin(&packet->simd, len);
	frame->len = len;
	frame->sum = gso_copy_whole(request, frame->data, skb->data, isa);
	wirenic_simd_end(&packet->simd, isa);
	if (len < ETH_ZLEN)
		pad(queue, frame);

	wirenic_packet_set_copied(packet, skb, isa);
	batch->next = 0;
	batch->count = 1;
	wirenic_tally(queue->tally, batch->flow.traits, 1, frame->len);
	if (to_chunk)
		chunk_is_written(queue, batch);
	return true;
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

	if (unlikely(packet->cut.frame_len > queue->pool.max_frame)) {
		skip_frame(queue, packet, batch->flow.traits, WIRENIC_RX_DROP_OVERSIZE);
	} else if (unlikely(queue->xsk) && goes_to_chunk(queue, packet->cut.frame_len) &&
		   !wirenic_is_observed(queue)) {
		cut_into_chunk(queue, packet, batch);
	} else {
		/* One frame shows if those like it can be skipped. The first may have CWR. */
		if (sctp ||
		    (may_skip_frames(queue) && (packet->frames < 2 || gso_cut_run(&packet->cut))))
			most = 1;
		err = cut_frames(queue, packet, batch, most);
		if (err)
			return err;
		if (unlikely(wirenic_is_observed(queue)))
			wirenic_observe(queue, packet, batch);
	}

	if (unlikely(sctp))
		wirenic_packet_next_member(packet);
	return 0;
}
