// SPDX-License-Identifier: GPL-2.0
/* A lane without buffers asks its sender to pause, and a paused sender's lanes stand still. */
#include <linux/etherdevice.h>

#include "core/pause.h"
#include "lane/lane.h"
#include "wire/capture.h"

#define XOFF	U16_MAX
#define XON	0

/* A MAC's own frames pass its transmit rings by, and are not paused themselves. */
static void send_pause(struct wirenic_queue *queue, u16 quanta)
{
	struct wirenic *wn = queue->owner;
	union {
		struct wirenic_pause_frame fields;
		u8 bytes[ETH_ZLEN];
	} frame = { .bytes = {} };

	memcpy(frame.fields.eth.h_dest, wirenic_pause_address, ETH_ALEN);
	memcpy(frame.fields.eth.h_source, wn->dev->dev_addr, ETH_ALEN);
	frame.fields.eth.h_proto = htons(ETH_P_PAUSE);
	frame.fields.opcode = htons(WIRENIC_PAUSE_OPCODE);
	frame.fields.quanta = htons(quanta);

	wirenic_event(wn, quanta ? WIRENIC_TX_XOFF_FRAMES : WIRENIC_TX_XON_FRAMES);
	wirenic_capture_frame(wn, frame.bytes, ETH_ZLEN, true);
	wirenic_capture_frame(queue->sender, frame.bytes, ETH_ZLEN, false);
	wirenic_pause_obey(queue->sender, frame.bytes);
}

/* Returns how soon the lane must ask again for the pause to go on, or U64_MAX. */
u64 wirenic_lane_ask_for_pause(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;

	/* Only a pair can have this on, so there is a sender. */
	if (!READ_ONCE(queue->owner->flow_control.tx))
		return U64_MAX;
	lane->asked_for_pause = true;
	send_pause(queue, XOFF);
	return wirenic_pause_ns(queue->sender, XOFF) / 2;
}

void wirenic_lane_end_pause(struct wirenic_lane *lane)
{
	lane->asked_for_pause = false;
	send_pause(&lane->queue, XON);
}

/* If so, its timer is set. A lane that waits for memory has its frame already, and must retry. */
bool wirenic_lane_is_paused(struct wirenic_lane *lane)
{
	ktime_t end = wirenic_pause_end(lane->queue.sender);

	if (!end || lane->asked_for_pause || lane->draining)
		return false;
	hrtimer_start(&lane->inbox.timer, end, HRTIMER_MODE_ABS);
	return true;
}
