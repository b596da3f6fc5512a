/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_LANE_H
#define WIRENIC_LANE_H

#include "core/inbox.h"
#include "rx/rx.h"
#include "wire/wire.h"

/*
 * One strand of the wire: packets go in, and a NAPI poll turns them into
 * frames. A pair's end has one for each receive queue. An uplink has as many
 * again that lead to its lower device.
 */
struct wirenic_lane {
	struct wirenic_inbox inbox;
	struct wirenic_queue queue;
	struct wirenic_packet packet;
	struct wirenic_batch batch;
	struct wirenic_rx rx;

	bool starved;
	bool asked_for_pause;
	bool draining; /* for a change that must not wait for a pause to end */
	unsigned long starved_since;
	unsigned long last_failure;
	struct rcu_head rcu;
};

static inline struct wirenic_lane *wirenic_lane_of(struct wirenic_inbox *inbox)
{
	return container_of(inbox, struct wirenic_lane, inbox);
}

/* lifetime.c, under the device's instance lock */
struct wirenic_lane *wirenic_lane_create(struct wirenic *wn,
					 const struct wirenic_geometry *geometry,
					 unsigned int index, bool egress);
void wirenic_lane_start(struct wirenic_lane *lane);
void wirenic_lane_stop(struct wirenic_lane *lane, unsigned long deadline);
void wirenic_lane_free(struct wirenic_lane *lane);

/* poll.c */
void wirenic_lane_begin_poll(struct wirenic_lane *lane, int budget);
bool wirenic_lane_work(struct wirenic_lane *lane);
int wirenic_lane_poll(struct napi_struct *napi, int budget);
bool wirenic_lane_is_idle(struct wirenic_lane *lane);
bool wirenic_lane_drop_oldest(struct wirenic_lane *lane, enum wirenic_event frame_event,
			      enum wirenic_event packet_event);

/* flow_control.c */
u64 wirenic_lane_ask_for_pause(struct wirenic_lane *lane);
void wirenic_lane_end_pause(struct wirenic_lane *lane);
bool wirenic_lane_is_paused(struct wirenic_lane *lane);

/* short_cut.c */
void wirenic_short_cut(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_aggregate *held);

#endif /* WIRENIC_LANE_H */
