/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_LANE_H
#define WIRENIC_LANE_H

#include "core/inbox.h"
#include "rx/rx.h"
#include "tx/tx.h"

/*
 * One strand of the wire: descriptors go in, and a NAPI poll makes frames of
 * their packets. A pair's end has one for each receive queue. An uplink has as
 * many again that lead to its lower device. queue.lock guards all of it.
 */
struct wirenic_lane {
	struct wirenic_inbox inbox;
	struct wirenic_queue queue;
	struct wirenic_packet packet;
	struct wirenic_batch batch;
	struct wirenic_rx rx;
	struct xdp_frame_bulk xdp_returns; /* frames that this poll has sent */

	bool running; /* it begins new packets */
	bool gro_holds; /* skbs were left in the NAPI's GRO, and nothing may overtake them */
	bool waits_for_memory; /* this poll ended so, and the inbox's timer starts the next */
	bool starved;
	bool asked_for_pause;
	unsigned long starved_since;
	unsigned long last_failure;
	const struct softnet_data *last_backlog; /* of the CPU that worked on it last */
	unsigned int last_backlog_tail;
	unsigned int yields; /* the NAPI's own, and not under the lock */
};

static inline struct wirenic_lane *wirenic_lane_of(struct wirenic_inbox *inbox)
{
	return container_of(inbox, struct wirenic_lane, inbox);
}

static inline struct wirenic_lane *wirenic_lane_at(const struct wirenic_inboxes *inboxes,
						   unsigned int index)
{
	return wirenic_lane_of(inboxes->inbox[index]);
}

static __always_inline bool wirenic_lane_has_packet(struct wirenic_lane *lane)
{
	return lane->packet.descriptor || (lane->running && wirenic_inbox_peek(&lane->inbox)) ||
	       lane->batch.next != lane->batch.count;
}

static inline bool wirenic_lane_is_idle(struct wirenic_lane *lane)
{
	return !wirenic_lane_has_packet(lane) && !lane->rx.coalescer.count;
}

/* The engine is done with the current packet. Its descriptor is still to be given back. */
static __always_inline void wirenic_packet_release(struct wirenic_packet *packet)
{
	if (unlikely(packet->mapping.device))
		wirenic_dma_unmap(&packet->mapping);
	if (unlikely(packet->reshaped)) {
		consume_skb(packet->reshaped);
		packet->reshaped = NULL;
	}
}

static __always_inline void wirenic_lane_complete_packet(struct wirenic_lane *lane,
							 struct xdp_frame_bulk *returns)
{
	wirenic_packet_release(&lane->packet);
	wirenic_tx_complete(lane->queue.arbiter, &lane->packet, returns);
	lane->packet.descriptor = NULL;
}

/* lifetime.c, under the device's instance lock */
struct wirenic_lane *wirenic_lane_alloc(struct wirenic *wn, struct wirenic_inboxes *inboxes,
					unsigned int index);
struct wirenic_pool *wirenic_lane_alloc_pool(struct wirenic_lane *lane,
					     const struct wirenic_geometry *geometry);
void wirenic_lane_start(struct wirenic_lane *lane, struct wirenic_pool *pool);
struct wirenic_pool *wirenic_lane_stop(struct wirenic_lane *lane, unsigned int *polls);
void wirenic_lane_del(struct wirenic_lane *lane);
void wirenic_lane_free(struct wirenic_lane *lane);

/* poll.c */
int wirenic_lane_poll(struct napi_struct *napi, int budget);

/* The rest needs the lane's lock. */

/* work.c */
void wirenic_lane_begin_poll(struct wirenic_lane *lane, int budget);
bool wirenic_lane_process_batch(struct wirenic_lane *lane);
int wirenic_lane_process(struct wirenic_lane *lane, struct napi_struct *napi, int budget);

/* starvation.c */
bool wirenic_lane_wait_for_memory(struct wirenic_lane *lane);
void wirenic_lane_end_starvation(struct wirenic_lane *lane);

/* drop.c */
void wirenic_lane_refuse_packet(struct wirenic_lane *lane);
void wirenic_lane_drop_oldest(struct wirenic_lane *lane);
void wirenic_lane_put_back(struct wirenic_lane *lane);
void wirenic_lane_flush_packet(struct wirenic_lane *lane);
void wirenic_lane_flush(struct wirenic_lane *lane);

/* merge_run.c */
void wirenic_merge_run(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_aggregate *held);

#endif /* WIRENIC_LANE_H */
