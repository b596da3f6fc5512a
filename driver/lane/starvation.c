// SPDX-License-Identifier: GPL-2.0
/*
 * What a lane does when an allocation fails. It retries from a timer, and with flow
 * control asks its sender to pause. Waiting packets hold references to sockets and
 * namespaces, so after a second without progress the lane drops them instead.
 */
#include <linux/etherdevice.h>

#include "core/pause.h"
#include "lane/lane.h"
#include "wire/capture.h"

#define MIN_RETRY_NS	(100 * NSEC_PER_USEC)
#define MAX_RETRY_NS	(10 * NSEC_PER_MSEC)
#define STARVATION_TIMEOUT	HZ

/* The pause times, in quanta, that stop and restart the sender */
#define XOFF	U16_MAX
#define XON	0

/*
 * A MAC's own frames bypass its transmit rings and cannot be paused, so this hands the
 * frame straight to the sender.
 */
static void wirenic_lane_send_pause(struct wirenic_queue *queue, u16 quanta)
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

/* Returns the nanoseconds after which the request must be repeated, or U64_MAX if none was sent. */
static u64 wirenic_lane_request_pause(struct wirenic_lane *lane)
{
	struct wirenic_queue *queue = &lane->queue;

	/* An uplink cannot turn this on, so the sender is always a peer. */
	if (!READ_ONCE(queue->owner->flow_control.tx))
		return U64_MAX;
	lane->asked_for_pause = true;
	wirenic_lane_send_pause(queue, XOFF);
	return wirenic_pause_ns(wirenic_sender(queue), XOFF) / 2;
}

/*
 * Handles a failed allocation. Returns true if the poll must end and wait for the
 * timer, or false if the lane has waited too long and has dropped something instead.
 */
bool wirenic_lane_wait_for_memory(struct wirenic_lane *lane)
{
	unsigned long now = jiffies;
	u64 retry_ns;

	/*
	 * Keep the deadline across a short idle gap. Otherwise each packet that
	 * the qdisc releases would wait a full second.
	 */
	if (!lane->starved || time_after(now, lane->last_failure + STARVATION_TIMEOUT))
		lane->starved_since = now;
	lane->starved = true;
	lane->last_failure = now;

	if (time_after(now, lane->starved_since + STARVATION_TIMEOUT)) {
		wirenic_lane_drop_oldest(lane);
		lane->queue.budget = max(lane->queue.budget - 1, 0);
		return false;
	}

	/* Back off, by an eighth of the time that the lane has waited so far. */
	retry_ns = (u64)jiffies_to_usecs(now - lane->starved_since) * NSEC_PER_USEC / 8;
	retry_ns = min(retry_ns, wirenic_lane_request_pause(lane));
	hrtimer_start(&lane->inbox.timer, clamp_t(u64, retry_ns, MIN_RETRY_NS, MAX_RETRY_NS),
		      HRTIMER_MODE_REL);
	lane->waits_for_memory = true;
	return true;
}

/* Called when a starved lane has passed on a frame again. */
void wirenic_lane_end_starvation(struct wirenic_lane *lane)
{
	lane->starved = false;
	if (lane->asked_for_pause)
		wirenic_lane_send_pause(&lane->queue, XON);
	lane->asked_for_pause = false;
}
