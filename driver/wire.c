// SPDX-License-Identifier: GPL-2.0
/* Cutting the current packet into a batch of frames, and what befalls them on the wire. */
#include "buffer.h"
#include "capture.h"
#include "event.h"
#include "packet.h"
#include "simd.h"
#include "wire.h"

static bool is_captured(const struct wirenic_lane *lane)
{
	return rcu_access_pointer(lane->owner->capture) ||
	       (lane->sender && rcu_access_pointer(lane->sender->capture));
}

static bool is_audited(const struct wirenic_lane *lane)
{
	return lane->sender && wirenic_settings(lane->sender)->audit;
}

static inline bool is_observed(const struct wirenic_lane *lane)
{
	return is_captured(lane) || is_audited(lane) || lane->settings->corrupt;
}

/* Whether frames that the receiver would merge again need to be made at all. */
static bool may_skip_frames(const struct wirenic_lane *lane)
{
	return lane->features & (NETIF_F_GRO_HW | NETIF_F_LRO) && !lane->prog &&
	       !wirenic_lane_is_egress(lane) && !is_observed(lane);
}

/* How many of the next frames can go straight into the packet that the last one joined. */
unsigned int wirenic_wire_run(const struct wirenic_lane *lane)
{
	const struct gso_cut *cut = &lane->packet.cut;

	if (lane->batch.next != lane->batch.count || cut->frame_len < ETH_ZLEN ||
	    !may_skip_frames(lane))
		return 0;
	return min_t(unsigned int, gso_cut_run(cut), lane->budget);
}

