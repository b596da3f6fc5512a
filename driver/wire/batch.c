// SPDX-License-Identifier: GPL-2.0
/* Padding short frames, and accounting for frames that the receiver cannot accept. */
#include "wire/batch.h"
#include "wire/observe.h"
#include "wire/tally.h"

/* Pads a frame that is shorter than ETH_ZLEN, as the pad setting says. */
void wirenic_pad(struct wirenic_queue *queue, struct gso_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	unsigned int len = frame->len;

	/* The lower device pads an uplink's frames itself. */
	if (wirenic_is_egress(queue))
		return;
	if (unlikely(queue->slow_paths & WIRENIC_OBSERVED))
		wirenic_tally_short_frame(queue, frame);
	if (settings->pad == WIRENIC_PAD_OFF)
		return;

	frame->len = ETH_ZLEN;
	wirenic_count_rx(queue->stats, WIRENIC_RX_PADDED_FRAMES, 1);
	if (settings->pad == WIRENIC_PAD_ZERO) {
		memset(frame->data + len, 0, ETH_ZLEN - len);
		return;
	}

	/* The bytes are generated, so they leak no memory contents. None of them is zero. */
	while (len < ETH_ZLEN)
		frame->data[len++] = 1 + wirenic_random(queue, WIRENIC_RANDOM_PAD,
							    settings->seed) % U8_MAX;
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

/* Accounts for a frame that crossed the wire but was never written to a buffer. */
void wirenic_wire_drop_frame(struct wirenic_queue *queue, unsigned int len, u8 traits,
			     enum wirenic_event why)
{
	struct wirenic_mac_stats *stats = queue->owner->rx_stats[queue->index].mac_stats;

	if (!wirenic_is_egress(queue))
		wirenic_count_mac(&stats[why == WIRENIC_RX_DROP_OVERSIZE ?
					 WIRENIC_MAC_RX_TOO_LONG : WIRENIC_MAC_RX],
				  traits, 1, max_t(u32, len, ETH_ZLEN));
	wirenic_deliver_to_taps(queue, NULL, len);
	wirenic_drop_frame(queue->owner, len,
			   wirenic_is_egress(queue) ? WIRENIC_TX_DROP_LOWER : why);
	queue->budget--;
}
