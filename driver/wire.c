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

static bool is_observed(const struct wirenic_lane *lane)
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

static u32 frame_sum(const struct wirenic_frame *frame)
{
	return gso_sum(GSO_ISA_PORTABLE, frame->data + ETH_HLEN, frame->len - ETH_HLEN);
}

static void pad(struct wirenic_lane *lane, struct wirenic_frame *frame)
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
	frame->sum = frame_sum(frame);
}

static void audit(const struct wirenic_lane *lane, const struct wirenic_frame *frame)
{
	/* The engine works its sum out by algebra. An audit reads the bytes. */
	u32 sum = frame_sum(frame);

	if (lane->packet.cut.deferred_start)
		return;
	if (sum % U16_MAX != frame->sum % U16_MAX ||
	    gso_verify(frame->data, frame->len, sum, &lane->sender->ports).bad)
		wirenic_violate(lane->sender, lane->packet.skb, BIT(WIRENIC_VIOLATION_BAD_FRAME));
}

/* Only where a transport checksum is there to catch it. */
static void corrupt(struct wirenic_lane *lane, struct wirenic_frame *frame)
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
	frame->sum = frame_sum(frame);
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
	struct wirenic_frame *frame;

	for (frame = batch->frames; frame != batch->frames + batch->count; frame++) {
		if (is_audited(lane))
			audit(lane, frame);
		if (lane->settings->corrupt)
			corrupt(lane, frame);
		capture(lane, frame->data, frame->len);
	}
}

static void count_frame(struct wirenic_packet *packet, unsigned int len)
{
	packet->frames++;
	packet->bytes += len;
}

static void skip_oversize(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;
	unsigned int len = packet->cut.frame_len;

	gso_cut_skip(&packet->cut);
	count_frame(packet, len);
	capture(lane, NULL, len);
	wirenic_drop_frame(lane->owner, len, wirenic_lane_is_egress(lane) ?
			   WIRENIC_TX_DROP_LOWER : WIRENIC_RX_DROP_OVERSIZE);
	lane->budget--;
}

static int cut_frames(struct wirenic_lane *lane, unsigned int most)
{
	struct wirenic_packet *packet = &lane->packet;
	struct wirenic_batch *batch = &lane->batch;
	struct gso_cut *cut = &packet->cut;
	unsigned int headroom = wirenic_headroom(lane);
	unsigned int room = max_t(u32, cut->frame_len, ETH_ZLEN);
	unsigned int size = wirenic_buffer_size(lane, headroom + room);
	enum gso_isa isa = wirenic_simd_begin(packet->request.len);
	struct wirenic_frame *frame = batch->frames;
	struct wirenic_frame *end = frame + (size ? most : 1);
	int err = 0;

	do {
		if (likely(size)) {
			err = wirenic_buffer_get(lane, &frame->buffer, size);
			if (unlikely(err))
				break;
		} else {
			frame->buffer = (struct wirenic_buffer){ .start = lane->staging };
		}
		frame->data = frame->buffer.start + headroom;
		frame->len = cut->frame_len;
		frame->vlan_proto = 0;
		frame->stage = WIRENIC_ON_WIRE;
		frame->meta_len = 0;
		frame->sum = gso_cut_frame(cut, frame->data, isa);
		if (unlikely(cut->failed)) {
			wirenic_buffer_put(lane, &frame->buffer);
			wirenic_packet_fail(packet, GSO_MALFORMED);
			break;
		}
		count_frame(packet, frame->len);
		if (frame->len < ETH_ZLEN)
			pad(lane, frame);
		/* A last fragment can be longer than those before it. */
	} while (++frame != end && cut->frame_len && cut->frame_len <= room);
	wirenic_simd_end(isa);

	batch->count = frame - batch->frames;
	if (isa != GSO_ISA_PORTABLE)
		packet->vector_frames += batch->count;
	return batch->count ? 0 : err;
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
		/* Whether the rest can be skipped shows after one frame. */
		if (sctp || (may_skip_frames(lane) && packet->frames < 2))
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
