/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A lane is an inbox of descriptors together with the NAPI poll that turns their
 * packets into frames and delivers those. An end has one for each receive queue. An
 * uplink has a second set, whose frames go to its lower device.
 */
#ifndef WIRENIC_LANE_H
#define WIRENIC_LANE_H

#include "core/inbox.h"
#include "rx/rx.h"
#include "tx/tx.h"

/*
 * queue.lock, "the lane's lock", is needed because sender polls and reconfiguration
 * also work on a lane, so NAPI alone does not exclude other CPUs.
 */
struct wirenic_lane {
	struct wirenic_inbox inbox;
	struct wirenic_queue queue;
	struct wirenic_packet packet;
	struct wirenic_batch batch;
	struct wirenic_rx rx;
	struct xdp_frame_bulk xdp_returns; /* completed XDP frames, freed by the end of the poll */

	bool running; /* new packets may be taken from the inbox */
	bool gro_holds; /* the NAPI's GRO holds skbs, which a sender poll would overtake */
	bool waits_for_memory; /* this poll ended early, and the inbox's timer starts the next */
	bool starved; /* an allocation has failed, and no frame has been passed on since */
	bool asked_for_pause; /* an XOFF has been sent, and its XON has not */
	unsigned long starved_since; /* in jiffies, as is last_failure */
	unsigned long last_failure;
	const struct softnet_data *last_backlog; /* of the CPU that last worked on the lane */
	unsigned int last_backlog_tail; /* its input_queue_tail after that work */
	unsigned int yields; /* used only by the lane's own NAPI, without the lock */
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

/* Frees the mappings and copies that were made to read @packet. The descriptor stays posted. */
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

/* lifetime.c: the caller holds the device's instance lock. */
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

/* The callers of all functions below hold the lane's lock. */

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
