// SPDX-License-Identifier: GPL-2.0
/* Giving up what a lane has begun: because it is refused, for want of memory, or at a stop. */
#include "lane/lane.h"

static void drop_packet(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_packet *packet = &lane->packet;

	wirenic_packet_release(packet);
	wirenic_tx_drop(lane->queue.arbiter, packet->descriptor, packet, why);
	packet->descriptor = NULL;
}

/* The engine has failed on the current packet. */
void wirenic_lane_refuse_packet(struct wirenic_lane *lane)
{
	struct wirenic_packet *packet = &lane->packet;

	if (packet->status == GSO_TOO_BIG && !wirenic_is_from_lower(&lane->queue))
		wirenic_report_too_big(wirenic_sender(&lane->queue), packet);
	drop_packet(lane, packet->unmappable ? WIRENIC_TX_DROP_DMA :
					       wirenic_drop_event(packet->status));
}

static void drop_next_frame(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_frame frame = wirenic_batch_frame(&lane->batch, lane->batch.next++);

	/* XDP may have moved it to another buffer. */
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

/* With its batch empty. If it has no frames left to make, it has been sent after all. */
static void give_up_packet(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_packet *packet = &lane->packet;

	if (packet->cut.frame_len)
		drop_packet(lane, why);
	else if (packet->status != GSO_OK)
		wirenic_lane_refuse_packet(lane);
	else
		wirenic_lane_complete_packet(lane, NULL);
}

/* For want of memory: an aggregate, a frame or a packet. */
void wirenic_lane_drop_oldest(struct wirenic_lane *lane)
{
	if (lane->rx.coalescer.count) {
		wirenic_coalesce_drop(&lane->queue, &lane->rx.coalescer, WIRENIC_RX_DROP_NO_MEMORY);
	} else if (lane->batch.next != lane->batch.count) {
		drop_next_frame(lane, WIRENIC_RX_DROP_NO_MEMORY);
	} else if (lane->packet.descriptor) {
		give_up_packet(lane, WIRENIC_TX_DROP_NO_MEMORY);
	} else if (wirenic_lane_has_packet(lane)) {
		wirenic_packet_set(&lane->packet, wirenic_inbox_peek(&lane->inbox));
		wirenic_inbox_advance(&lane->inbox, lane->packet.descriptor);
		drop_packet(lane, WIRENIC_TX_DROP_NO_MEMORY);
	}
}

/* A packet that has waited for its first buffer can begin again, in this lane or another. */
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
		drop_next_frame(lane, WIRENIC_RX_DROP_FLUSHED);
	if (lane->packet.descriptor)
		give_up_packet(lane, WIRENIC_TX_DROP_FLUSHED);
}

/* Drops all that holds a buffer of the lane's pool. */
void wirenic_lane_flush(struct wirenic_lane *lane)
{
	wirenic_lane_flush_packet(lane);
	while (lane->rx.coalescer.count)
		wirenic_coalesce_drop(&lane->queue, &lane->rx.coalescer, WIRENIC_RX_DROP_FLUSHED);
}