static void pad(struct wirenic_lane *lane, struct gso_frame *frame)
{
	const struct wirenic_settings *settings = lane->settings;
	unsigned int len = frame->len;

	/* An uplink's frames are the lower device's to pad. */
	if (settings->pad == WIRENIC_PAD_OFF || wirenic_lane_is_egress(lane))
		return;

	frame->len = ETH_ZLEN;
	wirenic_count_rx(lane->stats, WIRENIC_RX_PADDED_FRAMES, 1);
	if (settings->pad == WIRENIC_PAD_ZERO) {
		memset(frame->data + len, 0, ETH_ZLEN - len);
		return;
	}

	/* Made up, so that it tells nothing of the kernel or of other packets. Never zero. */
	while (len < ETH_ZLEN)
		frame->data[len++] = 1 + wirenic_lane_throw(lane, WIRENIC_DICE_PAD,
							    settings->seed) % U8_MAX;
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

static void audit(const struct wirenic_lane *lane, const struct gso_frame *frame)
{
	/* The engine works its sum out by algebra. An audit reads the bytes. */
	u32 sum = wirenic_frame_sum(frame->data, frame->len);

	if (lane->packet.cut.deferred_start)
		return;
	if (sum % U16_MAX != frame->sum % U16_MAX ||
	    gso_verify(frame->data, frame->len, sum, &lane->sender->ports).bad)
		wirenic_violate(lane->sender, lane->packet.skb, BIT(WIRENIC_VIOLATION_BAD_FRAME));
}

/* Only where a transport checksum is there to catch it. */
static void corrupt(struct wirenic_lane *lane, struct gso_frame *frame)
{
	const struct wirenic_settings *settings = lane->settings;
	struct gso_extent extent;
	unsigned int bit;

	if (wirenic_lane_is_egress(lane))
		return;
	extent = gso_ip_payload(frame->data, frame->len);
	if (extent.transport == extent.end ||
	    !wirenic_lane_one_in(lane, WIRENIC_DICE_CORRUPT, settings->corrupt, settings->seed))
		return;

	bit = reciprocal_scale(wirenic_lane_throw(lane, WIRENIC_DICE_CORRUPT, settings->seed),
			       (extent.end - extent.transport) * BITS_PER_BYTE);
	frame->data[extent.transport + bit / BITS_PER_BYTE] ^= BIT(bit % BITS_PER_BYTE);
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
	wirenic_event(lane->owner, WIRENIC_RX_CORRUPTED_FRAMES);
}

/* @data is NULL for a frame that no capture can have. */
static void capture(const struct wirenic_lane *lane, const u8 *data, unsigned int len)
{
	if (lane->sender)
		wirenic_capture_frame(lane->sender, data, len, true);
	if (!wirenic_lane_is_egress(lane))
		wirenic_capture_frame(lane->owner, data, len, false);
}

static noinline void observe(struct wirenic_lane *lane)
{
	struct wirenic_batch *batch = &lane->batch;
	struct gso_frame *frame;

	for (frame = batch->frames; frame != batch->frames + batch->count; frame++) {
		if (is_audited(lane))
			audit(lane, frame);
		if (lane->settings->corrupt)
			corrupt(lane, frame);
		capture(lane, frame->data, frame->len);
	}
}

static noinline void skip_oversize(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	unsigned int len = packet->cut.frame_len;

	gso_cut_skip(&packet->cut);
	wirenic_packet_count(packet, 1, len, GSO_ISA_PORTABLE);
	capture(lane, NULL, len);
	wirenic_drop_frame(lane->owner, len, wirenic_lane_is_egress(lane) ?
			   WIRENIC_TX_DROP_LOWER : WIRENIC_RX_DROP_OVERSIZE);
	lane->budget--;
}

/* Cheaper than asking for each buffer. Returns how many it got. */
static noinline unsigned int get_whole_pages(struct wirenic_lane *lane, unsigned int count)
{
	struct wirenic_batch *batch = &lane->batch;
	unsigned int size = batch->buffer_size, per_page = lane->page_size / size;
	unsigned int i = 0;

	while (i + per_page <= count) {
		struct page *page = page_pool_dev_alloc_pages(lane->pool);
		unsigned int end = i + per_page;
		u8 *data;

		if (unlikely(!page))
			break;
		page_pool_fragment_page(page, per_page);
		for (data = page_address(page) + batch->headroom; i < end; i++, data += size) {
			batch->pages[i] = page;
			batch->frames[i].data = data;
		}
	}
	return i;
}

/* Returns how many it got. */
static unsigned int get_buffers(struct wirenic_lane *lane, unsigned int count, unsigned int room)
{
	struct wirenic_batch *batch = &lane->batch;
	unsigned int i = 0, headroom = wirenic_headroom(lane);
	unsigned int size = wirenic_buffer_size(lane, headroom + room);
	struct wirenic_buffer buffer;

	batch->headroom = headroom;
	batch->buffer_size = size;
	if (unlikely(!size)) {
		batch->pages[0] = NULL;
		batch->frames[0].data = lane->staging + headroom;
		return 1;
	}

	if (count > 1 && !lane->xdp && !lane->settings->alloc_fail)
		i = get_whole_pages(lane, count);
	for (; i < count && !wirenic_buffer_get(lane, &buffer, size); i++) {
		batch->pages[i] = buffer.page;
		batch->frames[i].data = buffer.start + headroom;
	}
	return i;
}

static noinline void abandon_frames(struct wirenic_lane *lane, unsigned int count)
{
	while (count--) {
		struct wirenic_frame frame = wirenic_batch_frame(&lane->batch, count);

		wirenic_buffer_put(&frame.buffer);
	}
	wirenic_packet_fail(&lane->packet, GSO_MALFORMED);
}

static int cut_frames(struct wirenic_lane *lane, unsigned int most)
{
	struct wirenic_packet *packet = &lane->packet;
	struct gso_frame *frame, *frames = lane->batch.frames;
	struct gso_cut *cut = &packet->cut;
	unsigned int room = max_t(u32, cut->frame_len, ETH_ZLEN);
	unsigned int count = 1, bytes = 0;
	enum gso_isa isa;

	if (most > 1 && cut->action != GSO_COPY)
		count = min3(most, gso_cut_count(cut, room), max(WIRENIC_BATCH_BYTES / room, 1U));
	count = get_buffers(lane, count, room);
	if (unlikely(!count))
		return -ENOMEM;

	isa = wirenic_simd_begin(&packet->simd, packet->request.len);
	if (count > 1) {
		gso_cut_frames(cut, frames, count, isa);
	} else {
		frames->len = cut->frame_len;
		frames->sum = gso_cut_frame(cut, frames->data, isa);
	}
	wirenic_simd_end(&packet->simd, isa);
	if (unlikely(cut->failed)) {
		abandon_frames(lane, count);
		return 0;
	}

	for (frame = frames; frame != frames + count; frame++) {
		bytes += frame->len;
		if (frame->len < ETH_ZLEN)
			pad(lane, frame);
	}
	wirenic_packet_count(packet, count, bytes, isa);
	lane->batch.count = count;
	return 0;
}

/* With the batch empty. It may stay so: a refused packet or frame costs budget too. */
int wirenic_wire_cut(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	bool sctp = packet->request.type == GSO_TYPE_SCTP;
	unsigned int most = min(lane->budget, WIRENIC_BATCH);
	int err;

	lane->batch.next = 0;
	lane->batch.count = 0;
	if (unlikely(!packet->cut.frame_len)) {
		lane->budget--;
		return 0;
	}

	if (unlikely(packet->cut.frame_len > lane->max_frame)) {
		skip_oversize(lane);
	} else {
		/* One frame shows if those like it can be skipped. The first may have CWR. */
		if (sctp ||
		    (may_skip_frames(lane) && (packet->frames < 2 || gso_cut_run(&packet->cut))))
			most = 1;
		err = cut_frames(lane, most);
		if (err)
			return err;
		if (unlikely(is_observed(lane)))
			observe(lane);
	}

	if (unlikely(sctp))
		wirenic_packet_next_member(packet);
	return 0;
}
