// SPDX-License-Identifier: GPL-2.0
/*
 * Dropping work that a lane has begun: when the engine refuses a packet, when memory
 * stays short, or when the lane stops.
 */
#include "lane/lane.h"

static void wirenic_lane_drop_packet(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_packet *packet = &lane->packet;

	wirenic_packet_release(packet);
	wirenic_tx_drop(lane->queue.arbiter, packet->descriptor, packet, why);
	packet->descriptor = NULL;
}

/* Drops the current packet, on which the engine has failed, and reports it if it was too big. */
void wirenic_lane_refuse_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (packet->status == GSO_TOO_BIG && !wirenic_is_from_lower(&lane->queue))
		wirenic_report_too_big(wirenic_sender(&lane->queue), packet);
	wirenic_lane_drop_packet(lane, packet->unmappable ? WIRENIC_TX_DROP_DMA :
							    wirenic_drop_event(packet->status));
}

static void wirenic_lane_drop_next_frame(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_frame frame = wirenic_batch_frame(&lane->batch, lane->batch.next++);

	/* The batch's entry may be out of date, since XDP can move a frame to another buffer. */
	if (lane->rx.stage != WIRENIC_ON_WIRE)
		frame = lane->rx.admitted;
	if (wirenic_is_egress(&lane->queue))
		why = WIRENIC_TX_DROP_LOWER;
	else if (lane->rx.stage == WIRENIC_ON_WIRE)
		wirenic_count_frames(&lane->queue, 1, frame.len);
	wirenic_drop_frame(lane->queue.owner, frame.len, why);
	wirenic_buffer_put(&frame.buffer);
	lane->rx.stage = WIRENIC_ON_WIRE;
}

/*
 * Ends the current packet, whose batch must be empty. If all of its frames have already
 * been made, it is completed and not dropped.
 */
static void wirenic_lane_abort_packet(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_packet *packet = &lane->packet;

	if (packet->cut.frame_len)
		wirenic_lane_drop_packet(lane, why);
	else if (packet->status != GSO_OK)
		wirenic_lane_refuse_packet(lane);
	else
		wirenic_lane_complete_packet(lane, NULL);
}

/* Drops the oldest thing that waits for memory: an aggregate, or else a frame, or else a packet. */
void wirenic_lane_drop_oldest(struct wirenic_lane *lane)
{
	if (lane->rx.coalescer.count) {
		wirenic_coalesce_drop(&lane->queue, &lane->rx.coalescer, WIRENIC_RX_DROP_NO_MEMORY);
	} else if (lane->batch.next != lane->batch.count) {
		wirenic_lane_drop_next_frame(lane, WIRENIC_RX_DROP_NO_MEMORY);
	} else if (lane->packet.descriptor) {
		wirenic_lane_abort_packet(lane, WIRENIC_TX_DROP_NO_MEMORY);
	} else if (wirenic_lane_has_packet(lane)) {
		wirenic_packet_set(&lane->packet, wirenic_inbox_peek(&lane->inbox));
		wirenic_inbox_advance(&lane->inbox, lane->packet.descriptor);
		wirenic_lane_drop_packet(lane, WIRENIC_TX_DROP_NO_MEMORY);
	}
}

/*
 * Returns the current packet to the inbox if none of its frames has been made yet. It
 * can then start again, in this lane or in another.
 */
void wirenic_lane_put_back(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (!packet->descriptor || packet->frames || !packet->cut.frame_len)
		return;
	wirenic_packet_release(packet);
	wirenic_inbox_put_back(&lane->inbox, packet->descriptor);
	packet->descriptor = NULL;
}

/* Drops what is left of the current packet, if there is one. */
void wirenic_lane_flush_packet(struct wirenic_lane *lane)
{
	while (lane->batch.next != lane->batch.count)
		wirenic_lane_drop_next_frame(lane, WIRENIC_RX_DROP_FLUSHED);
	if (lane->packet.descriptor)
		wirenic_lane_abort_packet(lane, WIRENIC_TX_DROP_FLUSHED);
}

/*
 * Drops the current packet and the open aggregates, so that the lane holds no buffer of
 * its pool.
 */
void wirenic_lane_flush(struct wirenic_lane *lane)
{
	wirenic_lane_flush_packet(lane);
	while (lane->rx.coalescer.count)
		wirenic_coalesce_drop(&lane->queue, &lane->rx.coalescer, WIRENIC_RX_DROP_FLUSHED);
}
