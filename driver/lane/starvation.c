// SPDX-License-Identifier: GPL-2.0
/*
 * A lane without memory waits and tries again, and may ask its sender to pause.
 * But what waits holds sockets and namespaces, so after a while it drops instead.
 */
#include <linux/etherdevice.h>

#include "core/pause.h"
#include "lane/lane.h"
#include "wire/capture.h"

#define MIN_RETRY_NS	(100 * NSEC_PER_USEC)
#define MAX_RETRY_NS	(10 * NSEC_PER_MSEC)
#define PATIENCE	HZ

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

	wirenic_count_event(wn, quanta ? WIRENIC_TX_XOFF_FRAMES : WIRENIC_TX_XON_FRAMES);
	wirenic_capture_frame(wn, frame.bytes, ETH_ZLEN, true);
	wirenic_capture_frame(wirenic_sender(queue), frame.bytes, ETH_ZLEN, false);
	wirenic_pause_receive(wirenic_sender(queue), frame.bytes);
}

/* Returns how soon the lane must ask again for the pause to go on, or U64_MAX. */
static u64 ask_for_pause(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;

	/* Only the end of a pair can have this on. */
	if (!READ_ONCE(queue->owner->flow_control.tx))
		return U64_MAX;
	lane->asked_for_pause = true;
	send_pause(queue, XOFF);
	return wirenic_pause_ns(wirenic_sender(queue), XOFF) / 2;
}

/* After an allocation has failed. Returns true if the poll is to end, or else drops something. */
bool wirenic_lane_wait_for_memory(struct wirenic_lane *lane)
{
	unsigned long now = jiffies;
	u64 retry_ns;

	/*
	 * Keep the deadline across a short idle gap. Otherwise each packet that
	 * the qdisc releases would wait a full second.
	 */
	if (!lane->starved || time_after(now, lane->last_failure + PATIENCE))
		lane->starved_since = now;
	lane->starved = true;
	lane->last_failure = now;

	if (time_after(now, lane->starved_since + PATIENCE)) {
		wirenic_lane_drop_oldest(lane);
		lane->queue.budget = max(lane->queue.budget - 1, 0);
		return false;
	}

	retry_ns = (u64)jiffies_to_usecs(now - lane->starved_since) * NSEC_PER_USEC / 8;
	retry_ns = min(retry_ns, ask_for_pause(lane));
	hrtimer_start(&lane->inbox.timer, clamp_t(u64, retry_ns, MIN_RETRY_NS, MAX_RETRY_NS),
		      HRTIMER_MODE_REL);
	lane->waits_for_memory = true;
	return true;
}

/* It has passed a frame on again. */
void wirenic_lane_end_starvation(struct wirenic_lane *lane)
{
	lane->starved = false;
	if (lane->asked_for_pause)
		send_pause(&lane->queue, XON);
	lane->asked_for_pause = false;
}
