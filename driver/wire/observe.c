// SPDX-License-Identifier: GPL-2.0
/*
 * The optional steps that read or change each frame on the wire: the audit of its
 * checksums, injected faults and captures.
 */
#include "wire/capture.h"
#include "wire/observe.h"
#include "wire/tally.h"

static void wirenic_audit_frame(const struct wirenic_queue *queue,
				const struct wirenic_packet *packet, const struct gso_frame *frame)
{
	/* The engine derives frame->sum arithmetically, so check it against the actual bytes. */
	u32 sum = wirenic_frame_sum(frame->data, frame->len);
	struct wirenic *sender = wirenic_sender(queue);

	if (packet->cut.deferred_start)
		return;
	if (sum % U16_MAX != frame->sum % U16_MAX ||
	    gso_verify(frame->data, frame->len, sum, &sender->ports).bad)
		wirenic_report_violations(sender, packet->skb, packet->request.len,
					  BIT(WIRENIC_VIOLATION_BAD_FRAME));
}

/* Flips a random bit in some frames. It picks the IP payload, which a transport checksum covers. */
static void wirenic_corrupt_frame(struct wirenic_queue *queue, struct gso_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	struct gso_extent extent;
	unsigned int bit;

	if (wirenic_is_egress(queue))
		return;
	extent = gso_ip_payload(frame->data, frame->len);
	if (extent.transport == extent.end ||
	    !wirenic_random_one_in(queue, WIRENIC_RANDOM_CORRUPT, settings->corrupt,
				   settings->seed))
		return;

	bit = reciprocal_scale(wirenic_random(queue, WIRENIC_RANDOM_CORRUPT, settings->seed),
			       (extent.end - extent.transport) * BITS_PER_BYTE);
	frame->data[extent.transport + bit / BITS_PER_BYTE] ^= BIT(bit % BITS_PER_BYTE);
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
	wirenic_count_event(queue->owner, WIRENIC_RX_CORRUPTED_FRAMES);
}

/* Gives a frame to the captures and the sweep of its two ends. A NULL @data counts as missed. */
void wirenic_deliver_to_taps(const struct wirenic_queue *queue, const u8 *data, unsigned int len)
{
	if (!wirenic_is_from_lower(queue))
		wirenic_capture_frame(wirenic_sender(queue), data, len, true);
	if (!wirenic_is_egress(queue))
		wirenic_capture_frame(queue->owner, data, len, false);
	wirenic_tally_frame(queue, data, len);
}

void wirenic_observe(struct wirenic_queue *queue, const struct wirenic_packet *packet,
		     struct wirenic_batch *batch)
{
	struct gso_frame *frame;

	for (frame = batch->frames; frame != batch->frames + batch->count; frame++) {
		if (queue->sender_settings->audit)
			wirenic_audit_frame(queue, packet, frame);
		if (queue->sender_settings->tx_fault)
			wirenic_tx_fault(queue, packet, frame);
		if (queue->settings->corrupt)
			wirenic_corrupt_frame(queue, frame);
		wirenic_deliver_to_taps(queue, frame->data, frame->len);
	}
}
