// SPDX-License-Identifier: GPL-2.0
/* Frames that are too short for the wire, and frames that the receiver cannot take. */
#include "wire/batch.h"
#include "wire/observe.h"

void wirenic_pad(struct wirenic_queue *queue, struct gso_frame *frame)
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
		frame->data[len++] = 1 + wirenic_random(queue, WIRENIC_RANDOM_PAD,
							    settings->seed) % U8_MAX;
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

/* For one that has crossed the wire, and for which the receiver has no buffer. */
void wirenic_wire_drop_frame(struct wirenic_queue *queue, unsigned int len, u8 traits,
			     enum wirenic_event why)
{
	struct wirenic_mac_stats *mac_stats = queue->owner->rx_stats[queue->index].mac_stats;

	if (!wirenic_is_egress(queue))
		wirenic_count_mac(&mac_stats[why == WIRENIC_RX_DROP_OVERSIZE ?
						     WIRENIC_MAC_RX_TOO_LONG :
						     WIRENIC_MAC_RX],
				  traits, 1, max_t(u32, len, ETH_ZLEN));
	wirenic_capture_both_ends(queue, NULL, len);
	wirenic_drop_frame(queue->owner, len,
			   wirenic_is_egress(queue) ? WIRENIC_TX_DROP_LOWER : why);
	queue->budget--;
}
